package dev.lockstep.diagnostics.engine;

/** Tells values that differ by rounding alone, as the computed diagonal of a correlation does. */
public final class Roundoff {
  /** Values this close, relative to their size, count as equal. */
  public static final double SHARE = 1e-14;

  private Roundoff() {}

  /** Whether a spread is more than rounding could give. An undefined one is not. */
  public static boolean varies(double mean, double sd) {
    return sd > SHARE * Math.abs(mean);
  }
}
