package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.ChainMoments;
import java.util.Arrays;

/**
 * The estimated Bayesian fraction of missing information, E-BFMI (Betancourt 2016): the squared
 * changes of the energy from draw to draw, over its squared distances from its mean.
 */
public final class Energy {
  private Energy() {}

  /** That of each chain, or NaN for a single draw. */
  public static double[] fractionByChain(Series energy) {
    double[] fractions = new double[energy.chains()];
    if (energy.length() < 2) {
      Arrays.fill(fractions, Double.NaN);
      return fractions;
    }
    double[] squares = energy.chainMoments(energy.whole()).squares();
    try (Series steps = energy.steps()) {
      ChainMoments each = steps.chainMoments(steps.whole());
      double[] means = each.means();
      Arrays.setAll(
          fractions, c -> (each.squares()[c] + steps.length() * means[c] * means[c]) / squares[c]);
    }
    return fractions;
  }

  /**
   * That of all chains together. A short chain sees too little of the energy's spread to judge its
   * own, so this measures the spread across chains too.
   */
  public static double fraction(Series energy) {
    if (energy.length() < 2) {
      return Double.NaN;
    }
    try (Series steps = energy.steps();
        Series squares = steps.squaredDistance(0)) {
      double change = VarianceComponents.of(squares, squares.whole()).mean();
      return change / VarianceComponents.of(energy, energy.whole()).variance();
    }
  }
}
