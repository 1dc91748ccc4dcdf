package dev.lockstep;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.MetricOption.Form;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.MatrixFactor;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The metric, or inverse mass matrix, on the unconstrained scale. For a random walk it is the
 * proposal's covariance, up to the step size.
 */
public final class Metric {
  final MetricOption option;

  private Metric(MetricOption option) {
    this.option = option;
  }

  private Metric(Form form) {
    this(MetricOption.of(form));
  }

  /** Learnt in warm-up, in the form whose saving in steps outweighs its cost. */
  public static Metric auto() {
    return new Metric(Form.AUTO);
  }

  /** A scale for each parameter, learnt in warm-up. */
  public static Metric diagonal() {
    return new Metric(Form.DIAGONAL);
  }

  /** Scales and correlations, learnt in warm-up. A step costs the square of the dimension. */
  public static Metric dense() {
    return new Metric(Form.DENSE);
  }

  /**
   * The metric of a name: {@code auto}, {@code diagonal}, {@code dense}, {@code low-rank}, {@code
   * laplace} or {@code identity}.
   *
   * @throws InputException for any other name
   */
  public static Metric named(String name) {
    return new Metric(MetricOption.named(name));
  }

  /** The names that {@link #named} and the command line take. */
  public static List<String> names() {
    return MetricOption.NAMES;
  }

  /** Scales, and the 16 directions that they fit worst, learnt in warm-up. For many dimensions. */
  public static Metric lowRank() {
    return new Metric(Form.LOW_RANK);
  }

  /** The inverse of minus the Hessian at the posterior mode. */
  public static Metric laplace() {
    return new Metric(Form.LAPLACE);
  }

  /** The identity matrix. */
  public static Metric identity() {
    return new Metric(Form.IDENTITY);
  }

  /**
   * A given diagonal.
   *
   * @throws InputException unless all are positive and finite
   */
  public static Metric of(double[] variances) {
    for (int i = 0; i < variances.length; i++) {
      if (!(variances[i] > 0 && Double.isFinite(variances[i]))) {
        throw new InputException(
            "element "
                + (i + 1)
                + " of the metric must be positive and finite, but is "
                + variances[i]);
      }
    }
    return of(Factor.diagonal(Arrays.stream(variances).map(Math::sqrt).toArray()));
  }

  /**
   * A given matrix.
   *
   * @throws InputException unless it is symmetric and positive definite
   */
  public static Metric of(double[][] covariance) {
    return of(
        MatrixFactor.ofCovariance(covariance)
            .orElseThrow(
                () ->
                    new InputException(
                        "the metric must be a symmetric, positive definite matrix")));
  }

  static Metric of(Factor factor) {
    return new Metric(MetricOption.given(factor));
  }

  /** The matrix's diagonal, if the metric was given or comes from {@link Fit#metric}. */
  public Optional<double[]> variances() {
    return option.factor().map(f -> Arrays.stream(f.scales()).map(s -> s * s).toArray());
  }

  /** The whole matrix, if the metric was given or comes from {@link Fit#metric}. */
  public Optional<double[][]> covariance() {
    return option.factor().map(Factor::covariance);
  }

  /** Whether the matrix is known to be diagonal. */
  public boolean isDiagonal() {
    return option
        .factor()
        .map(factor -> factor.room() == MetricRoom.DIAGONAL)
        .orElse(option.form() == Form.DIAGONAL || option.form() == Form.IDENTITY);
  }
}
