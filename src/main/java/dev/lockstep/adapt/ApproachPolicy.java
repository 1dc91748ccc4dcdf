package dev.lockstep.adapt;

/**
 * The thresholds of the approach, in which each chain climbs with a step size of its own.
 *
 * @param targetAcceptance what each chain's step size is steered toward
 * @param mostSteps the longest trajectory. Short ones suffice for climbing
 * @param firstScalePower a coordinate's first scale is its median gradient to minus this power
 * @param boldGrowth the factor by which a step grows after it has made no energy error
 * @param mostProbes the most probes of the curvature that a chain makes in an iteration
 * @param probeCeiling probes count up to this many allowed gaps above the laggards. No one metric
 *     suits chains that are far apart, so it serves the furthest out until they catch up
 * @param laggardQuantile the quantile of the log density that stands for the chains furthest out.
 *     They are waited for, since they may be bound for a mode that no other chain will find
 * @param patience the iterations that the laggards get once the median chain has stopped climbing
 * @param longest the most iterations, if the warm-up's length is not given
 * @param baseGap how far in log density any chain may lie below the best without being moved
 * @param gapPerDimension further room, for a mode that is e^10 times wider in every direction
 * @param widthAllowance the weight of the further width that a chain's own step size shows
 */
public record ApproachPolicy(
    double targetAcceptance,
    int mostSteps,
    double firstScalePower,
    double boldGrowth,
    int mostProbes,
    double probeCeiling,
    double laggardQuantile,
    int patience,
    int longest,
    double baseGap,
    double gapPerDimension,
    double widthAllowance) {
  static final ApproachPolicy STANDARD =
      new ApproachPolicy(0.7, 4, 0.5, 3, 2, 1, 0.03, 100, 300, 30, 10, 1);

  /** The gap in log density that a chain with the usual step size may have. */
  public double allowedGap(int dimension) {
    return baseGap + gapPerDimension * dimension;
  }
}
