package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The Poisson distribution, by the logarithm of its rate. */
final class PoissonLog extends Univariate {
  PoissonLog() {
    super(
        "poisson_log",
        Argument.ints("variate", Domain.COUNT),
        Argument.reals("log rate", Domain.BELOW_INFINITY));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value count = arguments.get(0);
    Value logRate = arguments.get(1);
    // A count of 0 is certain at a log rate of negative infinity.
    Value events = code.select(code.gt(count, 0), code.mul(count, logRate), 0);
    return List.of(
        events,
        code.neg(code.exp(logRate)),
        code.neg(code.apply(GammaFamily.LOG_GAMMA, code.add(count, 1))));
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    return List.of(
        Counts.poisson(code, arguments.get(0), code.exp(arguments.get(1)), arguments.get(1)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logGamma(code, tail.opposite(), code.add(x, 1), code.exp(parameters.get(0)));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.poisson(code, code.exp(parameters.get(0)));
  }
}
