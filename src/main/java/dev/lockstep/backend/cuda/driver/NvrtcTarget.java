package dev.lockstep.backend.cuda.driver;

import java.util.Arrays;

/**
 * What NVRTC compiles for.
 *
 * @param architecture the compute capability times ten
 * @param machineCode true for a cubin; false for PTX, which the driver compiles further
 */
public record NvrtcTarget(int architecture, boolean machineCode) {
  /** Machine code for a device that NVRTC knows, else PTX for the newest older one that it does. */
  static NvrtcTarget choose(int device, int[] known) {
    int best = Arrays.stream(known).filter(candidate -> candidate <= device).max().orElse(0);
    if (best == 0) {
      throw new DeviceException("this GPU (sm_" + device + ") is too old for NVRTC 12");
    }
    return new NvrtcTarget(best, best == device);
  }

  @Override
  public String toString() {
    return (machineCode ? "sm_" : "compute_") + architecture;
  }
}
