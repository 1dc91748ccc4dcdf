package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import java.util.Arrays;
import java.util.stream.IntStream;

/** How a variable with finite draws moves over the course of a run. */
public final class TraceStatistics {
  private TraceStatistics() {}

  /** The autocorrelations from lag 0. Differences between the chains' means count at every lag. */
  public static double[] autocorrelation(Series series, int lags) {
    VarianceComponents all = VarianceComponents.of(series, series.whole());
    double lasting = all.varianceOfMeans() * all.size();
    double[] products = series.laggedProducts(series.whole(), lags);
    return Arrays.stream(products, 0, lags)
        .map(product -> (product + lasting) / (products[0] + lasting))
        .toArray();
  }

  /** For each chain of at least two draws, the share of its steps that change the value. */
  public static double[] moveRates(Series series) {
    // Rises and falls are counted, since the square of a tiny step would vanish.
    try (Series steps = series.steps();
        Series reversed = steps.affine(-1, 0)) {
      double[] noRise = shareAtMostZero(steps);
      double[] noFall = shareAtMostZero(reversed);
      return IntStream.range(0, noRise.length)
          .mapToDouble(c -> 2 - noRise[c] - noFall[c])
          .toArray();
    }
  }

  private static double[] shareAtMostZero(Series series) {
    try (Series indicator = series.atMost(0)) {
      return ChainMoments.means(indicator);
    }
  }

  /** For each draw, the sum up to it of the distances of the chains' average from {@code mean}. */
  public static double[] cusum(Series series, double mean) {
    try (Series centred = series.affine(1, mean);
        Series byDraw = centred.transposed()) {
      double[] sums = ChainMoments.means(byDraw);
      for (int draw = 1; draw < sums.length; draw++) {
        sums[draw] += sums[draw - 1];
      }
      return sums;
    }
  }
}
