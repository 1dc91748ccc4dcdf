package dev.lockstep.laplace;

import static java.util.Objects.requireNonNull;

import dev.lockstep.diagnostics.Summary;
import dev.lockstep.laplace.access.Approximations;
import dev.lockstep.optimize.Mode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The Laplace approximation: the normal that matches the posterior at its mode, on the
 * unconstrained scale and with the Jacobian. Read its warnings before trusting it.
 */
public final class Laplace {
  static {
    Approximations.register(Approximator::at);
  }

  private final List<String> coordinates;
  private final Mode mode;
  private final Map<String, Marginal> variables;
  private final Summary lookup;
  private final Approximator.Check check;
  private final long seed;

  Laplace(
      List<String> coordinates,
      Mode mode,
      Map<String, Marginal> variables,
      Summary lookup,
      Approximator.Check check,
      long seed) {
    this.coordinates = List.copyOf(coordinates);
    this.mode = mode;
    this.variables = variables;
    this.lookup = lookup;
    this.check = check;
    this.seed = seed;
  }

  /** Every scalar variable by name, in the model's order, on the scale on which it is declared. */
  public Map<String, Marginal> variables() {
    return variables;
  }

  /**
   * One scalar variable, such as {@code mu} or {@code beta[1]}.
   *
   * @throws dev.lockstep.error.InputException if there is none of that name
   */
  public Marginal variable(String name) {
    return requireNonNull(variables.get(lookup.variable(name).name()));
  }

  /** The name of each unconstrained coordinate, which is that of the parameter behind it. */
  public List<String> coordinates() {
    return coordinates;
  }

  /** The mode, in unconstrained {@link #coordinates}. */
  public double[] mode() {
    return mode.position();
  }

  /** The inverse of minus the Hessian at the mode, in unconstrained {@link #coordinates}. */
  public double[][] covariance() {
    return mode.covariance();
  }

  /** The log density at the mode, with all constants and the Jacobian. */
  public double logDensity() {
    return mode.logDensity();
  }

  /** The approximation of the log marginal likelihood. It needs proper, normalised priors. */
  public double logEvidence() {
    return mode.logIntegral();
  }

  /**
   * The Pareto k of the weights that would correct the approximation. Above 0.7, it misses much of
   * the posterior.
   */
  public double paretoK() {
    return check.paretoK();
  }

  /** The seed of the starts and of the draws behind each {@link Marginal}. */
  public long seed() {
    return seed;
  }

  /** Reasons to distrust the approximation, one sentence each. */
  public List<String> warnings() {
    return check.warnings();
  }

  /** A text table of the variables, and one of the coordinates. */
  public String table() {
    return LaplaceTable.of(this);
  }

  /** The tables, then the warnings. */
  @Override
  public String toString() {
    return table() + warnings().stream().map(w -> "\nWarning: " + w).collect(Collectors.joining());
  }
}
