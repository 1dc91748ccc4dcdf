package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Moments;
import dev.lockstep.backend.Series.Window;
import dev.lockstep.backend.Superchains;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What plots show of a variable with finite draws. {@link Table#with} gives its series. Histograms
 * are counted on the host, from values that are laid out as {@code [draw][chain]}.
 */
public final class Shapes {
  private Shapes() {}

  /** Quantiles over all draws of all chains. */
  public static double[] quantiles(Series series, double... probabilities) {
    try (Ordering ordering = series.sort()) {
      Quantiles quantiles = new Quantiles(ordering, series.chains() * series.length());
      return Arrays.stream(probabilities).map(quantiles::at).toArray();
    }
  }

  /** Quantiles across the chains at some draws, as {@code [draw][probability]}. */
  public static double[][] quantilesAcrossChains(
      Series series, int[] draws, double... probabilities) {
    double[][] quantiles = new double[draws.length][];
    for (int i = 0; i < draws.length; i++) {
      try (Series one = series.select(new Window(draws[i], 1))) {
        quantiles[i] = quantiles(one, probabilities);
      }
    }
    return quantiles;
  }

  /** The chain whose mean and sd together are farthest from those of the average chain. */
  public static int worstChain(Series series) {
    List<Moments> each = ChainMoments.of(series);
    double[] sds =
        each.stream().mapToDouble(own -> Math.sqrt(own.within() / series.length())).toArray();
    double mean = each.stream().mapToDouble(Moments::mean).average().orElseThrow();
    double sd = Arrays.stream(sds).average().orElseThrow();
    int worst = 0;
    double farthest = 0;
    for (int chain = 0; chain < sds.length; chain++) {
      double distance = StrictMath.hypot(each.get(chain).mean() - mean, sds[chain] - sd);
      if (distance > farthest) {
        farthest = distance;
        worst = chain;
      }
    }
    return worst;
  }

  /**
   * The draws in each bin between ascending edges. A bin includes its upper edge, and the first
   * also its lower one.
   */
  public static int[] histogram(double[] values, double[] edges) {
    return histogram(values, edges, new Superchains(1, 1))[0];
  }

  /** The same for each group of chains, as {@code [group][bin]}. */
  public static int[][] histogram(double[] values, double[] edges, Superchains groups) {
    int[][] counts = new int[groups.count()][edges.length - 1];
    int[] groupOf = IntStream.range(0, groups.chains()).map(groups::of).toArray();
    for (int row = 0; row < values.length; row += groupOf.length) {
      for (int chain = 0; chain < groupOf.length; chain++) {
        double value = values[row + chain];
        if (value >= edges[0] && value <= edges[edges.length - 1]) {
          counts[groupOf[chain]][binOf(value, edges)]++;
        }
      }
    }
    return counts;
  }

  /** The first bin whose upper edge is at least the value. Edges may repeat. */
  private static int binOf(double value, double[] edges) {
    int low = 0;
    int high = edges.length - 2;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (value <= edges[middle + 1]) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /**
   * The edges of bins that hold equal shares of all draws. In a {@link #histogram}, ties go to the
   * first bin that they reach, which may leave others empty.
   */
  public static double[] rankEdges(Series series, int bins) {
    long size = (long) series.chains() * series.length();
    int[] lastRanks =
        IntStream.rangeClosed(0, bins)
            .map(bin -> (int) Math.max(0, size * bin / bins - 1))
            .toArray();
    try (Ordering ordering = series.sort()) {
      return ordering.at(lastRanks);
    }
  }
}
