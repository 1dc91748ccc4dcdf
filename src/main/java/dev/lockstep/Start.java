package dev.lockstep;

import dev.lockstep.engine.spec.StartOption;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.util.List;

/**
 * Where chains start. The chains of a superchain share a start, so that nested R-hat can tell
 * whether they have forgotten it. No diagnostic can show a mode that no chain visits, so starts
 * should be spread widely.
 */
public final class Start {
  final StartOption option;

  private Start(StartOption.Kind kind, List<DataSet> values) {
    option = new StartOption(kind, values);
  }

  /** Each unconstrained coordinate is uniform on (-2, 2), and each integer on its range. */
  public static Start random() {
    return new Start(StartOption.Kind.RANDOM, List.of());
  }

  /**
   * The same values for all chains, on the scale on which the parameters are declared. Parameters
   * that are left out start at random. Since the starts are alike, nested R-hat says nothing, and
   * the run is judged by plain R-hat, which needs longer chains.
   */
  public static Start at(DataSet values) {
    return at(List.of(values));
  }

  /**
   * Like {@link #at(DataSet)}, with a set of values for each superchain: the chains are divided
   * among them in order. With as many sets as chains, each chain has its own.
   */
  public static Start at(List<DataSet> values) {
    if (values.isEmpty()) {
      throw new InputException("give at least one set of starting values");
    }
    return new Start(StartOption.Kind.GIVEN, List.copyOf(values));
  }

  /**
   * Draws from a short run on the model without the densities whose variate is data. That prior
   * must be proper.
   */
  public static Start fromPrior() {
    return new Start(StartOption.Kind.PRIOR, List.of());
  }

  /** Draws from the Laplace approximation, which must exist. */
  public static Start fromLaplace() {
    return new Start(StartOption.Kind.LAPLACE, List.of());
  }
}
