package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The gamma distribution, by shape and rate. */
final class Gamma extends Univariate {
  Gamma() {
    super(
        "gamma",
        Argument.reals("variate", Domain.NON_NEGATIVE),
        Argument.reals("shape", Domain.POSITIVE),
        Argument.reals("rate", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    return List.of(
        code.apply(SaddlePoint.GAMMA, arguments.get(0), arguments.get(1), arguments.get(2)),
        code.neg(code.apply(SaddlePoint.GAMMA_REST, arguments.get(1))));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logGamma(code, tail, parameters.get(0), code.mul(x, parameters.get(1)));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return code.div(Variates.gamma(code, parameters.get(0)), parameters.get(1));
  }
}
