package dev.lockstep.adapt;

import dev.lockstep.chains.Factor;
import dev.lockstep.chains.MatrixFactor;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.error.InputException;
import dev.lockstep.optimize.Mode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The metric that the user gave, or how it is to be found.
 *
 * @param factor present for the form {@link Form#GIVEN}
 */
public record MetricOption(Form form, Optional<Factor> factor) {
  /** The ways to come by a metric. */
  public enum Form {
    AUTO,
    DIAGONAL,
    DENSE,
    LOW_RANK,
    LAPLACE,
    IDENTITY,
    GIVEN;

    /** Its name on the command line and in a checkpoint. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** The names of the forms that need no values. */
  public static final List<String> NAMES =
      Stream.of(Form.values()).filter(form -> form != Form.GIVEN).map(Form::label).toList();

  public static MetricOption of(Form form) {
    return new MetricOption(form, Optional.empty());
  }

  public static MetricOption given(Factor factor) {
    return new MetricOption(Form.GIVEN, Optional.of(factor));
  }

  /** Throws an {@link InputException} for a name that is not among the {@link #NAMES}. */
  public static MetricOption named(String name) {
    if (!NAMES.contains(name)) {
      throw new InputException(
          "no metric is named '" + name + "'; choose from " + String.join(", ", NAMES));
    }
    return of(Form.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_')));
  }

  /** Whether a dense or low-rank metric is to be learnt even where it does not pay. */
  public boolean isAlwaysRich() {
    return form == Form.DENSE || form == Form.LOW_RANK;
  }

  /** The room that it needs on a backend. Where it is fixed, the approach still learns its own. */
  public MetricRoom room(int dimension) {
    return switch (form) {
      case DIAGONAL -> MetricRoom.DIAGONAL;
      case DENSE, LAPLACE -> MetricRoom.DENSE;
      case LOW_RANK -> MetricRoom.LOW_RANK;
      case AUTO, IDENTITY, GIVEN ->
          factor
              .map(Factor::room)
              .filter(room -> room != MetricRoom.DIAGONAL)
              .orElse(MetricRoom.usual(dimension));
    };
  }

  /** The factor to use as it is, if that is known without a look at the posterior. */
  public Optional<Factor> fixed(int dimension) {
    if (factor.isPresent() && factor.get().dimension() != dimension) {
      throw new InputException(
          "the metric has "
              + factor.get().dimension()
              + " dimensions, but the model has "
              + dimension);
    }
    return form == Form.IDENTITY ? Optional.of(Factor.identity(dimension)) : factor;
  }

  /** The factor of the Laplace approximation's covariance. */
  public static Factor laplace(Mode mode) {
    int size = mode.position().length;
    double[] entries = mode.factor();
    double[][] lower = new double[size][];
    Arrays.setAll(lower, i -> Arrays.copyOfRange(entries, i * size, (i + 1) * size));
    return MatrixFactor.triangular(lower);
  }
}
