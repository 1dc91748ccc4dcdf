package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.solver.Integrator;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Function;

/** The integrators of one variable. */
final class IntegralCalls {
  private static final String LIMITS = "(function, real, real";
  private static final List<StanType> POINT = List.of(StanType.REAL, StanType.REAL);
  private static final List<StanType> OLD_EXTRAS =
      List.of(StanType.REAL.inArray(1), StanType.REAL.inArray(1), StanType.INT.inArray(1));

  /** The relative and the absolute tolerance, and the limit on refinements. */
  private static final List<Double> DEFAULTS = List.of(0x1p-26, 0.0, 15.0);

  private IntegralCalls() {}

  static void addTo(Table table) {
    int end = POINT.size() + OLD_EXTRAS.size();
    for (String control : List.of("", ", real")) {
      table.addFunctional(
          "integrate_1d"
              + LIMITS
              + ", array[] real, array[] real, array[] int"
              + control
              + "): real",
          types -> Invocation.join(POINT, OLD_EXTRAS),
          StanType.REAL,
          call ->
              integrate(
                  call,
                  call.controls(end, call.arguments().size(), DEFAULTS),
                  call.arguments().subList(POINT.size(), end)));
    }
    for (boolean controlled : List.of(false, true)) {
      int rest = POINT.size() + (controlled ? DEFAULTS.size() : 0);
      table.addFunctional(
          "integrate_1d_double_exponential"
              + (controlled ? "_tol" + LIMITS + ", real, real, int" : LIMITS)
              + ", ...): real",
          types -> Invocation.join(POINT, types.subList(rest, types.size())),
          StanType.REAL,
          call -> integrate(call, call.controls(POINT.size(), rest, DEFAULTS), call.from(rest)));
    }
  }

  private static Tensor integrate(Invocation call, List<Value> controls, List<Tensor> extras) {
    Function<List<Tensor>, Tensor> integrand = call.functionWith(extras);
    return call.scalar(
        new Integrator(call.name(), controls.get(0), controls.get(1), controls.get(2))
            .integrate(
                call.trace(),
                (x, complement) ->
                    integrand.apply(List.of(call.scalar(x), call.scalar(complement))).at(),
                call.reals(0).at(),
                call.reals(1).at()));
  }
}
