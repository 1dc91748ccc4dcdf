package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The distribution whose reciprocal is gamma, by shape and scale. */
final class InvGamma extends Univariate {
  InvGamma() {
    super(
        "inv_gamma",
        Argument.reals("variate", Domain.NUMBER),
        Argument.reals("shape", Domain.POSITIVE),
        Argument.reals("scale", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value x = arguments.get(0);
    Value shape = arguments.get(1);
    Value scale = arguments.get(2);
    Value log = code.log(x);
    Value surplus = code.sub(code.mul(scale, code.div(1, x)), shape);
    Value kernel =
        code.sub(
            code.apply(SaddlePoint.EXPONENT, shape, code.sub(code.log(scale), log), surplus), log);
    return List.of(
        code.select(code.gt(x, 0), kernel, Double.NEGATIVE_INFINITY),
        code.neg(code.apply(SaddlePoint.GAMMA_REST, shape)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logGamma(
        code, tail.opposite(), parameters.get(0), code.div(parameters.get(1), x));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return code.div(parameters.get(1), Variates.gamma(code, parameters.get(0)));
  }

  @Override
  Value lowest(Builder code, List<Value> parameters) {
    return Constant.real(0);
  }
}
