package dev.lockstep.adapt.length;

import dev.lockstep.adapt.ClosingPolicy;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.JitteredHmc;

/**
 * Tries {@link JitteredHmc}'s strides in every other iteration at the end of warm-up, and keeps
 * them if they are safe and cross the widest direction faster. A stride that is accepted cannot
 * resonate: the integrator turns unstable before any direction goes half way round.
 */
final class StrideTrial {
  /** Two steps of this size take a standard normal just past a quarter period. */
  private static final double STEP = 0.82;

  private static final int PERIOD_IN_TRIAL = 2;
  private static final int PERIOD_IN_SAMPLING = 8;

  private final JitteredHmc transition;
  private final int group;
  private final ClosingPolicy policy;
  private final Tally strides = new Tally();
  private final Tally others = new Tally();
  private double step;
  private boolean running;
  private long tried;
  private double largestError;

  StrideTrial(JitteredHmc transition, int group, ClosingPolicy policy) {
    this.transition = transition;
    this.group = group;
    this.policy = policy;
    transition.setStrides(group, 0, 1);
  }

  /** Takes the standard deviations of the widest direction and of a typical one. */
  void begin(double widest, double typical) {
    running = widest < policy.strideElongation() * typical && Double.isFinite(typical);
    if (running) {
      step = STEP * typical;
      transition.setStrides(group, step, PERIOD_IN_TRIAL);
    }
  }

  /** Takes an iteration's mean squared jump along the widest direction, over the variance there. */
  void add(long iteration, double jump, double[] logRatios) {
    if (!running) {
      return;
    }
    boolean stride = transition.isStride(group, iteration);
    Tally tally = stride ? strides : others;
    tally.iterations++;
    tally.gradients += transition.gradients(group, iteration);
    tally.jumps += jump;
    tried += stride ? logRatios.length : 0;
    for (double logRatio : logRatios) {
      tally.acceptance += Acceptance.probability(logRatio) / logRatios.length;
      largestError = stride ? Math.max(largestError, Math.abs(logRatio)) : largestError;
    }
    if (!(largestError < policy.strideError())) {
      end();
    }
  }

  boolean isDecided() {
    return !running || tried >= policy.transitionsToTrust(largestError);
  }

  void end() {
    boolean pays =
        running
            && largestError < policy.strideError()
            && isDecided()
            && strides.acceptance >= policy.strideAcceptance() * strides.iterations
            && strides.efficiency() > policy.strideMargin() * others.efficiency();
    transition.setStrides(group, pays ? step : 0, pays ? PERIOD_IN_SAMPLING : 1);
    running = false;
  }

  private static final class Tally {
    int iterations;
    double gradients;
    double jumps;
    double acceptance;

    /**
     * Effective draws for each unit of work, where an iteration's other work counts as a gradient.
     * Going past a quarter period helps the mean but not the tails, so it earns nothing.
     */
    double efficiency() {
      double correlation = Math.max(1 - acceptance / iterations, 1 - jumps / iterations / 2);
      return (1 - correlation) / (1 + correlation) / (gradients / iterations + 1);
    }
  }
}
