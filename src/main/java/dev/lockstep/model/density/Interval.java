package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Elementary;

/**
 * An interval as the difference of two tails of one side.
 *
 * @param outer the log of the tail that includes the interval
 * @param inner the log of the tail that ends where the interval begins
 */
record Interval(Value outer, Value inner) {
  /**
   * Below this share of the tail, the difference has lost six digits, and the midpoint rule is good
   * to twelve.
   */
  private static final double NARROW = 1e-6;

  /** What rounding may leave in the log of a tail, relative to 1 or to its size. */
  private static final double ROUNDING = 1e-12;

  Value logChance(Builder code) {
    return Elementary.logDiffExp(code, outer, inner);
  }

  /**
   * The same, given the log of the density at the midpoint times the width. That takes over where
   * the difference cancels, provided that the two agree: a density that is far from flat between
   * the ends can also hold little there.
   */
  Value logChance(Builder code, Value midpointRule) {
    Value share = code.sub(outer, inner);
    Value noise = code.mul(code.sub(1, outer), ROUNDING);
    Value agree =
        code.lt(code.abs(code.sub(code.exp(code.sub(midpointRule, outer)), share)), noise);
    Value isNarrow = code.or(code.le(share, 0), code.and(code.lt(share, NARROW), agree));
    return code.select(isNarrow, midpointRule, logChance(code));
  }
}
