package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Moments;
import java.util.Arrays;
import java.util.List;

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
    List<Moments> levels = ChainMoments.of(energy);
    try (Series steps = energy.steps()) {
      List<Moments> changes = ChainMoments.of(steps);
      for (int chain = 0; chain < fractions.length; chain++) {
        Moments change = changes.get(chain);
        double squares = change.within() + steps.length() * change.mean() * change.mean();
        fractions[chain] = squares / levels.get(chain).within();
      }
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
