package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.cuda.draws.CudaDraws;
import dev.lockstep.backend.cuda.driver.Device;
import dev.lockstep.backend.cuda.driver.DeviceException;
import dev.lockstep.backend.cuda.driver.DeviceModule;
import dev.lockstep.backend.cuda.driver.Gpu;
import dev.lockstep.backend.cuda.driver.Nvrtc;
import dev.lockstep.backend.cuda.source.KernelSources;
import dev.lockstep.backend.cuda.source.Tuning;
import dev.lockstep.backend.cuda.storage.DrawStore;
import dev.lockstep.compiler.ir.Data;
import java.util.List;

/** Runs chains in the threads of a GPU, where their draws stay. */
public final class CudaBackend implements Backend {
  private static final int WARP = 32;

  /** The same on every GPU, so that a seed means the same run. */
  private static final int DEFAULT_CHAINS = 4096;

  private final Gpu gpu;
  private final Tuning tuning;
  private final DeviceModule primitives;
  private final MemoryBudget budget;
  private final Info info;

  private CudaBackend(Gpu gpu, Tuning tuning) {
    this.gpu = gpu;
    this.tuning = tuning;
    this.primitives = gpu.arena().load(KernelSources.read(Primitives.FILE));
    this.budget = new MemoryBudget(gpu, tuning);
    this.info = new Info("cuda", gpu.device().toString(), WARP, DEFAULT_CHAINS);
  }

  /**
   * Opens the first GPU that works: one for which code compiles and loads.
   *
   * @throws DeviceException with the first GPU's problem, if none does
   */
  public static CudaBackend open() {
    List<Device> devices = Device.all();
    try {
      return open(devices.get(0), Tuning.USUAL);
    } catch (DeviceException first) {
      for (Device other : devices.subList(1, devices.size())) {
        try {
          return open(other, Tuning.USUAL);
        } catch (DeviceException next) {
          first.addSuppressed(next);
        }
      }
      throw first;
    }
  }

  /**
   * Opens the GPU with this number, and no other.
   *
   * @throws DeviceException if there is none, or it does not work
   */
  public static CudaBackend open(int ordinal) {
    return open(Device.numbered(ordinal), Tuning.USUAL);
  }

  public static CudaBackend open(Device device, Tuning tuning) {
    Gpu gpu = Gpu.open(device);
    try {
      return new CudaBackend(gpu, tuning);
    } catch (RuntimeException | Error failure) {
      gpu.close();
      throw failure;
    }
  }

  /** A line for each GPU, with what stops it from working if anything does. */
  public static List<String> describeDevices() {
    try {
      return Device.all().stream().map(CudaBackend::describe).toList();
    } catch (DeviceException none) {
      return List.of("not available: " + none.getMessage());
    }
  }

  private static String describe(Device device) {
    try (CudaBackend backend = open(device, Tuning.USUAL)) {
      return backend.info().description() + ", NVRTC " + Nvrtc.version();
    } catch (DeviceException failure) {
      return device + ", not available: " + failure.getMessage();
    }
  }

  @Override
  public Info info() {
    return info;
  }

  @Override
  public void admit(Footprint footprint) {
    budget.admit(footprint);
  }

  @Override
  public Ensemble ensemble(int chains, long seed, Data data) {
    if (chains < 1) {
      throw new IllegalArgumentException("an ensemble cannot have " + chains + " chains");
    }
    return new CudaEnsemble(gpu, primitives, tuning, chains, seed, data);
  }

  @Override
  public Draws draws(int columns, int chains, int length) {
    return new CudaDraws(
        new DrawStore(gpu, columns, chains, length, budget.forDraws(columns, chains, length)));
  }

  /** The new store spills to the host if the device cannot hold it beside the old. */
  @Override
  public Draws resize(Draws draws, int length) {
    CudaDraws resized = (CudaDraws) draws(draws.columns(), draws.chains(), length);
    try (draws) {
      resized.store().copyFrom(((CudaDraws) draws).store());
    }
    return resized;
  }

  @Override
  public void close() {
    gpu.close();
  }
}
