package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** The successes among draws without replacement. */
final class Hypergeometric extends Univariate {
  Hypergeometric() {
    super(
        "hypergeometric",
        Argument.ints("variate", Domain.COUNT),
        Argument.ints("number of draws", Domain.COUNT),
        Argument.ints("number of successes", Domain.COUNT),
        Argument.ints("number of failures", Domain.COUNT));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value drawn = arguments.get(1);
    return List.of(
        code.apply(GammaFamily.LOG_CHOOSE, arguments.get(2), arguments.get(0)),
        code.apply(GammaFamily.LOG_CHOOSE, arguments.get(3), code.sub(drawn, arguments.get(0))),
        code.neg(
            code.apply(
                GammaFamily.LOG_CHOOSE, code.add(arguments.get(2), arguments.get(3)), drawn)));
  }

  @Override
  void checkParameters(Trace trace, List<Value> parameters) {
    Value population = trace.code().add(parameters.get(1), parameters.get(2));
    trace.requireElement(
        trace.code().le(parameters.get(0), population),
        label(1),
        List.of(),
        parameters.get(0),
        "at most the population, {}",
        population);
  }

  @Override
  void checkTogether(Trace trace, List<Value> index, List<Value> arguments) {
    Builder code = trace.code();
    Value x = arguments.get(0);
    Value low = lowest(code, arguments.subList(1, 4));
    Value high = highest(code, arguments.subList(1, 4));
    trace.requireElement(
        code.and(code.le(low, x), code.le(x, high)),
        label(0),
        index,
        x,
        "between {} and {}",
        low,
        high);
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    Value successes = arguments.get(0);
    Value failures = code.sub(arguments.get(1), successes);
    Value successesLeft = code.sub(arguments.get(2), successes);
    Value failuresLeft = code.sub(arguments.get(3), failures);
    return List.of(
        SaddlePoint.table(code, successes, failures, successesLeft, failuresLeft),
        code.add(
            Counts.chooseRest(code, successes, successesLeft),
            Counts.chooseRest(code, failures, failuresLeft)),
        code.neg(Counts.chooseRest(code, arguments.get(1), code.add(successesLeft, failuresLeft))));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return summedTail(code, tail, x, parameters);
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    Value drawn = parameters.get(0);
    Value successes = parameters.get(1);
    Value population = code.add(successes, parameters.get(2));
    Value share = code.div(successes, code.max(population, Constant.real(1)));
    Value mean = code.mul(drawn, share);
    Value correction =
        code.div(code.sub(population, drawn), code.max(code.add(population, -1), Constant.real(1)));
    Value mode =
        code.div(code.mul(code.add(drawn, 1), code.add(successes, 1)), code.add(population, 2));
    Value low = lowest(code, parameters);
    Value high = highest(code, parameters);
    return Variates.count(
        code,
        mean,
        code.mul(code.mul(mean, code.sub(1, share)), correction),
        code.min(code.max(code.apply(Op.FLOOR, mode), low), high),
        high,
        k ->
            code.select(
                code.le(low, k),
                logMass(code, withVariate(k, parameters)),
                Double.NEGATIVE_INFINITY));
  }

  @Override
  Value lowest(Builder code, List<Value> parameters) {
    return code.max(code.sub(parameters.get(0), parameters.get(2)), Constant.real(0));
  }

  @Override
  Value highest(Builder code, List<Value> parameters) {
    return code.min(parameters.get(0), parameters.get(1));
  }
}
