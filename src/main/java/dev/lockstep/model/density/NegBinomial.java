package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Incomplete;
import dev.lockstep.model.function.Logistic;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/**
 * The negative binomial distribution, by its shape and the log of its mean over that shape. This
 * form tends smoothly to the Poisson as the shape grows, and Stan's three are converted to it.
 */
final class NegBinomial extends Univariate {
  private static final Argument PRECISION = Argument.reals("precision", Domain.POSITIVE);

  private NegBinomial() {
    super(
        "negative binomial",
        Argument.ints("variate", Domain.COUNT),
        PRECISION,
        Argument.reals("log odds", Domain.FINITE));
  }

  static Univariate byShape() {
    return new Reparameterised(
        "neg_binomial",
        new NegBinomial(),
        (code, x) -> List.of(x.get(0), code.neg(code.log(x.get(1)))),
        Argument.reals("shape", Domain.POSITIVE),
        Argument.reals("inverse scale", Domain.POSITIVE));
  }

  static Univariate byMean() {
    return new Reparameterised(
        "neg_binomial_2",
        new NegBinomial(),
        (code, x) -> List.of(x.get(1), code.sub(code.log(x.get(0)), code.log(x.get(1)))),
        Argument.reals("mean", Domain.POSITIVE),
        PRECISION);
  }

  static Univariate byLogMean() {
    return new Reparameterised(
        "neg_binomial_2_log",
        new NegBinomial(),
        (code, x) -> List.of(x.get(1), code.sub(x.get(0), code.log(x.get(1)))),
        Argument.reals("log mean", Domain.FINITE),
        PRECISION);
  }

  /**
   * The log of {@code gamma(count + shape) / (gamma(shape) count!)}, whichever of them is large.
   */
  private static Value logOrderings(Builder code, Value count, Value shape) {
    Value beta = code.apply(GammaFamily.LOG_BETA, shape, code.add(count, 1));
    return code.select(
        code.gt(count, 0), code.neg(code.add(beta, code.log(code.add(count, shape)))), 0);
  }

  /** One draw, as a Poisson count whose rate is gamma. */
  static Value mixture(Builder code, Value shape, Value logOdds) {
    return Variates.poisson(code, code.exp(code.add(Variates.logGamma(code, shape), logOdds)));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value count = arguments.get(0);
    Value shape = arguments.get(1);
    return List.of(
        code.apply(Logistic.LOG_TRIALS, arguments.get(2), count, shape),
        logOrderings(code, count, shape));
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    Value count = arguments.get(0);
    Value shape = arguments.get(1);
    return List.of(
        Counts.binomial(code, count, shape, arguments.get(2)),
        code.sub(code.log(shape), code.log(code.add(count, shape))));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return Incomplete.logBeta(
        code, tail, parameters.get(0), code.add(x, 1), code.neg(parameters.get(1)));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return mixture(code, parameters.get(0), parameters.get(1));
  }
}
