package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The Poisson distribution, by rate. */
final class Poisson extends Univariate {
  Poisson() {
    super(
        "poisson",
        Argument.ints("variate", Domain.COUNT),
        Argument.reals("rate", Domain.NON_NEGATIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value count = arguments.get(0);
    Value rate = arguments.get(1);
    return List.of(
        code.apply(LogSpace.LMULTIPLY, count, rate),
        code.neg(rate),
        code.neg(code.apply(GammaFamily.LOG_GAMMA, code.add(count, 1))));
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    return List.of(
        Counts.poisson(code, arguments.get(0), arguments.get(1), code.log(arguments.get(1))));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logGamma(code, tail.opposite(), code.add(x, 1), parameters.get(0));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.poisson(code, parameters.get(0));
  }
}
