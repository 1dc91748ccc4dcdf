package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.solver.OdeMethod;
import dev.lockstep.model.solver.OdeSolver;
import dev.lockstep.model.solver.Radau;
import dev.lockstep.model.solver.RungeKutta;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Function;

/** The solvers of differential equations. Adams and BDF keep their defaults, not their methods. */
final class OdeCalls {
  private static final String PROBLEM = "(function, vector, real, array[] real";
  private static final String OLD_PROBLEM =
      "(function, array[] real, real, array[] real, array[] real, array[] real, array[] int";
  private static final StanType REALS = StanType.REAL.inArray(1);
  private static final List<StanType> TIME_AND_STATE = List.of(StanType.REAL, StanType.VECTOR);

  /** The initial state, the initial time and the output times. */
  private static final int PROBLEM_ARGUMENTS = 3;

  /** A method, with its two tolerances and its limit on steps unless the call gives them. */
  private record Solver(OdeMethod method, List<Double> defaults) {}

  private OdeCalls() {}

  static void addTo(Table table) {
    List<Double> loose = List.of(1e-6, 1e-6, 1e6);
    List<Double> tight = List.of(1e-10, 1e-10, 1e8);
    Solver rk45 = new Solver(RungeKutta.DORMAND_PRINCE, loose);
    Solver adams = new Solver(RungeKutta.DORMAND_PRINCE, tight);
    Solver bdf = new Solver(Radau.METHOD, tight);
    variadic(table, "ode_rk45", rk45);
    variadic(table, "ode_ckrk", new Solver(RungeKutta.CASH_KARP, loose));
    variadic(table, "ode_adams", adams);
    variadic(table, "ode_bdf", bdf);
    old(table, "integrate_ode_rk45", rk45);
    old(table, "integrate_ode_adams", adams);
    old(table, "integrate_ode_bdf", bdf);
    old(table, "integrate_ode", rk45);
    adjoint(table);
  }

  private static void variadic(Table table, String name, Solver solver) {
    for (boolean controlled : List.of(false, true)) {
      int rest = PROBLEM_ARGUMENTS + (controlled ? solver.defaults().size() : 0);
      table.addFunctional(
          (controlled ? name + "_tol" + PROBLEM + ", real, real, int" : name + PROBLEM)
              + ", ...): array[] vector",
          types -> Invocation.join(TIME_AND_STATE, types.subList(rest, types.size())),
          StanType.VECTOR,
          call ->
              solve(
                  call,
                  solver.method(),
                  call.controls(PROBLEM_ARGUMENTS, rest, solver.defaults()),
                  call.from(rest)));
    }
  }

  private static void old(Table table, String name, Solver solver) {
    List<StanType> fixed = List.of(REALS, REALS, StanType.INT.inArray(1));
    int end = PROBLEM_ARGUMENTS + fixed.size();
    for (String control : List.of("", ", real, real, real")) {
      table.addFunctional(
          name + OLD_PROBLEM + control + "): array[,] real",
          types -> Invocation.join(List.of(StanType.REAL, REALS), fixed),
          REALS,
          call ->
              solve(
                  call,
                  solver.method(),
                  call.controls(end, call.arguments().size(), solver.defaults()),
                  call.arguments().subList(PROBLEM_ARGUMENTS, end)));
    }
  }

  /** Forward sensitivities give the adjoint's gradient, so the backward controls have no use. */
  private static void adjoint(Table table) {
    String tolerances = ", real, vector, real, vector, real, real";
    int mostSteps = PROBLEM_ARGUMENTS + 6;
    int rest = mostSteps + 5;
    table.addFunctional(
        "ode_adjoint_tol_ctl"
            + PROBLEM
            + tolerances
            + ", int, int, int, int, int, ...): array[] vector",
        types -> Invocation.join(TIME_AND_STATE, types.subList(rest, types.size())),
        StanType.VECTOR,
        call -> {
          Value relative = call.reals(PROBLEM_ARGUMENTS).at();
          Value absolute = Reductions.min(call.trace(), call.reals(PROBLEM_ARGUMENTS + 1));
          List<Value> controls = List.of(relative, absolute, call.reals(mostSteps).at());
          return solve(call, Radau.METHOD, controls, call.from(rest));
        });
  }

  private static Tensor solve(
      Invocation call, OdeMethod method, List<Value> controls, List<Tensor> extras) {
    Function<List<Tensor>, Tensor> system = call.functionWith(extras);
    return new OdeSolver(call.name(), method, controls.get(0), controls.get(1), controls.get(2))
        .solve(
            call.trace(),
            (time, state) -> system.apply(List.of(call.scalar(time), state)),
            call.get(0),
            call.reals(1).at(),
            call.get(2));
  }
}
