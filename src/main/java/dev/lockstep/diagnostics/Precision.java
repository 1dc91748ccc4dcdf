package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.EffectiveSize;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.Quantiles;
import dev.lockstep.diagnostics.engine.VarianceComponents;

/**
 * How many independent draws the mean of a series is worth.
 *
 * @param ess as posterior defines it
 * @param trusted what standard errors rest on: the same, unless the chains are too short for it and
 *     many enough for the spread of their means to show a lower one
 */
record Precision(double ess, double trusted) {
  static Precision of(Series series) {
    return of(series, Halves.of(series));
  }

  static Precision of(Series series, Halves halves) {
    double ess = EffectiveSize.of(series, halves);
    if (series.length() >= EffectiveSize.LEAST_INFORMATIVE_LENGTH
        || series.chains() < Superchains.MANY_CHAINS) {
      return new Precision(ess, ess);
    }
    return new Precision(
        ess,
        Math.min(ess, EffectiveSize.ofChainMeans(VarianceComponents.of(series, series.whole()))));
  }

  /** A quantile of some draws, which {@code quantiles} has in order. */
  static Quantile quantile(Series draws, Quantiles quantiles, double probability) {
    double value = quantiles.at(probability);
    try (Series below = draws.atMost(value)) {
      Precision precision = of(below);
      return new Quantile(
          value, quantiles.standardError(probability, precision.trusted), precision.ess);
    }
  }
}
