package dev.lockstep.adapt.length;

import dev.lockstep.adapt.ClosingPolicy;
import dev.lockstep.chains.JitteredHmc;

/**
 * Tries {@link JitteredHmc}'s strides in every other iteration at the end of warm-up, and keeps
 * them if none makes a large energy error. A stride that is accepted cannot resonate: the
 * integrator turns unstable before any direction goes half way round.
 */
final class StrideTrial {
  /** Two steps of this size take a standard normal just past a quarter period. */
  private static final double STEP = 0.82;

  private static final int PERIOD_IN_TRIAL = 2;
  private static final int PERIOD_IN_SAMPLING = 8;

  private final JitteredHmc transition;
  private final int group;
  private final ClosingPolicy policy;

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

  void add(long iteration, double[] logRatios) {
    if (!transition.isStride(group, iteration)) {
      return;
    }
    tried += logRatios.length;
    for (double logRatio : logRatios) {

      largestError = Math.max(largestError, Math.abs(logRatio));
    }
    if (!(largestError < policy.strideError())) {
      end();
    }
  }

  boolean isDecided() {
    return !running || tried >= policy.transitionsToTrust(largestError);
  }

  void end() {
    boolean pays = running && largestError < policy.strideError() && isDecided();
    transition.setStrides(group, pays ? step : 0, pays ? PERIOD_IN_SAMPLING : 1);
    running = false;
  }
}
