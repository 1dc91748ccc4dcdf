package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/** Short formulas that the compiler can differentiate as they stand. */
public final class Elementary {
  private Elementary() {}

  static Value ceil(Builder code, Value x) {
    return code.neg(code.apply(Op.FLOOR, code.neg(x)));
  }

  static Value trunc(Builder code, Value x) {
    return code.select(code.lt(x, 0), ceil(code, x), code.apply(Op.FLOOR, x));
  }

  /** The nearest integer, with halves rounded away from zero. */
  static Value round(Builder code, Value x) {
    Value size = nearestAboveZero(code, code.abs(x));
    return code.select(code.lt(x, 0), code.neg(size), size);
  }

  /** Adding a half before the floor would round the number just below a half up. */
  static Value nearestAboveZero(Builder code, Value x) {
    Value floor = code.apply(Op.FLOOR, x);
    return code.select(code.ge(code.sub(x, floor), 0.5), code.add(floor, 1), floor);
  }

  /** The smaller of two, or the one that is not NaN. */
  static Value fmin(Builder code, Value a, Value b) {
    return code.select(code.isNan(a), b, code.min(a, b));
  }

  /** The larger of two, or the one that is not NaN. */
  static Value fmax(Builder code, Value a, Value b) {
    return code.select(code.isNan(a), b, code.max(a, b));
  }

  static Value fdim(Builder code, Value a, Value b) {
    return code.select(code.le(a, b), Constant.real(0), code.sub(a, b));
  }

  /** Scales by the larger argument, so that no square overflows. */
  static Value hypot(Builder code, Value a, Value b) {
    Value larger = code.apply(LogSpace.HELD, code.max(code.abs(a), code.abs(b)));
    Value unit = code.select(code.and(code.gt(larger, 0), code.isFinite(larger)), larger, 1);
    Value squares = code.add(code.square(code.div(a, unit)), code.square(code.div(b, unit)));
    return code.mul(unit, code.sqrt(squares));
  }

  public static Value logDiffExp(Builder code, Value a, Value b) {
    Value nothingTaken = code.eq(b, Double.NEGATIVE_INFINITY);
    return code.add(
        a, code.apply(LogSpace.LOG1M_EXP, code.select(nothingTaken, b, code.sub(b, a))));
  }

  /** The absolute value, with a slope of 1 at zero: for a formula that is split by sign. */
  static Value magnitude(Builder code, Value x) {
    return code.select(code.lt(x, 0), code.neg(x), x);
  }

  /** One step of Newton's method restores what the logarithm loses. */
  static Value cbrt(Builder code, Value x) {
    Value size = code.abs(x);
    Value rough = code.exp(code.mul(code.log(size), 1.0 / 3));
    Value root =
        code.add(rough, code.mul(code.sub(code.div(size, code.square(rough)), rough), 1.0 / 3));
    Value signed = code.select(code.lt(x, 0), code.neg(root), root);
    return code.select(code.and(code.gt(size, 0), code.isFinite(size)), signed, x);
  }

  /** The remainder of a division toward zero. It is exact, and NaN for a quotient past 2^52. */
  static Value fmod(Builder code, Value x, Value y) {
    Value dividend = Tangent.held(code, code.abs(x));
    Value divisor = Tangent.held(code, code.abs(y));
    Value quotient = code.apply(Op.FLOOR, code.div(dividend, divisor));
    Value rest = dividend;
    for (Value times : halves(code, quotient)) {
      for (Value part : halves(code, divisor)) {
        rest = code.sub(rest, code.mul(times, part));
      }
    }
    Value overshot = code.lt(rest, 0);
    Value size =
        code.select(
            code.lt(quotient, 0x1p52),
            code.select(overshot, code.add(rest, divisor), rest),
            Double.NaN);
    Value byDivisor = code.sub(code.toReal(overshot), quotient);
    Value sloped =
        code.apply(
            Tangent.WITH_SLOPES, size, code.abs(x), Constant.real(1), code.abs(y), byDivisor);
    return code.select(
        code.lt(dividend, divisor), x, code.select(code.lt(x, 0), code.neg(sloped), sloped));
  }

  /** Veltkamp's split into two numbers so short that their products are exact. */
  private static List<Value> halves(Builder code, Value x) {
    Value scaled = code.mul(x, 0x1p27 + 1);
    Value high = code.sub(scaled, code.sub(scaled, x));
    return List.of(high, code.sub(x, high));
  }

  /** {@code x 2^n}, exactly, for a whole n. */
  static Value ldexp(Builder code, Value x, Value n) {
    Value result = x;
    Value left = code.abs(n);
    for (int step : new int[] {1000, 1000, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1}) {
      Value factor =
          code.select(code.lt(n, 0), Constant.real(Math.scalb(1.0, -step)), Math.scalb(1.0, step));
      Value fits = code.ge(left, step);
      result = code.mul(result, code.select(fits, factor, 1));
      left = code.select(fits, code.add(left, -step), left);
    }
    return result;
  }
}
