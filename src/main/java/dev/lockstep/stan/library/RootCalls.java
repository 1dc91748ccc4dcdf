package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.solver.RootFinder;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Function;

/** The algebraic solvers. Newton's and Powell's names differ only in their defaults. */
final class RootCalls {
  private static final String CONTROL = ", real, real, int";
  private static final String OLD_PROBLEM = "(function, vector, vector, array[] real, array[] int";
  private static final List<StanType> OLD_TYPES =
      List.of(StanType.VECTOR, StanType.VECTOR, StanType.REAL.inArray(1), StanType.INT.inArray(1));

  private RootCalls() {}

  static void addTo(Table table) {
    List<Double> newton = List.of(1e-3, 1e-6, 200.0);
    variadic(table, "solve_newton", newton);
    variadic(table, "solve_powell", List.of(1e-10, 1e-6, 200.0));
    old(table, "algebra_solver_newton", newton);
    old(table, "algebra_solver", List.of(1e-10, 1e-6, 1000.0));
  }

  private static void variadic(Table table, String name, List<Double> defaults) {
    for (boolean controlled : List.of(false, true)) {
      int rest = 1 + (controlled ? defaults.size() : 0);
      table.addFunctional(
          name
              + (controlled ? "_tol(function, vector" + CONTROL : "(function, vector")
              + ", ...): vector",
          types -> Invocation.join(List.of(StanType.VECTOR), types.subList(rest, types.size())),
          StanType.VECTOR,
          call -> solve(call, call.controls(1, rest, defaults), call.from(rest)));
    }
  }

  private static void old(Table table, String name, List<Double> defaults) {
    for (String control : List.of("", ", real, real, real")) {
      table.addFunctional(
          name + OLD_PROBLEM + control + "): vector",
          types -> OLD_TYPES,
          StanType.VECTOR,
          call ->
              solve(
                  call,
                  call.controls(OLD_TYPES.size(), call.arguments().size(), defaults),
                  call.arguments().subList(1, OLD_TYPES.size())));
    }
  }

  private static Tensor solve(Invocation call, List<Value> controls, List<Tensor> extras) {
    Function<List<Tensor>, Tensor> system = call.functionWith(extras);
    return new RootFinder(call.name(), controls.get(0), controls.get(1), controls.get(2))
        .solve(call.trace(), y -> system.apply(List.of(y)), call.get(0));
  }
}
