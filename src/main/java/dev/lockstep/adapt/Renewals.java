package dev.lockstep.adapt;

import org.jspecify.annotations.Nullable;

/**
 * Counts how often a group's chains have forgotten a quantity, as the sum over iterations of one
 * less its lag-1 autocorrelation. After n renewals, about e^-n of a starting bias is left.
 */
public final class Renewals {
  private double @Nullable [] previous;
  private double mean = Double.NaN;
  private double variance;
  private double count;

  /** The weight of one iteration in a running average. Fewer chains need a longer memory. */
  public static double rate(int chains) {
    return chains / (chains + 64.0);
  }

  /** Takes each chain's next value. */
  public void add(double[] values) {
    double rate = rate(values.length);
    double level = Double.isNaN(mean) ? Vectors.mean(values) : mean;
    double scatter = 0;
    double jumps = 0;
    for (int chain = 0; chain < values.length; chain++) {
      double jump = previous == null ? 0 : values[chain] - previous[chain];
      scatter += (values[chain] - level) * (values[chain] - level);
      jumps += jump * jump;
    }
    variance += rate * (scatter / values.length - variance);
    mean = level + rate * (Vectors.mean(values) - level);
    // A quantity that is the same everywhere has nothing to forget.
    count += variance > 0 ? Math.min(1, jumps / values.length / (2 * variance)) : 1;
    previous = values;
  }

  /** Leaves out the next jump, because the quantity is being redefined. */
  public void skip() {
    previous = null;
  }

  public double count() {
    return count;
  }
}
