package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Gaussian;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Logistic;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.trace.Tensor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The elementary random numbers that generators are made from. Arguments and results are reals, and
 * the caller checks the arguments. Time is bounded whatever they are.
 */
public final class Variates {
  /** Each try succeeds with a chance above 0.2, so all fail with one below 10^-38. */
  private static final int MOST_TRIES = 400;

  /** A proposal, and whether to turn it down. A test that meets NaN must not. */
  record Candidate(Value value, Value rejected) {}

  private Variates() {}

  /** Standard normal, by inversion. */
  public static Value normal(Builder code) {
    return Gaussian.quantileOfUniform(code, code.uniform());
  }

  /** Exponential with a rate of 1. */
  public static Value exponential(Builder code) {
    return code.neg(code.log(code.uniform()));
  }

  /** Gamma with a rate of 1. */
  public static Value gamma(Builder code, Value shape) {
    return code.mul(raisedGamma(code, shape), code.exp(logShrinkage(code, shape)));
  }

  /** The log of a gamma variate, which stays finite where a small shape makes that underflow. */
  public static Value logGamma(Builder code, Value shape) {
    return code.add(code.log(raisedGamma(code, shape)), logShrinkage(code, shape));
  }

  public static Value chiSquare(Builder code, Value freedom) {
    return code.mul(gamma(code, code.mul(freedom, 0.5)), 2);
  }

  public static Value beta(Builder code, Value a, Value b) {
    return code.apply(Logistic.INV_LOGIT, logBetaOdds(code, a, b));
  }

  /** The log odds of a beta variate. */
  static Value logBetaOdds(Builder code, Value a, Value b) {
    return code.sub(logGamma(code, a), logGamma(code, b));
  }

  /** 1 with the given chance, and otherwise 0. */
  public static Value bernoulli(Builder code, Value chance) {
    return code.toReal(code.lt(code.uniform(), chance));
  }

  public static Value poisson(Builder code, Value rate) {
    return count(
        code,
        rate,
        rate,
        code.apply(Op.FLOOR, rate),
        Constant.real(Double.POSITIVE_INFINITY),
        k -> code.sub(code.apply(LogSpace.LMULTIPLY, k, rate), logFactorial(code, k)));
  }

  public static Value binomial(Builder code, Value trials, Value chance) {
    Value mean = code.mul(trials, chance);
    return count(
        code,
        mean,
        code.mul(mean, code.sub(1, chance)),
        code.min(code.apply(Op.FLOOR, code.add(mean, chance)), trials),
        trials,
        k -> {
          Value rest = code.sub(trials, k);
          return code.add(
              code.sub(code.apply(LogSpace.LMULTIPLY, k, chance), logFactorial(code, k)),
              code.sub(code.apply(LogSpace.LMULTIPLY_1M, rest, chance), logFactorial(code, rest)));
        });
  }

  /**
   * An integer index, from 0, with a chance in proportion to its weight. One whose weight is zero
   * is never drawn.
   */
  public static Value categorical(Tensor weights) {
    Builder code = weights.code();
    Tensor stored = weights.reusable();
    Value threshold = code.mul(code.uniform(), Reductions.sum(stored));
    Buffer before = code.accumulator("before");
    Buffer chosen = code.declare("chosen", Type.INT, 1, Constant.integer(0));
    code.loop(
        stored.size(0),
        k -> {
          Value passed = code.load(before, 0);
          Value reached = code.and(code.le(passed, threshold), code.gt(stored.at(k), 0));
          code.store(chosen, 0, code.select(reached, k, code.load(chosen, 0)));
          code.store(before, 0, code.add(passed, stored.at(k)));
        });
    return code.load(chosen, 0);
  }

  /**
   * Stadlober's (1990) ratio of uniforms, whose one hat covers the Poisson, binomial and
   * hypergeometric distributions at any size.
   *
   * @param logMass the log of the mass, up to a constant, from 0 to {@code highest}
   */
  static Value count(
      Builder code,
      Value mean,
      Value variance,
      Value mode,
      Value highest,
      UnaryOperator<Value> logMass) {
    Value width =
        code.add(
            code.sqrt(code.mul(code.add(variance, 0.5), 8 / Math.E)),
            3 - 2 * Math.sqrt(3 / Math.E));
    Value peak = logMass.apply(mode);
    return firstAccepted(
        code,
        () -> {
          Value u = code.uniform();
          Value offset = code.div(code.mul(width, code.add(code.uniform(), -0.5)), u);
          Value k = code.apply(Op.FLOOR, code.add(code.add(mean, 0.5), offset));
          Value outside = code.or(code.lt(k, 0), code.lt(highest, k));
          Value above = code.lt(code.sub(logMass.apply(k), peak), code.mul(code.log(u), 2));
          return new Candidate(k, code.or(outside, above));
        });
  }

  /** The first proposal that is not rejected, or NaN if the tries run out. */
  static Value firstAccepted(Builder code, Supplier<Candidate> propose) {
    Buffer result = code.accumulator("variate");
    code.loopUntil(
        Constant.integer(MOST_TRIES),
        attempt -> {
          Candidate candidate = propose.get();
          Value accepted = code.not(candidate.rejected());
          code.store(result, 0, code.select(accepted, candidate.value(), Double.NaN));
          return accepted;
        });
    return code.load(result, 0);
  }

  static Value logFactorial(Builder code, Value n) {
    return code.apply(GammaFamily.LOG_GAMMA, code.add(n, 1));
  }

  /** Marsaglia and Tsang's (2000) method, with a shape below 1 raised by 1. */
  private static Value raisedGamma(Builder code, Value shape) {
    Value d = code.add(code.select(code.lt(shape, 1), code.add(shape, 1), shape), -1.0 / 3);
    Value c = code.div(1.0 / 3, code.sqrt(d));
    return firstAccepted(
        code,
        () -> {
          Value z = normal(code);
          Value t = code.mul(c, z);
          Value root = code.add(t, 1);
          // The log of the cube of 1 + t, less its excess over 1, kept accurate for a small t.
          Value bend =
              code.sub(
                  code.mul(code.sub(code.log1p(t), t), 3),
                  code.mul(code.square(t), code.add(t, 3)));
          Value logChance = code.add(code.mul(code.square(z), 0.5), code.mul(d, bend));
          return new Candidate(
              code.mul(d, code.mul(root, code.square(root))),
              code.or(code.le(root, 0), code.lt(logChance, code.log(code.uniform()))));
        });
  }

  /** The log of the factor that undoes the raising of a shape. */
  private static Value logShrinkage(Builder code, Value shape) {
    return code.select(code.lt(shape, 1), code.div(code.log(code.uniform()), shape), 0);
  }
}
