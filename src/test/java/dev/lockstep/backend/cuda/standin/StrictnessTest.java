package dev.lockstep.backend.cuda.standin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.cuda.driver.Arena;
import dev.lockstep.backend.cuda.driver.DeviceException;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import dev.lockstep.backend.cuda.driver.DeviceModule;
import dev.lockstep.backend.cuda.driver.Gpu;
import dev.lockstep.backend.cuda.driver.Grid;
import dev.lockstep.backend.cuda.driver.Nvrtc;
import dev.lockstep.backend.cuda.driver.NvrtcTarget;
import dev.lockstep.backend.cuda.standin.StandIn.Count;
import dev.lockstep.backend.cuda.standin.StandIn.Setting;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.CompletableFuture;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A lenient stand-in would prove little: each of its checks is shown to fire. */
@CudaTest(standInOnly = true)
class StrictnessTest {
  private static final String KERNELS =
      """
      extern "C" __global__ void put(double* out, long long index) { out[index] = 1; }
      extern "C" __global__ void __launch_bounds__(64) bounded() {}
      extern "C" __global__ void follow(long long address, double* out) {
        out[0] = *(double*)address;
      }
      extern "C" __global__ void rotate(double* out, int barrier) {
        __shared__ double slots[4];
        slots[threadIdx.x] = threadIdx.x;
        if (barrier) __syncthreads();
        out[threadIdx.x] = slots[(threadIdx.x + 1) % 4];
      }
      extern "C" __global__ void overwrite(double* out) {
        out[threadIdx.x + 1] = out[0];
        if (threadIdx.x == 3) out[0] = 1;
      }
      extern "C" __global__ void last(double* out) { out[0] = blockIdx.x * 10 + threadIdx.x; }
      extern "C" __global__ void leaveEarly() {
        if (threadIdx.x == 1) return;
        __syncthreads();
      }
      extern "C" __global__ void part() {
        if (threadIdx.x == 1) { __syncthreads(); } else { __syncthreads(); }
      }
      extern "C" __global__ void hoard(double* out, int count) {
        __shared__ double slots[6145];
        for (int i = 0; i < count; i++) slots[i] = i;
        out[0] = slots[count / 2];
      }
      """;
  private static final Grid ONE = Grid.of(1, 1);

  private Gpu gpu;
  private Arena arena;
  private DeviceModule module;
  private DeviceMemory memory;

  @BeforeEach
  void open() {
    gpu = Gpu.open();
    arena = gpu.arena();
    module = arena.load(KERNELS);
    memory = arena.doubles(8);
  }

  @AfterEach
  void close() {
    gpu.close();
  }

  @Test
  void freshMemoryHoldsNan() {
    assertThat(memory.readDoubles()).hasSize(8).containsOnly(Double.NaN);
  }

  @Test
  void freshSharedMemoryHoldsNan() {
    module.function("hoard").launch(ONE, memory, 2);
    assertThat(memory.readDoubles()[0]).isEqualTo(1);
    module.function("hoard").launch(ONE, memory, 0);
    assertThat(memory.readDoubles()[0]).isNaN();
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 8, 1 << 28})
  void kernelsStayInBounds(long index) {
    module.function("put").launch(ONE, memory, 7L);
    assertRefused("out of bounds", "put", ONE, memory, index);
  }

  @Test
  void accessesAreAligned() {
    assertRefused("misaligned", "put", ONE, memory.slice(4, 8), 0L);
  }

  @Test
  void kernelsCannotReadHostMemory() {
    assertRefused("outside device memory", "follow", ONE, 0x10000L, memory);
  }

  @Test
  void argumentsMatchTheSignature() {
    assertRefused("takes (PL), but argument 1 is I", "put", ONE, memory, 0);
    assertRefused("takes (PL), but argument 0 is D", "put", ONE, 1.0, 0L);
    assertRefused("takes (PL), but argument 1 is -", "put", ONE, memory);
    assertRefused("takes (PL), but argument 2 is L", "put", ONE, memory, 0L, 0L);
  }

  @Test
  void blocksAndGridsHaveTheirRealLimits() {
    assertRefused("block of 1056 threads", "last", new Grid(1, 1, 33, 32), memory);
    assertRefused("block of 65 threads", "bounded", Grid.of(1, 65));
    assertRefused("grid of 1 by 65536", "last", new Grid(1, 65_536, 1, 1), memory);
  }

  @Test
  void sharedMemoryHasItsRealLimit() {
    module.function("hoard").launch(ONE, memory, 6144);
    assertRefused("48 KiB of shared memory", "hoard", ONE, memory, 6145);
  }

  @Test
  void rawLaunchesAreChecked() {
    CUmodule raw = new CUmodule();
    CUfunction last = new CUfunction();
    JCudaDriver.cuModuleLoadData(raw, Nvrtc.compile(KERNELS, new NvrtcTarget(80, true)).image());
    JCudaDriver.cuModuleGetFunction(last, raw, "last");
    ByteBuffer cell = ByteBuffer.allocateDirect(16).order(ByteOrder.nativeOrder());
    Pointer hostAddress = Pointer.to(Pointer.to(cell.putLong(0, 0x10000).put(8, (byte) 'P')));
    assertViolation(
        JCudaDriver.cuLaunchKernel(last, 1, 1, 1, 1, 1, 1, 49 << 10, null, hostAddress, null),
        "too much shared memory");
    assertViolation(
        JCudaDriver.cuLaunchKernel(last, 1, 1, 1, 1, 1, 1, 0, null, hostAddress, null),
        "argument 0 of last is not on the device");
    JCudaDriver.cuModuleUnload(raw);
    assertViolation(
        JCudaDriver.cuLaunchKernel(last, 1, 1, 1, 1, 1, 1, 0, null, hostAddress, null), "unloaded");
    assertViolation(JCudaDriver.cuModuleUnload(raw), "unloaded twice");
  }

  @Test
  void codeMustSuitTheDevice() {
    byte[] image = Nvrtc.compile("", new NvrtcTarget(75, true)).image();
    assertViolation(JCudaDriver.cuModuleLoadData(new CUmodule(), image), "sm_75 does not run");
    assertViolation(JCudaDriver.cuModuleLoadData(new CUmodule(), "junk"), "not a compiled module");
  }

  @Test
  void threadsAndBlocksRunInBothOrders() {
    StandIn.set(Setting.FINDS_RACES, 0);
    module.function("last").launch(Grid.of(3, 4), memory);
    assertThat(memory.readDoubles()[0]).isEqualTo(23);
    StandIn.set(Setting.REVERSED, 1);
    module.function("last").launch(Grid.of(3, 4), memory);
    assertThat(memory.readDoubles()[0]).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void racesAreFoundInEitherOrder(int reversed) {
    StandIn.set(Setting.REVERSED, reversed);
    module.function("rotate").launch(Grid.of(1, 4), memory, 1);
    assertThat(memory.readDoubles()).startsWith(1, 2, 3, 0);
    assertRefused("race", "rotate", Grid.of(1, 4), memory, 0);
    assertRefused("race", "overwrite", Grid.of(1, 4), memory);
    assertRefused("race", "last", Grid.of(1, 2), memory);
    assertRefused("race", "last", Grid.of(2, 1), memory);
  }

  @Test
  void allThreadsReachTheSameBarrier() {
    assertRefused("same barrier", "leaveEarly", Grid.of(1, 2));
    assertRefused("same barrier", "part", Grid.of(1, 2));
  }

  @Test
  void hostAndDeviceAddressesDoNotMix() {
    CUdeviceptr device = new CUdeviceptr();
    JCudaDriver.cuMemAlloc(device, 8);
    Pointer host = Pointer.to(ByteBuffer.allocateDirect(16));
    CUdeviceptr forged = new CUdeviceptr().withByteOffset(0x10000);
    assertViolation(JCudaDriver.cuMemcpyHtoD(forged, host, 8), "not within a device allocation");
    assertViolation(JCudaDriver.cuMemcpyHtoD(device, device, 8), "not host memory");
    assertViolation(JCudaDriver.cuMemcpyDtoH(host, device, 9), "not within a device allocation");
    assertViolation(JCudaDriver.cuMemsetD8(device, (byte) 0, 9), "not within a device allocation");
    assertViolation(JCudaDriver.cuMemcpyDtoD(device, device, 8), "overlaps");
    JCudaDriver.cuMemFree(device);
    assertViolation(JCudaDriver.cuMemcpyDtoH(host, device, 8), "not within a device allocation");
    assertViolation(JCudaDriver.cuMemFree(device), "freed before");
  }

  @Test
  void leaksAreFound() {
    CUdeviceptr leaked = new CUdeviceptr();
    JCudaDriver.cuMemAlloc(leaked, 8);
    gpu.close();
    assertThat(StandIn.takeViolation()).contains("leak");
    gpu = Gpu.open();
    gpu.synchronise();
    assertThat(JCudaDriver.cuMemFree(leaked)).isZero();
  }

  @Test
  void eachThreadHasItsOwnContext() {
    CompletableFuture<Integer> result = new CompletableFuture<>();
    new Thread(() -> result.complete(JCudaDriver.cuMemAlloc(new CUdeviceptr(), 8))).start();
    assertViolation(result.join(), "no current context");
  }

  @Test
  void releasedContextsAreGone() {
    CUcontext context = new CUcontext();
    CUdevice device = new CUdevice();
    JCudaDriver.cuDeviceGet(device, 0);
    JCudaDriver.cuDevicePrimaryCtxRetain(context, device);
    JCudaDriver.cuDevicePrimaryCtxRelease(device);
    gpu.close();
    assertViolation(JCudaDriver.cuCtxSetCurrent(context), "destroyed context");
    assertViolation(JCudaDriver.cuDevicePrimaryCtxRelease(device), "released twice");
  }

  @Test
  void productsAreChecked() {
    cublasHandle handle = new cublasHandle();
    JCublas2.cublasCreate(handle);
    CUdeviceptr a = new CUdeviceptr();
    CUdeviceptr c = new CUdeviceptr();
    JCudaDriver.cuMemAlloc(a, 32);
    JCudaDriver.cuMemAlloc(c, 32);
    Pointer one = Pointer.to(new double[] {1});
    assertThat(JCublas2.cublasDgemm(handle, 0, 0, 2, 2, 2, one, a, 2, a, 2, one, c, 2)).isZero();
    assertViolation(
        JCublas2.cublasDgemm(handle, 0, 0, 2, 2, 2, one, a, 1, a, 2, one, c, 2), "leading");
    assertViolation(
        JCublas2.cublasDgemm(handle, 0, 0, 2, 3, 2, one, a, 2, a, 2, one, c, 2), "not within");
    assertViolation(
        JCublas2.cublasDgemm(handle, 0, 0, 2, 2, 2, one, a, 2, a, 2, one, a, 2), "overlaps");
    JCudaDriver.cuMemFree(a);
    JCudaDriver.cuMemFree(c);
    JCublas2.cublasDestroy(handle);
  }

  @Test
  void launchesAndBytesAreCounted() {
    Runnable work =
        () -> {
          memory.write(new double[3]);
          module.function("put").launch(ONE, memory, 0L);
          memory.readDoubles();
        };
    assertThat(StandIn.during(Count.LAUNCHES, work)).isEqualTo(1);
    assertThat(StandIn.during(Count.BYTES_TO_DEVICE, work)).isEqualTo(24);
    assertThat(StandIn.during(Count.BYTES_TO_HOST, work)).isEqualTo(64);
    assertThat(StandIn.during(Count.SYNCHRONISATIONS, work)).isEqualTo(1);
  }

  @Test
  void anAllocationCanBeMadeToFail() {
    StandIn.set(Setting.FAILING_ALLOCATION, 2);
    arena.doubles(1);
    assertThatThrownBy(() -> arena.doubles(1)).hasMessageContaining("too little free memory");
    arena.doubles(1);
  }

  @Test
  void aFailedLaunchShowsOnEveryLaterCall() {
    StandIn.set(Setting.FAILING_LAUNCH, 1);
    module.function("put").launch(ONE, memory, 0L);
    assertThatThrownBy(memory::readDoubles).hasMessageContaining("CUDA_ERROR_LAUNCH_FAILED");
    assertThatThrownBy(() -> arena.doubles(1)).hasMessageContaining("CUDA_ERROR_LAUNCH_FAILED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NAN", "M_PI", "(int64_t) 1", "atomicAdd(x, 1.0)"})
  void whatKernelsMayNotUseDoesNotCompile(String expression) {
    assertThatThrownBy(
            () -> arena.load("__device__ void f(double* x) { *x = " + expression + "; }"))
        .hasMessageContaining("not declared");
  }

  private void assertRefused(String violation, String kernel, Grid grid, Object... arguments) {
    assertThatThrownBy(() -> module.function(kernel).launch(grid, arguments))
        .isInstanceOf(DeviceException.class);
    assertThat(StandIn.takeViolation()).contains(violation);
  }

  private static void assertViolation(int result, String violation) {
    assertThat(result).isNotZero();
    assertThat(StandIn.takeViolation()).contains(violation);
  }
}
