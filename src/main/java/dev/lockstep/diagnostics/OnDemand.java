package dev.lockstep.diagnostics;

import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.Quantiles;
import dev.lockstep.diagnostics.engine.TraceStatistics;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The diagnostics of one variable that {@link Posterior} offers beside the summary. As there, a
 * draw that is not finite leaves them undefined, and none depends on the variable's units.
 */
final class OnDemand {
  /** Draws times a power of two, so that no square overflows or vanishes, and their spread. */
  private record Scaled(Series series, double scale, VarianceComponents all) {}

  private OnDemand() {}

  static Quantile quantile(Series draws, double probability) {
    Ordering ordering = draws.sort();
    return Double.isFinite(magnitude(draws, ordering))
        ? Precision.quantile(draws, new Quantiles(ordering, size(draws)), probability)
        : new Quantile(Double.NaN, Double.NaN, Double.NaN);
  }

  static Interval highestDensityInterval(Series draws, double mass) {
    Ordering ordering = draws.sort();
    if (!Double.isFinite(magnitude(draws, ordering))) {
      return new Interval(Double.NaN, Double.NaN);
    }
    int span = Math.min(size(draws) - 1, (int) (mass * size(draws)));
    int first = ordering.narrowest(span);
    double[] ends = ordering.at(first, first + span);
    return new Interval(ends[0] + 0.0, ends[1] + 0.0);
  }

  static double[] autocorrelation(Series draws, int lags) {
    return scaled(draws, x -> TraceStatistics.autocorrelation(x.series(), lags));
  }

  static double inefficiency(Series draws) {
    return scaled(draws, x -> size(draws) / Precision.of(x.series()).trusted());
  }

  static double[] cusum(Series draws) {
    return scaled(draws, OnDemand::cusum);
  }

  private static double[] cusum(Scaled x) {
    return Arrays.stream(TraceStatistics.cusum(x.series(), x.all().mean()))
        .map(y -> y / x.scale())
        .toArray();
  }

  static RunningMean runningMean(Series draws) {
    return scaled(
        draws,
        x -> {
          double sd = Math.sqrt(x.all().variance()) / x.scale();
          double last = sd / Math.sqrt(Precision.of(x.series()).trusted());
          double first = Math.max(last, sd / Math.sqrt(draws.chains()));
          double[] means = cusum(x);
          double[] errors = new double[means.length];
          for (int count = 1; count <= means.length; count++) {
            means[count - 1] = x.all().mean() / x.scale() + means[count - 1] / count;
            errors[count - 1] = Math.min(first, last * Math.sqrt((double) means.length / count));
          }
          return new RunningMean(means, errors);
        });
  }

  static int[] stillChains(Series draws) {
    if (draws.length() == 1) {
      return IntStream.range(0, draws.chains()).toArray();
    }
    double[] rates = TraceStatistics.moveRates(draws);
    return IntStream.range(0, rates.length).filter(chain -> rates[chain] == 0).toArray();
  }

  /** The scale of draws that are not all finite is NaN, which spreads to every result. */
  private static <T> T scaled(Series draws, Function<Scaled, T> work) {
    double magnitude;
    try (Ordering ordering = draws.sort()) {
      magnitude = magnitude(draws, ordering);
    }
    double scale = Double.isFinite(magnitude) ? ColumnAnalysis.scaleFor(magnitude) : Double.NaN;
    try (Series series = draws.affine(scale, 0)) {
      return work.apply(new Scaled(series, scale, VarianceComponents.of(series, series.whole())));
    }
  }

  private static double magnitude(Series draws, Ordering ordering) {
    double[] ends = ordering.at(0, size(draws) - 1);
    return Math.max(Math.abs(ends[0]), Math.abs(ends[1]));
  }

  private static int size(Series draws) {
    return draws.chains() * draws.length();
  }
}
