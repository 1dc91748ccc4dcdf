package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.Logistic;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The beta distribution, by its two shapes. */
final class Beta extends Univariate {
  Beta() {
    super(
        "beta",
        Argument.reals("variate", Domain.PROBABILITY),
        Argument.reals("first shape", Domain.POSITIVE),
        Argument.reals("second shape", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value x = arguments.get(0);
    Value a = arguments.get(1);
    Value b = arguments.get(2);
    return List.of(
        code.apply(SaddlePoint.BETA, x, a, b),
        code.apply(SaddlePoint.GAMMA_REST, code.add(a, b)),
        code.neg(code.apply(SaddlePoint.GAMMA_REST, a)),
        code.neg(code.apply(SaddlePoint.GAMMA_REST, b)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logBeta(
        code, tail, parameters.get(0), parameters.get(1), code.apply(Logistic.LOGIT, x));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.beta(code, parameters.get(0), parameters.get(1));
  }
}
