package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The Pareto distribution, by its minimum and shape. */
final class Pareto extends Univariate {
  Pareto() {
    super(
        "pareto",
        Argument.reals("variate", Domain.NUMBER),
        Argument.reals("minimum", Domain.POSITIVE),
        Argument.reals("shape", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value x = arguments.get(0);
    Value minimum = arguments.get(1);
    Value shape = arguments.get(2);
    Value kernel = code.mul(code.sub(-1, shape), code.sub(code.log(x), code.log(minimum)));
    return List.of(
        code.select(code.le(minimum, x), kernel, Double.NEGATIVE_INFINITY),
        code.sub(code.log(shape), code.log(minimum)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return ParetoType2.tailOf(
        code,
        tail,
        LocationScale.standardised(code, x, parameters.get(0), parameters.get(0)),
        parameters.get(1));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Weibull.root(code, Variates.exponential(code), parameters.get(1), parameters.get(0));
  }

  @Override
  Value lowest(Builder code, List<Value> parameters) {
    return parameters.get(0);
  }
}
