package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Logistic;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** The successes in a number of trials, by the chance of each. */
final class Binomial extends Univariate {
  Binomial() {
    super(
        "binomial",
        Argument.ints("variate", Domain.COUNT),
        Argument.ints("number of trials", Domain.COUNT),
        Argument.reals("probability", Domain.PROBABILITY));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value trials = arguments.get(1);
    Value chance = arguments.get(2);
    return List.of(
        code.apply(LogSpace.LMULTIPLY, successes, chance),
        code.apply(LogSpace.LMULTIPLY_1M, code.sub(trials, successes), chance),
        code.apply(GammaFamily.LOG_CHOOSE, trials, successes));
  }

  @Override
  void checkTogether(Trace trace, List<Value> index, List<Value> arguments) {
    requireEnoughTrials(trace, label(0), index, arguments);
  }

  static void requireEnoughTrials(
      Trace trace, String name, List<Value> index, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value trials = arguments.get(1);
    trace.requireElement(
        trace.code().le(successes, trials),
        name,
        index,
        successes,
        "at most the number of trials, {}",
        trials);
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    Value failures = code.sub(arguments.get(1), arguments.get(0));
    return List.of(
        Counts.binomial(
            code, arguments.get(0), failures, code.apply(Logistic.LOGIT, arguments.get(2))));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return tailByLogOdds(
        code, tail, x, parameters.get(0), code.apply(Logistic.LOGIT, parameters.get(1)));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return Variates.binomial(code, parameters.get(0), parameters.get(1));
  }

  @Override
  Value highest(Builder code, List<Value> parameters) {
    return parameters.get(0);
  }

  static Value tailByLogOdds(Builder code, Tail tail, Value x, Value trials, Value logOdds) {
    return Incomplete.logBeta(code, tail.opposite(), code.add(x, 1), code.sub(trials, x), logOdds);
  }
}
