package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Moments;
import dev.lockstep.backend.Series.Window;
import dev.lockstep.backend.Superchains;
import java.util.ArrayList;
import java.util.List;

/**
 * How the variation of some chains of one length divides between and within them.
 *
 * @param between the sum of the squared distances of the chains' means from {@code mean}
 * @param within the sum of the squared distances of the draws from their chain's mean
 */
public record VarianceComponents(
    long chains, int length, double mean, double between, double within) {
  /** The spread of each superchain. */
  public static List<VarianceComponents> bySuperchain(
      Series series, Window window, Superchains superchains) {
    List<VarianceComponents> spreads = new ArrayList<>();
    for (Moments group : series.moments(window, superchains)) {
      int chains = superchains.size(spreads.size());
      spreads.add(
          new VarianceComponents(
              chains, window.length(), group.mean(), group.between(), group.within()));
    }
    return spreads;
  }

  public static VarianceComponents of(Series series, Window window) {
    return bySuperchain(series, window, new Superchains(series.chains(), 1)).get(0);
  }

  /** The spread of these chains and the other's together. */
  public VarianceComponents and(VarianceComponents other) {
    long total = chains + other.chains;
    double gap = other.mean - mean;
    return new VarianceComponents(
        total,
        length,
        mean + gap * other.chains / total,
        between + other.between + gap * gap * chains * other.chains / total,
        within + other.within);
  }

  public double size() {
    return (double) chains * length;
  }

  public boolean isConstant() {
    return between == 0 && within == 0;
  }

  /** The sample variance of all the draws. */
  public double variance() {
    return (within + length * between) / (size() - 1);
  }

  /** The sample variance of the chains' means, or 0 for one chain. */
  public double varianceOfMeans() {
    return chains == 1 ? 0 : between / (chains - 1);
  }

  /** The mean of the chains' sample variances, or 0 for one draw. */
  public double varianceWithin() {
    return length == 1 ? 0 : within / chains / (length - 1);
  }

  /** The potential scale reduction factor of Gelman and Rubin (1992). */
  public double rhat() {
    if (chains == 1 || length == 1) {
      return Double.NaN;
    }
    return Math.sqrt(varianceOfMeans() / varianceWithin() + (length - 1.0) / length);
  }
}
