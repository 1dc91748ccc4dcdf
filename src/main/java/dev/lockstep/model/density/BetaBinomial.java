package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** The successes in a number of trials whose shared chance is beta. */
final class BetaBinomial extends Univariate {
  BetaBinomial() {
    super(
        "beta_binomial",
        Argument.ints("variate", Domain.COUNT),
        Argument.ints("number of trials", Domain.COUNT),
        Argument.reals("first shape", Domain.POSITIVE),
        Argument.reals("second shape", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value trials = arguments.get(1);
    Value a = arguments.get(2);
    Value b = arguments.get(3);
    return List.of(
        code.apply(GammaFamily.LOG_RISING, a, successes),
        code.apply(GammaFamily.LOG_RISING, b, code.sub(trials, successes)),
        code.neg(code.apply(GammaFamily.LOG_RISING, code.add(a, b), trials)),
        code.apply(GammaFamily.LOG_CHOOSE, trials, successes));
  }

  @Override
  void checkTogether(Trace trace, List<Value> index, List<Value> arguments) {
    Binomial.requireEnoughTrials(trace, label(0), index, arguments);
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value failures = code.sub(arguments.get(1), successes);
    Value a = arguments.get(2);
    Value b = arguments.get(3);
    return List.of(
        SaddlePoint.table(code, successes, failures, a, b),
        Counts.chooseRest(code, successes, failures),
        code.sub(
            SaddlePoint.betaRest(code, code.add(a, successes), code.add(b, failures)),
            SaddlePoint.betaRest(code, a, b)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return summedTail(code, tail, x, parameters);
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.binomial(
        code, parameters.get(0), Variates.beta(code, parameters.get(1), parameters.get(2)));
  }

  @Override
  Value highest(Builder code, List<Value> parameters) {
    return parameters.get(0);
  }
}
