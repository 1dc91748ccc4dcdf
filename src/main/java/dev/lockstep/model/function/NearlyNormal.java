package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;

/**
 * The tails of the beta distribution near the mean of huge shapes, as normal tails at the signed
 * root of the deviance plus a term for the skewness. The gamma's second shape is infinite.
 */
final class NearlyNormal {
  /** The error is about {@code (1 + z^2) / (36 shape)}, relative to the tail at z deviations. */
  private static final double LEAST_SHAPE = 1e10;

  /** Further from the mean than this share of it, a continued fraction needs few terms. */
  private static final double REACH = 1e-4;

  private NearlyNormal() {}

  static Value holds(Builder code, Value shape, Value surplus) {
    return code.and(
        code.ge(shape, LEAST_SHAPE), code.lt(code.abs(surplus), code.mul(shape, REACH)));
  }

  /**
   * Takes the {@link SaddlePoint} surplus of the first shape, and the reciprocals of the shapes.
   */
  static Value logTail(Builder code, Tail tail, Value surplus, Value first, Value second) {
    Value bends =
        code.add(
            code.mul(first, SaddlePoint.bendRatio(code, code.mul(surplus, first))),
            code.mul(second, SaddlePoint.bendRatio(code, code.neg(code.mul(surplus, second)))));
    Value root = code.mul(surplus, code.sqrt(code.mul(bends, -2)));
    Value skew = code.div(code.sub(first, second), code.mul(code.sqrt(code.add(first, second)), 3));
    return code.apply(Gaussian.LOG_CDF, tail.mirror(code, code.add(root, skew)));
  }
}
