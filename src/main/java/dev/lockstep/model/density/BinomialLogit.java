package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Logistic;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** The successes in a number of trials, by the log odds of each. */
final class BinomialLogit extends Univariate {
  BinomialLogit() {
    super(
        "binomial_logit",
        Argument.ints("variate", Domain.COUNT),
        Argument.ints("number of trials", Domain.COUNT),
        Argument.reals("log odds", Domain.FINITE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value trials = arguments.get(1);
    Value failures = code.sub(trials, successes);
    return List.of(
        code.apply(Logistic.LOG_TRIALS, arguments.get(2), successes, failures),
        code.apply(GammaFamily.LOG_CHOOSE, trials, successes));
  }

  @Override
  void checkTogether(Trace trace, List<Value> index, List<Value> arguments) {
    Binomial.requireEnoughTrials(trace, label(0), index, arguments);
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    Value failures = code.sub(arguments.get(1), arguments.get(0));
    return List.of(Counts.binomial(code, arguments.get(0), failures, arguments.get(2)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Binomial.tailByLogOdds(code, tail, x, parameters.get(0), parameters.get(1));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.binomial(
        code, parameters.get(0), code.apply(Logistic.INV_LOGIT, parameters.get(1)));
  }

  @Override
  Value highest(Builder code, List<Value> parameters) {
    return parameters.get(0);
  }
}
