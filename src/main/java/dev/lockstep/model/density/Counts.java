package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.SaddlePoint;

/** The log masses of counts in {@link SaddlePoint} form, which keeps its digits at any size. */
final class Counts {
  private Counts() {}

  static Value poisson(Builder code, Value count, Value rate, Value logRate) {
    return code.sub(
        code.apply(SaddlePoint.EXPONENT, count, logRate, code.sub(rate, count)),
        SaddlePoint.factorialRest(code, count));
  }

  /** The binomial's, of counts that need not be whole. */
  static Value binomial(Builder code, Value successes, Value failures, Value logOdds) {
    return code.add(
        SaddlePoint.trials(code, successes, failures, logOdds),
        chooseRest(code, successes, failures));
  }

  /** What is left of the log binomial coefficient of two counts without {@code n log n - n}. */
  static Value chooseRest(Builder code, Value first, Value second) {
    return code.sub(
        SaddlePoint.factorialRest(code, code.add(first, second)),
        code.add(SaddlePoint.factorialRest(code, first), SaddlePoint.factorialRest(code, second)));
  }
}
