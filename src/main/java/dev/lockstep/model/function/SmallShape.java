package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;

/**
 * A shape of the gamma or beta distribution that may be tiny. One tail is then about as small as
 * the shape, and is lost if it is taken as a complement. So tails are worked out at a raised shape,
 * and their ratio to the shape, which is smooth at zero, is extrapolated along its tangent.
 *
 * @param raised the shape at which to work out a tail
 */
record SmallShape(Builder code, Value shape, Value raised) {
  /** It balances the rounding of a complement, 1e-15 over this, against its square. */
  private static final double LEAST = 1e-5;

  /** Takes the beta's other shape too, or 1 for the gamma. */
  static SmallShape of(Builder code, Value shape, Value other) {
    Value least = code.mul(code.min(Tangent.held(code, other), Constant.real(1)), LEAST);
    Value isTiny =
        code.and(code.and(code.gt(shape, 0), code.lt(shape, LEAST)), code.lt(shape, least));
    return new SmallShape(code, shape, code.select(isTiny, least, shape));
  }

  /**
   * The log of a tail at the true shape, from its log and its slope at the raised one.
   *
   * @param isBulk whether this is the tail that tends to 1 as the shape vanishes
   */
  Value restore(Value log, Value slope, Value isBulk) {
    Value ratio = code.div(shape, raised);
    Value step = code.add(ratio, -1);
    Value rise = Tangent.held(code, code.mul(raised, slope));
    Value bulk =
        code.mul(ratio, code.add(log, code.mul(step, code.sub(rise, Tangent.held(code, log)))));
    Value rest = code.add(code.add(log, code.log(ratio)), code.mul(step, code.add(rise, -1)));
    return code.select(
        code.and(code.lt(shape, raised), code.isFinite(log)), code.select(isBulk, bulk, rest), log);
  }
}
