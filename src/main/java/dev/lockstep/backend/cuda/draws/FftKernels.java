package dev.lockstep.backend.cuda.draws;

import dev.lockstep.backend.cuda.draws.Workspace.Scratch;
import dev.lockstep.backend.cuda.driver.DeviceMemory;

/** Launches the Fourier transforms of draws_spectrum.cuh, for chains of one length. */
final class FftKernels {
  /** So many lags cost no more to copy than one, and save transforming again for more. */
  private static final int FREE_LAGS = 128;

  private final Workspace workspace;
  private final int chains;
  private final int length;
  private final int bits;
  private final long rows;

  FftKernels(Workspace workspace, int chains, int length) {
    this.workspace = workspace;
    this.chains = chains;
    this.length = length;
    this.bits = Long.SIZE - Long.numberOfLeadingZeros(2L * length - 1);
    this.rows = 1L << bits;
  }

  double[] laggedProducts(DeviceMemory draws, DeviceMemory means, int leastLags) {
    int lanes = (chains + 1) / 2;
    DeviceMemory real = workspace.scratch(Scratch.REAL, rows * lanes);
    DeviceMemory imaginary = workspace.scratch(Scratch.IMAGINARY, rows * lanes);
    workspace.launch(
        "loadLanes", rows * lanes, draws, means, length, chains, bits, lanes, real, imaginary);
    transform(real, imaginary, lanes);

    DeviceMemory power = workspace.scratch(Scratch.POWER, rows);
    int team = Math.min(Workspace.THREADS, Integer.highestOneBit(lanes));
    workspace.launch("sumPower", rows * team, real, imaginary, bits, lanes, team, power);
    imaginary.doubles(0, rows).zero();
    transform(power, imaginary, 1);

    int lags = Math.min(length, Math.max(leastLags, FREE_LAGS));
    workspace.launch("gatherLags", lags, power, bits, lags, real);
    return real.doubles(0, lags).readDoubles();
  }

  private void transform(DeviceMemory real, DeviceMemory imaginary, int lanes) {
    for (long half = rows / 2; half > 0; half /= 2) {
      workspace.launch("butterflies", rows / 2 * lanes, real, imaginary, bits, lanes, half);
    }
  }
}
