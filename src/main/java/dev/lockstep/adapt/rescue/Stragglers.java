package dev.lockstep.adapt.rescue;

import dev.lockstep.adapt.ApproachPolicy;
import dev.lockstep.adapt.Quantiles;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the chains that the approach left so far below the best that no real mass can lie there.
 * Any closer chain stays, so that if it has found another mode, the diagnostics will say so.
 */
public final class Stragglers {

  private Stragglers() {}

  /** The log density from which chains count as the best: a tenth of them, and at least one. */
  static double bestLevel(double[] logDensities) {
    int count = logDensities.length;
    return new Quantiles(logDensities).ofRank(count - (count + 9) / 10);
  }

  /** For each chain, the chain whose place it is to take: itself, unless it straggles. */
  public static int[] sources(
      double[] logDensities, double[] stepSizes, int dimension, ApproachPolicy policy) {
    double level = bestLevel(logDensities);
    double[] stepsOfBest =
        IntStream.range(0, logDensities.length)
            .filter(chain -> logDensities[chain] >= level)
            .mapToDouble(chain -> stepSizes[chain])
            .toArray();
    double usualStep = new Quantiles(stepsOfBest).median();
    boolean[] straggles = new boolean[logDensities.length];

    for (int chain = 0; chain < straggles.length; chain++) {
      // A longer step means a wider region, which holds more mass at the same density.
      double width = Math.max(0, StrictMath.log(stepSizes[chain] / usualStep));
      straggles[chain] =
          level - logDensities[chain]
              > policy.allowedGap(dimension) + dimension * width * policy.widthAllowance();
    }
    return donors(straggles);
  }

  /** Adds the chains that take another's place to a set, and says whether there are any. */
  public static boolean noteMoved(int[] sources, Set<Integer> moved) {
    boolean any = false;
    for (int chain = 0; chain < sources.length; chain++) {
      if (sources[chain] != chain) {
        moved.add(chain);
        any = true;
      }
    }
    return any;
  }

  /** The last sound chain before each, so that a lost superchain restarts from one point. */
  public static int[] donors(boolean[] straggles) {
    int donor = 0;
    while (straggles[donor]) {
      donor++;
    }
    int[] donors = new int[straggles.length];
    for (int chain = 0; chain < donors.length; chain++) {
      donor = straggles[chain] ? donor : chain;
      donors[chain] = donor;
    }
    return donors;
  }
}
