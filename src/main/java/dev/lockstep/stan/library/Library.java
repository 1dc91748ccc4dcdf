package dev.lockstep.stan.library;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The functions and operators that can be traced. An operator's name is its symbol. */
public final class Library {
  private static final Table TABLE = new Table();

  static {
    Operators.addTo(TABLE);
    ScalarCalls.addTo(TABLE);
    DistributionCalls.addTo(TABLE);
    ReductionCalls.addTo(TABLE);
    ContainerCalls.addTo(TABLE);
    SliceCalls.addTo(TABLE);
    ParallelCalls.addTo(TABLE);
    MatrixCalls.addTo(TABLE);
    SolverCalls.addTo(TABLE);
    GpCalls.addTo(TABLE);
    OrderCalls.addTo(TABLE);
    SparseCalls.addTo(TABLE);
    OdeCalls.addTo(TABLE);
    RootCalls.addTo(TABLE);
    IntegralCalls.addTo(TABLE);
    TransformCalls.addTo(TABLE);
    MultivariateCalls.addTo(TABLE);
    TupleCalls.addTo(TABLE);
    OperatorNames.addTo(TABLE);
  }

  private Library() {}

  /** Every form of a function, which is none if Lockstep lacks it. */
  public static List<Overload> overloads(String name) {
    return TABLE.named(name);
  }

  /** Every form of a function that takes a user's function first. */
  public static List<Functional> functionals(String name) {
    return TABLE.functionals(name);
  }

  /** The form that takes these arguments. */
  public static Optional<Overload> resolve(String name, List<StanType> arguments) {
    return overloads(name).stream().filter(form -> form.resultFor(arguments) != null).findFirst();
  }

  /** The names of the functions, without operators and distributions, in order. */
  public static Set<String> functionNames() {
    Set<String> names = new TreeSet<>(TABLE.names());
    names.removeIf(name -> !Character.isLetter(name.charAt(0)));
    names.removeIf(DistributionCalls::belongsToDistribution);
    return names;
  }
}
