package dev.lockstep.adapt;

/**
 * The thresholds of pooling, in which a group's chains share a step size and learn the metric.
 *
 * @param firstSteps the longest trajectory of the first window, which doubles with each. Under an
 *     early metric, a full one costs hundreds of steps and tells little more
 * @param renewals how often the chains must forget their log density and their widest direction
 * @param settledGrowth pooling goes on while a window widens a scale by more. On an improper
 *     posterior that takes the scale to its bound, which is how the run can name the cause
 * @param longest the most iterations of HMC, if the warm-up's length is not given
 * @param reach a chain is pulled in to this many times the median squared distance, so that one far
 *     out cannot outweigh the rest
 * @param leastProduct a floor on a direction's variance times its gradient's. That is at least 1
 *     (Cramer-Rao) unless the density has a wall or is flat
 * @param emptyModeGap a mode is left if it falls this far short in log density and in log mass
 * @param shrinkage dual averaging's gamma. The usual 0.05 overshoots a pooled acceptance rate
 * @param leastAcceptance the least that a chain counts for in the harmonic mean, which one chain in
 *     thousands would otherwise decide
 * @param memory the share of its weight that a chain keeps in an iteration in which it cannot move
 * @param shortening the factor by which a stuck chain's own step shrinks in each iteration
 * @param mostRescued with a larger share of chains stuck, the fault is with the shared step
 * @param rescuedSay the most weight that chains with a step of their own have against the rest
 * @param negligibleStep rejections at this step, relative to the stiffness, come from a wall
 * @param wallLoss the share of proposals that may end beyond a wall without shortening the step
 * @param lengthRate the rate at which ChEES's length climbs its criterion
 * @param lengthPull keeps noise from setting that length where the criterion is flat
 */
public record PoolingPolicy(
    int firstSteps,
    double renewals,
    double settledGrowth,
    int longest,
    double reach,
    double leastProduct,
    double emptyModeGap,
    double shrinkage,
    double leastAcceptance,
    double memory,
    double shortening,
    double mostRescued,
    double rescuedSay,
    double negligibleStep,
    double wallLoss,
    double lengthRate,
    double lengthPull) {
  static final PoolingPolicy STANDARD =
      new PoolingPolicy(
          24, 8, 3, 700, 25, 0.04, 20, 0.2, 0.1, 0.8, 0.5, 0.3, 0.015, 0.05, 0.3, 0.05, 0.04);
}
