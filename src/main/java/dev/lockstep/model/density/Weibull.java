package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The Weibull distribution, by shape and scale. */
final class Weibull extends Univariate {
  Weibull() {
    super(
        "weibull",
        Argument.reals("variate", Domain.NON_NEGATIVE),
        Argument.reals("shape", Domain.POSITIVE),
        Argument.reals("scale", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value x = arguments.get(0);
    Value shape = arguments.get(1);
    Value scale = arguments.get(2);
    // The logarithms are subtracted before a large shape can magnify their rounding.
    Value power = code.mul(code.add(shape, -1), code.sub(code.log(x), code.log(scale)));
    return List.of(
        code.select(
            code.gt(x, 0),
            code.sub(power, code.exp(logPower(code, x, shape, scale))),
            code.apply(LogSpace.LMULTIPLY, code.add(shape, -1), Constant.real(0))),
        code.sub(code.log(shape), code.log(scale)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return tail.fromLogHazard(
        code, Tail.UPPER, logPower(code, x, parameters.get(0), parameters.get(1)));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return root(code, code.log(Variates.exponential(code)), parameters.get(0), parameters.get(1));
  }

  /** The log of {@code (x / scale)^shape}. */
  static Value logPower(Builder code, Value x, Value shape, Value scale) {
    return code.mul(shape, code.sub(code.log(x), code.log(scale)));
  }

  /** The inverse of {@link #logPower}. */
  static Value root(Builder code, Value logPower, Value shape, Value scale) {
    return code.mul(scale, code.exp(code.div(logPower, shape)));
  }
}
