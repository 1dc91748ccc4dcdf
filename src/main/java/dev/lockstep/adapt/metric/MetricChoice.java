package dev.lockstep.adapt.metric;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Vectors;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.MatrixFactor;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Preconditioner;
import dev.lockstep.compiler.optimize.Cost;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Applies an estimate to the metric, in the form that is expected to sample fastest. */
public final class MetricChoice {
  /** The bounds on a coordinate's scale, whose squares are those of nuts-rs. */
  public static final double LARGEST_SCALE = 1e10;

  private static final double SMALLEST_SCALE = 1e-10;

  /** The work of a leapfrog step on each coordinate, with its share of the momentum's draw. */
  private static final double WORK_PER_COORDINATE = 12;

  /** What the further passes of a low-rank factor over a vector cost, in products. */
  private static final int LOW_RANK_OVERHEAD = 3;

  /** A dense metric that costs so little more is taken without weighing it. */
  private static final double NEGLIGIBLE_PRICE = 1.05;

  private static final int POWER_ITERATIONS = 20;

  private final Preconditioner preconditioner;
  private final boolean alwaysRich;

  private final int dimension;
  private final double diagonalWork;

  public MetricChoice(Chains chains, Request request) {
    preconditioner = chains.preconditioner();
    alwaysRich = request.metric().isAlwaysRich();

    dimension = chains.dimension();
    diagonalWork = Cost.of(chains.target().gradient()) + WORK_PER_COORDINATE * dimension;
  }

  /**
   * The gain that repays a factor which takes so many products for each coordinate, twice a step.
   */
  private double requiredGain(int terms) {
    return alwaysRich ? 0 : 1 + 2.0 * Cost.PRODUCT_TERM * terms * dimension / diagonalWork;
  }

  private double requiredGainOfRank(int rank) {
    return requiredGain(2 * rank + LOW_RANK_OVERHEAD);
  }

  void apply(int group, MetricEstimate estimate) {

    MatrixFactor old =
        preconditioner.factor(group) instanceof MatrixFactor matrix
            ? matrix
            : Factor.diagonal(preconditioner.factor(group).scales());
    MatrixFactor chosen = old.times(estimate.diagonal());
    Optional<MatrixFactor> dense = estimate.dense().map(old::times);
    if (dense.isPresent() && requiredGain(dimension) < NEGLIGIBLE_PRICE) {
      chosen = dense.get();
    } else if (dense.isPresent()) {
      MatrixFactor rival = old.room() == MetricRoom.DENSE ? nearestDiagonal(dense.get()) : chosen;
      chosen =
          gain(rival.inverse().times(dense.get())) > requiredGain(dimension) ? dense.get() : rival;
    }
    set(group, chosen);
  }

  /**
   * Like {@link #apply(int, MetricEstimate)}, but also weighs a low-rank metric from raw samples.
   */
  void apply(
      int group, MetricEstimate estimate, List<double[]> positions, List<double[]> gradients) {
    apply(group, estimate);
    LowRankEstimate.of(positions, gradients, this::requiredGainOfRank)
        .ifPresent(
            found -> {
              boolean bounded =
                  Arrays.stream(found.factor().scales())
                      .allMatch(s -> s > SMALLEST_SCALE && s < LARGEST_SCALE);
              if (bounded && found.gain() > requiredGainOfRank(found.factor().paddedRank())) {
                preconditioner.set(group, found.factor());
              } else {
                set(group, found.diagonal());
              }
            });
  }

  /** Scales the whole metric. */
  public void scale(int group, double factor) {
    set(group, ((MatrixFactor) preconditioner.factor(group)).times(factor));
  }

  /** Installs a factor, with each coordinate's scale held within bounds. */
  public void set(int group, MatrixFactor factor) {
    preconditioner.set(group, bounded(factor));
  }

  private static MatrixFactor bounded(MatrixFactor factor) {
    double[] corrections = factor.scales();
    boolean within = true;
    for (int i = 0; i < corrections.length; i++) {
      double scale = corrections[i];
      corrections[i] = Math.max(SMALLEST_SCALE, Math.min(LARGEST_SCALE, scale)) / scale;
      within &= corrections[i] == 1;
    }
    return within ? factor : Factor.diagonal(corrections).times(factor);
  }

  /** What the diagonal estimate would be for a Gaussian with this factor. */
  private static MatrixFactor nearestDiagonal(MatrixFactor dense) {
    double[] ofPositions = dense.scales();
    double[] ofGradients = dense.inverse().transposed().scales();
    double[] scales = new double[ofPositions.length];
    Arrays.setAll(scales, i -> Math.sqrt(ofPositions[i] / ofGradients[i]));
    return Factor.diagonal(scales);
  }

  /**
   * How many times more steps HMC needs on a Gaussian with this factor than on a round one. The
   * length follows the widest direction, and the step the mean fourth power of the frequencies.
   */
  private static double gain(MatrixFactor remaining) {
    int dimension = remaining.dimension();
    MatrixFactor covariance = remaining.times(remaining.transposed());
    double[] direction = Vectors.arbitrary(dimension);
    double widest = 1;
    for (int i = 0; i < POWER_ITERATIONS; i++) {
      direction = covariance.apply(Vectors.unit(direction));
      widest = Vectors.norm(direction);
    }
    double stiffness = Vectors.norm(covariance.inverse().scales()) / Math.sqrt(dimension);
    return Math.sqrt(widest * stiffness);
  }
}
