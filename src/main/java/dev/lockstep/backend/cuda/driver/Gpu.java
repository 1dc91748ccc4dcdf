package dev.lockstep.backend.cuda.driver;

import static dev.lockstep.backend.cuda.driver.DeviceException.check;

import java.util.function.IntSupplier;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.JCudaDriver;

/**
 * An open GPU. All its work goes to the default stream, so launches, cuBLAS calls and copies take
 * effect in the order of the calls. Any thread may use it. Closing it frees all its arenas.
 */
public final class Gpu implements AutoCloseable {
  private final Device device;
  private final NvrtcTarget target;
  private final CUdevice handle;
  private final CUcontext context = new CUcontext();
  private final ModuleCache cache = ModuleCache.forThisUser();
  private final Arena root = new Arena(this, null);
  private final Staging staging = new Staging(this);
  private final Blas blas = new Blas(this, root);
  private boolean closed;

  private Gpu(Device device) {
    this.device = device;
    this.target = NvrtcTarget.choose(device.architecture(), Nvrtc.architectures());
    this.handle = Device.handle(device.ordinal());
    check(JCudaDriver.cuDevicePrimaryCtxRetain(context, handle), "open " + device.name());
  }

  /** Opens the first GPU. */
  public static Gpu open() {
    return open(Device.all().get(0));
  }

  public static Gpu open(Device device) {
    Library.NVRTC.require();
    Library.CUBLAS.require();
    return new Gpu(device);
  }

  public Device device() {
    return device;
  }

  /** A new owner of memory and modules. */
  public Arena arena() {
    return root.arena();
  }

  public Blas blas() {
    return blas;
  }

  public long freeBytes() {
    long[] free = new long[1];
    call("measure free memory", () -> JCudaDriver.cuMemGetInfo(free, new long[1]));
    return free[0];
  }

  /** Waits for all launches, and reports one that failed. */
  public void synchronise() {
    call("finish its work", JCudaDriver::cuCtxSynchronize);
  }

  byte[] compile(String source) {
    return cache.image(
        source,
        Nvrtc.options(target),
        Nvrtc.version(),
        () -> Nvrtc.compile(source, target).image());
  }

  Staging staging() {
    return staging;
  }

  /** Makes a driver call in this GPU's context, which each thread has to select for itself. */
  synchronized void call(String action, IntSupplier call) {
    enter();
    check(call.getAsInt(), action);
  }

  synchronized void enter() {
    if (closed) {
      throw new IllegalStateException("the GPU has been closed");
    }
    check(JCudaDriver.cuCtxSetCurrent(context), "select the GPU");
  }

  /**
   * Frees a resource. After a failed launch the driver repeats that failure on every call; ignoring
   * it here keeps the first report and lets the other resources go.
   */
  synchronized void release(Runnable call) {
    JCudaDriver.cuCtxSetCurrent(context);
    call.run();
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      root.close();
      closed = true;
      JCudaDriver.cuDevicePrimaryCtxRelease(handle);
    }
  }
}
