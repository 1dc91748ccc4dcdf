package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Gaussian;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.UnaryOperator;

/** The normal distribution, by mean and standard deviation. */
final class Normal extends LocationScale {
  /** The log of the standard normal density at zero. */
  static final double LOG_PEAK = Gaussian.LOG_PEAK;

  Normal() {
    super("normal", LOG_PEAK);
  }

  @Override
  Value kernel(Builder code, Value z) {
    return code.mul(code.square(z), -0.5);
  }

  @Override
  Value standardTail(Builder code, Tail tail, Value z) {
    return code.apply(Gaussian.LOG_CDF, tail.mirror(code, z));
  }

  /** By symmetry, two tails do for both sides. Regressions truncate once for each row. */
  @Override
  Interval interval(Trace trace, Value low, Value high, List<Value> parameters) {
    Builder code = trace.code();
    // An infinite end has no slope, which must not become 0 times infinity.
    UnaryOperator<Value> standard =
        x -> {
          checkPoint(trace, List.of(), x);
          return code.select(
              code.isFinite(x), standardised(code, x, parameters.get(0), parameters.get(1)), x);
        };
    Value from = standard.apply(low);
    Value to = standard.apply(high);
    Value isUpper = code.gt(from, 0);
    return new Interval(
        code.apply(Gaussian.LOG_CDF, code.select(isUpper, code.neg(from), to)),
        code.apply(Gaussian.LOG_CDF, code.select(isUpper, code.neg(to), from)));
  }

  @Override
  Value standardVariate(Builder code) {
    return Variates.normal(code);
  }
}
