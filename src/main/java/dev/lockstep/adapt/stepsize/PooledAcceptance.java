package dev.lockstep.adapt.stepsize;

import dev.lockstep.adapt.PoolingPolicy;
import dev.lockstep.adapt.Vectors;
import dev.lockstep.chains.Acceptance;
import java.util.Arrays;

/**
 * Pools how the latest proposals fared. A chain counts by how recently it moved, so one that is
 * stuck cannot drag down the step size of the rest. It is offered a shorter step of its own
 * instead, with which it can work its way out of a tight corner.
 */
public final class PooledAcceptance {
  private static final double LEAST_WEIGHT = 1e-6;

  /** A chain at full weight falls below this after three rejections in a row. */
  private static final double ACTIVE_WEIGHT = 0.6;

  private static final double LENGTHENING = 1.1;
  private static final double LEAST_SHARE = 1e-3;

  private final PoolingPolicy policy;
  private final double[] weights;
  private final double[] shares;
  private double meanAcceptance;
  private double harmonicAcceptance;
  private double largestError;

  public PooledAcceptance(int chains, PoolingPolicy policy) {
    this.policy = policy;
    weights = new double[chains];
    shares = new double[chains];
    Arrays.fill(weights, 1);
    Arrays.fill(shares, 1);
  }

  /** Takes in an iteration. Stuck chains get shorter steps only while {@code rescuing}. */
  public void add(double[] logRatios, boolean rescuing) {
    double total = 0;
    double rescued = 0;
    double sum = 0;
    double reciprocals = 0;
    largestError = 0;
    for (int chain = 0; chain < weights.length; chain++) {
      double weight = weights[chain];
      double own = Acceptance.probability(logRatios[chain]);
      // What a shortened step achieves says nothing for the shared one.
      double acceptance = shares[chain] < 1 ? 0 : own;
      if (shares[chain] < 1) {
        rescued += weight;
      } else {
        total += weight;
        sum += weight * acceptance;
        reciprocals += weight / Math.max(policy.leastAcceptance(), acceptance);
      }
      if (weight > ACTIVE_WEIGHT) {
        double error =
            Double.isNaN(logRatios[chain]) ? Double.POSITIVE_INFINITY : -logRatios[chain];
        largestError = Math.max(largestError, error);
      }
      weights[chain] =
          Math.max(LEAST_WEIGHT, policy.memory() * weight + (1 - policy.memory()) * acceptance);
      boolean stuck = own < policy.leastAcceptance() && weights[chain] < ACTIVE_WEIGHT;
      double share = shares[chain] * (stuck ? policy.shortening() : LENGTHENING);
      shares[chain] = rescuing ? Math.max(LEAST_SHARE, Math.min(1, share)) : 1;
    }
    rescued = Math.min(rescued, policy.rescuedSay() * total);
    meanAcceptance = sum / (total + rescued);
    harmonicAcceptance = (total + rescued) / (reciprocals + rescued / policy.leastAcceptance());
    if (shortened() > policy.mostRescued()) {
      Arrays.fill(shares, 1);
    }
  }

  /** Each chain's step size, given the shared one. */
  public double[] stepSizes(double shared) {
    return Vectors.times(shared, shares);
  }

  /** The share of chains that cannot take the shared step. */
  private double shortened() {
    int count = 0;
    for (double share : shares) {
      count += share < 1 ? 1 : 0;
    }
    return (double) count / shares.length;
  }

  public double mean() {
    return meanAcceptance;
  }

  public double harmonicMean() {
    return harmonicAcceptance;
  }

  /** The largest energy error among the chains that have been moving. */
  public double largestError() {
    return largestError;
  }
}
