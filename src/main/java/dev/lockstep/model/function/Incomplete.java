package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.stream.Stream;

/**
 * The logarithms of the regularised incomplete gamma and beta functions. Each works out the tail on
 * the near side of the mean as a kernel over a continued fraction, and the other as its complement.
 * Near the mean of huge shapes, where the fraction is slow, they are {@link NearlyNormal}.
 */
public final class Incomplete {
  private static final Value ONE = Constant.real(1);

  private Incomplete() {}

  /** The log of a tail at {@code x} of the gamma distribution with a rate of 1. */
  public static Value logGamma(Builder code, Tail tail, Value givenShape, Value x) {
    SmallShape small = SmallShape.of(code, givenShape, ONE);
    Value shape = small.raised();
    Jet a = Jet.variable(code, shape, 0, 1);
    Value surplus = code.sub(x, shape);
    Value isNormal = NearlyNormal.holds(code, shape, surplus);
    // NaN ends the fraction at once.
    Value z = code.select(isNormal, Constant.real(Double.NaN), Tangent.held(code, x));
    Value isLower = code.lt(z, code.add(a.value(), 1));
    Jet gap = a.plus(code.sub(1, z));
    Jet fraction =
        ContinuedFraction.evaluate(
            Jet.select(
                isLower,
                a.times(a.plus(ONE).reciprocal()).times(gap),
                a.negate().plus(code.add(z, 1))),
            m -> {
              Value twice = code.mul(m, 2);
              ContinuedFraction.Term lower = lowerTerm(a, m, a.flat(z), a.flat(z), gap.plus(twice));
              Jet upperAbove = a.plus(code.neg(m)).times(m);
              Jet upperBelow = a.negate().plus(z).plus(code.add(twice, 1));
              return new ContinuedFraction.Term(
                  Jet.select(isLower, lower.above(), upperAbove),
                  Jet.select(isLower, lower.below(), upperBelow));
            });
    Value f = fraction.value();
    Value log = code.sub(logGammaKernel(code, a.value(), z), code.log(f));
    Value byKernel = code.sub(code.log(z), code.apply(GammaFamily.DIGAMMA, a.value()));
    Value byShape = code.sub(byKernel, code.div(fraction.slope(0), f));
    Value near =
        code.apply(
            Tangent.WITH_SLOPES,
            code.select(code.eq(z, Double.POSITIVE_INFINITY), code.neg(z), notPositive(code, log)),
            shape,
            byShape,
            x,
            code.div(code.select(isLower, f, code.neg(f)), z));
    return code.select(
        isNormal,
        NearlyNormal.logTail(code, tail, surplus, code.div(1, shape), Constant.real(0)),
        tail.from(code, isLower, small.restore(near, byShape, isLower)));
  }

  /**
   * The log of a tail of the beta distribution. The point is given by its log odds, which keep
   * their precision at both ends.
   */
  public static Value logBeta(
      Builder code, Tail tail, Value givenFirst, Value givenSecond, Value logOdds) {
    SmallShape smallFirst = SmallShape.of(code, givenFirst, givenSecond);
    SmallShape smallSecond = SmallShape.of(code, givenSecond, givenFirst);
    Value first = smallFirst.raised();
    Value second = smallSecond.raised();
    Jet p = Jet.variable(code, first, 0, 2);
    Jet q = Jet.variable(code, second, 1, 2);
    Value surplus = SaddlePoint.surplusOfTrials(code, first, second, logOdds);
    Value isNormal =
        code.and(
            NearlyNormal.holds(code, first, surplus), NearlyNormal.holds(code, second, surplus));
    Value given = code.select(isNormal, Constant.real(Double.NaN), Tangent.held(code, logOdds));
    Value isLower =
        code.lt(given, code.log(code.div(code.add(p.value(), 1), code.add(q.value(), 1))));
    Jet a = Jet.select(isLower, p, q);
    Jet b = Jet.select(isLower, q, p);
    Value odds = code.select(isLower, given, code.neg(given));
    Value x = code.apply(Logistic.INV_LOGIT, odds);
    Value y = code.apply(Logistic.INV_LOGIT, code.neg(odds));
    Jet gap = a.times(y).minus(b.times(x)).plus(ONE);
    Jet fraction =
        ContinuedFraction.evaluate(
            a.times(a.plus(ONE).reciprocal()).times(gap),
            m ->
                lowerTerm(
                    a,
                    m,
                    b.plus(code.neg(m)).times(x),
                    a.plus(b).plus(code.add(m, -1)).times(x),
                    gap.plus(code.mul(m, code.add(y, 1)))));
    Value f = fraction.value();
    Value logPoint = code.apply(Logistic.LOG_INV_LOGIT, given);
    Value logRest = code.apply(Logistic.LOG_INV_LOGIT, code.neg(given));
    Value kernel = logBetaKernel(code, p.value(), q.value(), given);
    Value byFirst =
        code.sub(
            code.add(logPoint, GammaFamily.digammaRise(code, p.value(), q.value())),
            code.div(fraction.slope(0), f));
    Value bySecond =
        code.sub(
            code.add(logRest, GammaFamily.digammaRise(code, q.value(), p.value())),
            code.div(fraction.slope(1), f));
    Value near =
        code.apply(
            Tangent.WITH_SLOPES,
            notPositive(code, code.sub(kernel, code.log(f))),
            first,
            byFirst,
            second,
            bySecond,
            logOdds,
            code.select(isLower, f, code.neg(f)));
    return code.select(
        isNormal,
        NearlyNormal.logTail(code, tail, surplus, code.div(1, first), code.div(1, second)),
        tail.from(
            code,
            isLower,
            smallSecond.restore(
                smallFirst.restore(near, byFirst, isLower), bySecond, code.not(isLower))));
  }

  /** Stan's {@code gamma_p} and {@code gamma_q}. */
  static Value gamma(Builder code, Tail tail, Value shape, Value x) {
    return code.select(code.gt(shape, 0), code.exp(logGamma(code, tail, shape, x)), Double.NaN);
  }

  /** Stan's {@code inc_beta}. */
  static Value beta(Builder code, Value a, Value b, Value x) {
    Value log = logBeta(code, Tail.LOWER, a, b, code.apply(Logistic.LOGIT, x));
    return code.select(code.and(code.gt(a, 0), code.gt(b, 0)), code.exp(log), Double.NaN);
  }

  /**
   * The inverse of {@link #beta}. The log of a tail is concave in the log odds, so Newton's method
   * closes in from one side. Its last step is the one that is differentiated.
   */
  static Value inverseBeta(Builder code, Value first, Value second, Value chance) {
    Value isLower = code.lt(chance, 0.5);
    Value a = code.select(isLower, first, second);
    Value b = code.select(isLower, second, first);
    Value target = code.log(code.select(isLower, chance, code.sub(1, chance)));
    List<Value> held = Stream.of(a, b, target).map(x -> Tangent.held(code, x)).toList();
    Buffer odds = code.accumulator("odds");
    Buffer unsettled = code.accumulator("unsettled");
    code.store(odds, 0, code.log(code.div(held.get(0), held.get(1))));
    code.loopUntil(
        Constant.integer(200),
        counter -> {
          Value from = code.load(odds, 0);
          Value step = newtonStep(code, held.get(0), held.get(1), held.get(2), from);
          Value moves = code.lt(code.mul(code.add(code.abs(from), 1), 1e-11), code.abs(step));
          code.store(odds, 0, code.add(from, step));
          code.store(unsettled, 0, code.toReal(moves));
          return code.not(moves);
        });
    Value settled = code.eq(code.load(unsettled, 0), 0);
    Value last = code.select(settled, code.load(odds, 0), Double.NaN);
    Value close = Tangent.held(code, Limit.mark(code, last, code.not(settled)));
    Value root = code.add(close, newtonStep(code, a, b, target, close));
    Value x = code.apply(Logistic.INV_LOGIT, code.select(isLower, root, code.neg(root)));
    Value isEnd = code.or(code.eq(chance, 0), code.eq(chance, 1));
    return code.select(
        code.and(code.gt(a, 0), code.gt(b, 0)), code.select(isEnd, chance, x), Double.NaN);
  }

  private static Value newtonStep(Builder code, Value a, Value b, Value target, Value logOdds) {
    Value log = logBeta(code, Tail.LOWER, a, b, logOdds);
    Value run = code.exp(code.sub(log, logBetaKernel(code, a, b, logOdds)));
    return code.mul(code.sub(target, log), Tangent.held(code, run));
  }

  /** The log density of the log odds. */
  private static Value logBetaKernel(Builder code, Value a, Value b, Value logOdds) {
    return code.sub(SaddlePoint.trials(code, a, b, logOdds), SaddlePoint.betaRest(code, a, b));
  }

  /**
   * A term of the beta's fraction in the form of DiDonato and Morris (1992), given {@code (b - m)
   * x} and {@code (a + b + m - 1) x}. As b grows, both become the gamma's argument.
   */
  private static ContinuedFraction.Term lowerTerm(
      Jet a, Value m, Jet falling, Jet rising, Jet gap) {
    Builder code = a.code();
    Value twice = code.mul(m, 2);
    Jet inverse = a.plus(code.add(twice, -1)).reciprocal();
    Jet shared = falling.times(inverse).times(m);
    Jet weight = a.plus(m).times(a.plus(code.add(twice, 1)).reciprocal());
    return new ContinuedFraction.Term(
        a.plus(code.add(m, -1)).times(inverse).times(shared).times(rising),
        shared.plus(m).plus(weight.times(gap)));
  }

  /** The log of {@code x^a exp(-x) / gamma(a)}. */
  private static Value logGammaKernel(Builder code, Value a, Value x) {
    return code.sub(
        code.apply(SaddlePoint.EXPONENT, a, code.log(x), code.sub(x, a)),
        code.apply(SaddlePoint.GAMMA_REST, a));
  }

  /** Rounding can lift the log of a tail that is all but 1 above zero. */
  private static Value notPositive(Builder code, Value log) {
    return code.min(log, Constant.real(0));
  }
}
