package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.ChainMoments;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** The separate modes of one variable, and which chains are in them. */
final class Modes {
  private static final int MOST_CHAINS = 512;

  /** Sorting each chain's values removes all but this share of label switching's disagreement. */
  private static final double LEFT_BY_SORTING = 0.1;

  private final double valley;
  private final double[] places;

  /** Takes the draws on either side of a valley. */
  Modes(double valley, Series draws) {
    double[] means = ChainMoments.means(draws);
    this.valley = valley;
    this.places = new double[Math.min(MOST_CHAINS, means.length)];
    Arrays.setAll(places, i -> means[(int) ((long) i * means.length / places.length)]);
  }

  /** A value between two of the modes. */
  double valley() {
    return valley;
  }

  /** Whether the chains agree on the values of some variables, and differ only in their order. */
  static boolean areSwappedLabels(Collection<Modes> variables) {
    int chains = variables.iterator().next().places.length;
    double[][] byChain = new double[chains][];
    Arrays.setAll(byChain, c -> variables.stream().mapToDouble(m -> m.places[c]).toArray());
    double before = disagreement(byChain);
    List.of(byChain).forEach(Arrays::sort);
    return disagreement(byChain) < LEFT_BY_SORTING * before;
  }

  private static double disagreement(double[][] byChain) {
    double squares = 0;
    for (int variable = 0; variable < byChain[0].length; variable++) {
      double mean = 0;
      for (double[] chain : byChain) {
        mean += chain[variable] / byChain.length;
      }
      for (double[] chain : byChain) {
        squares += (chain[variable] - mean) * (chain[variable] - mean);
      }
    }
    return squares;
  }
}
