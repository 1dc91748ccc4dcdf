package dev.lockstep.diagnostics;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.EffectiveSize;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.NormalScores;
import dev.lockstep.diagnostics.engine.Quantiles;
import java.util.Arrays;
import java.util.BitSet;

/** Bulk and tail ESS alone, for a run that has to decide cheaply whether to go on. */
final class Screening {
  private Screening() {}

  /** The lesser of the two for each chosen column. It is NaN for others, and where undefined. */
  static double[] leastEss(Draws draws, BitSet chosen) {
    double[] least = new double[draws.columns()];
    Arrays.fill(least, Double.NaN);
    int length = Halves.rankedLength(draws.length());
    draws.forEachColumn(
        chosen.stream().toArray(),
        NormalScores.of(draws.chains() * length),
        (series, column) -> least[column] = of(Halves.ranked(series)));
    return least;
  }

  private static double of(Series series) {
    int size = series.chains() * series.length();
    try (Ordering ordering = series.sort()) {
      if (!Arrays.stream(ordering.at(0, size - 1)).allMatch(Double::isFinite)) {
        return Double.NaN;
      }
      Quantiles quantiles = new Quantiles(ordering, size);
      double tail =
          Math.min(ess(series.atMost(quantiles.at(0.05))), ess(series.atMost(quantiles.at(0.95))));
      double bulk = ess(ordering.scores());
      return tail < bulk ? tail : bulk;
    }
  }

  private static double ess(Series series) {
    try (series) {
      return EffectiveSize.of(series, Halves.of(series));
    }
  }
}
