package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;

/**
 * The effective sample size of split chains, by Geyer's (1992) initial monotone sequence on the
 * autocorrelations of Vehtari et al. (2021), which count disagreement between chains.
 */
public final class EffectiveSize {
  /** Chains shorter than this get half their draws, however correlated those are. */
  public static final int LEAST_INFORMATIVE_LENGTH = 12;

  /** The fewest lags to ask the backend for. */
  private static final int LEAST_LAGS = 4;

  private final Series series;
  private final VarianceComponents split;
  private double[] products = new double[0];

  private EffectiveSize(Series series, VarianceComponents split) {
    this.series = series;
    this.split = split;
  }

  public static double of(Series series, Halves halves) {
    return of(series, halves.split());
  }

  /** What the effective sample size would be if the halves of all chains had the same mean. */
  public static double withinChains(Series series, Halves halves) {
    VarianceComponents split = halves.split();
    return of(series, new VarianceComponents(split.chains(), split.length(), 0, 0, split.within()));
  }

  /** What the spread of whole chains' means implies, however short the chains are. */
  public static double ofChainMeans(VarianceComponents all) {
    return Math.min(all.size(), all.chains() * all.variance() / all.varianceOfMeans());
  }

  private static double of(Series series, VarianceComponents split) {
    if (split.length() < 3 || split.isConstant() || Double.isNaN(split.mean())) {
      return Double.NaN;
    }
    // Antithetic chains can drive the estimate of the factor to zero or below.
    double least = 1 / Math.log10(split.size());
    return split.size() / Math.max(least, new EffectiveSize(series, split).inefficiency());
  }

  /** It fetches in one place, since the JIT makes a copy of the backend's loops for each. */
  private double inefficiency() {
    double leastPair = Double.POSITIVE_INFINITY;
    double sum = 0;
    double even;
    double pair;
    int lag = 0;
    while (true) {
      if (lag + 1 >= products.length) {
        fetch(
            (int) Math.min(split.length(), Math.max(products.length + LEAST_LAGS, lagsToNoise())));
      }
      even = lag == 0 ? 1 : autocorrelation(lag);
      pair = even + autocorrelation(lag + 1);
      if (!(lag < split.length() - 5 && pair > 0)) {
        break;
      }
      leastPair = Math.min(leastPair, pair);
      sum += leastPair;
      lag += 2;
    }
    if (lag == 0) {
      return 2; // With no pair to sum, posterior counts lag 0 alone.
    }
    return 2 * sum - 1 + (pair >= 0 || even > 0 ? even : 0);
  }

  private double autocorrelation(int lag) {
    double variance = split.within() / split.size() + split.varianceOfMeans();
    return 1 - (split.varianceWithin() - products[lag] / split.size()) / variance;
  }

  /** Where the autocorrelations would sink into their noise, if they went on falling as so far. */
  private double lagsToNoise() {
    int known = products.length;
    double last = known < 2 ? 0 : (autocorrelation(known - 2) + autocorrelation(known - 1)) / 2;
    if (!(last > 0)) {
      return 0;
    }
    double rate = -StrictMath.log(Math.min(1, last)) / (known - 1.5);
    return StrictMath.log(split.size()) / 2 / Math.abs(rate);
  }

  private void fetch(int lags) {
    products = series.laggedProducts(Halves.firstWindow(series), lags);
    double[] second = series.laggedProducts(Halves.secondWindow(series), lags);
    for (int lag = 0; lag < products.length; lag++) {
      products[lag] += second[lag];
    }
  }
}
