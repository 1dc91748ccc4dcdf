package dev.lockstep.backend.cpu.lanes;

/**
 * Rounding, and 32-bit integers held in real lanes. Adding a large power of two leaves an integer
 * in the low bits of a double, which spares the casts that JDK 17 does not vectorise.
 */
public final class Rounding {
  /** Doubles from here to twice as much are the integers. */
  static final double INTEGERS = 0x1p52;

  /** The middle of that range, which leaves room for negative integers. */
  static final double SHIFTER = 0x1.8p52;

  private Rounding() {}

  public static Lane floor(Lane x) {
    Lane nearest = nearest(x.abs()).withSignOf(x);
    return x.lt(nearest).select(nearest.add(-1), nearest);
  }

  /** Java's cast to {@code int}. */
  public static Lane toInt(Lane x) {
    Lane clamped = x.atLeast(Integer.MIN_VALUE).atMost(Integer.MAX_VALUE);
    return x.eq(x).select(truncate(clamped), x.real(0));
  }

  /** Reduces an integer below 2^51 to 32 bits, as overflow does. */
  public static Lane wrap(Lane integer) {
    return fromLowWord(toLowWord(integer));
  }

  public static Lane product(Lane a, Lane b) {
    return fromLowWord(toLowWord(a).mul(toLowWord(b)));
  }

  public static Lane quotient(Lane a, Lane b) {
    return b.eq(b.real(0)).select(b, wrap(truncate(a.div(b))));
  }

  public static Lane remainder(Lane a, Lane b) {
    return b.eq(b.real(0)).select(b, a.sub(truncate(a.div(b)).mul(b)));
  }

  /** The real value of bits that are below 2^52. */
  static Lane fromUnsigned(Lane bits, double offset) {
    Lane shifted = bits.or(bits.bits(Double.doubleToLongBits(INTEGERS))).asReal();
    return shifted.add(offset - INTEGERS);
  }

  /** Bits whose low word is the integer's. */
  static Lane toLowWord(Lane integer) {
    return integer.add(SHIFTER).asBits();
  }

  private static Lane fromLowWord(Lane bits) {
    Lane biased = bits.and(bits.bits(0xFFFF_FFFFL)).xor(bits.bits(0x8000_0000L));
    return fromUnsigned(biased, Integer.MIN_VALUE);
  }

  /** Rounds toward zero, and never gives a negative zero. It takes magnitudes below 2^52. */
  private static Lane truncate(Lane x) {
    Lane magnitude = x.abs();
    Lane nearest = magnitude.add(INTEGERS).add(-INTEGERS);
    return magnitude.lt(nearest).select(nearest.add(-1), nearest).withSignOf(x).add(0);
  }

  private static Lane nearest(Lane magnitude) {
    Lane rounded = magnitude.add(INTEGERS).add(-INTEGERS);
    return magnitude.lt(magnitude.real(INTEGERS)).select(rounded, magnitude);
  }
}
