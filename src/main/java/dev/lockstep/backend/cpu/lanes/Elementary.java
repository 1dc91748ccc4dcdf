package dev.lockstep.backend.cpu.lanes;

/**
 * The exponential, the logarithm and their kin, from arithmetic alone. The JDK's vector versions
 * change their bits when they get compiled, which would make a run depend on the JIT's timing.
 *
 * <p>Each table is a Chebyshev fit of the function named, over the reduced range.
 */
public final class Elementary {
  /** The first 32 bits of log 2, so that its product with an exponent is exact; then the rest. */
  private static final double LOG_2_HIGH = 0x1.62e42feep-1;

  private static final double LOG_2_LOW = 0x1.a39ef35793c76p-33;
  private static final double LOG2_E = 0x1.71547652b82fep0;
  private static final double SQRT_HALF = 0x1.6a09e667f3bcdp-1;
  private static final int FRACTION_BITS = 52;
  private static final int BIAS = 1023;

  /** Far enough out that exp has overflowed or vanished, yet its square root has not. */
  private static final double EXP_LIMIT = 1000;

  /** (exp(r) - 1 - r) / r^2, for |r| up to log(2) / 2. */
  private static final double[] EXP = {
    0.5000000000000001,
    0.16666666666666669,
    0.04166666666662413,
    0.008333333333330062,
    0.0013888888917213717,
    0.00019841269863053618,
    2.4801521295954376e-05,
    2.7557268459997064e-06,
    2.7620088445409746e-07,
    2.510038549551032e-08
  };

  /** (2 atanh(s) - 2 s) / s^3 in s^2, for |s| up to 3 - sqrt(8). */
  private static final double[] LOG = {
    0.666666666666667,
    0.39999999999899444,
    0.2857142862600327,
    0.22222211130259878,
    0.18182889455674947,
    0.15331710618210773,
    0.14616585424888623
  };

  /** sin(2 pi r) / r in r^2, for |r| up to 1/8. */
  private static final double[] SINE = {
    2 * Math.PI,
    -41.341702240399634,
    81.60524927594804,
    -76.70585970427454,
    42.058685020160894,
    -15.093804209987114,
    3.7808689593022957
  };

  /** (cos(2 pi r) - 1) / r^2 in r^2, for |r| up to 1/8. */
  private static final double[] COSINE = {
    -19.739208802178716,
    64.93939402266824,
    -85.4568172066438,
    60.24464135270201,
    -26.426253275854723,
    7.903206911569678,
    -1.6990343940660637
  };

  private Elementary() {}

  /**
   * exp(x) as {@code (1 + excess) * 2^exponent}. The power of two also comes in two factors, each
   * given by its exponent field, so that they stay normal when the result is subnormal or infinite.
   */
  private record Reduced(Lane excess, Lane exponent, Lane first, Lane second) {}

  /** A point of the unit circle. */
  record Direction(Lane cosine, Lane sine) {}

  public static Lane exp(Lane x) {
    Reduced parts = reduce(x);
    Lane fraction = parts.excess.add(1);
    return fraction
        .scaledAtOnce(parts.exponent)
        .orElseGet(() -> fraction.mul(power(parts.first)).mul(power(parts.second)));
  }

  public static Lane expm1(Lane x) {
    Reduced parts = reduce(x);
    Lane first = power(parts.first);
    Lane inverseSecond = power(x.bits(2 * BIAS).sub(parts.second));
    Lane scaled = parts.excess.mulAdd(first, first.sub(inverseSecond));
    return keepingZero(x, scaled.mul(power(parts.second)));
  }

  public static Lane log(Lane x) {
    return x.partsAtOnce().map(Elementary::logOfParts).orElseGet(() -> logFromBits(x));
  }

  /** It has the bits of {@link #logFromBits}, and the limits come out by themselves. */
  private static Lane logOfParts(Lane.Parts parts) {
    Lane fraction = parts.fraction();
    Lane isLow = fraction.lt(fraction.real(2 * SQRT_HALF));
    Lane f = isLow.select(fraction, fraction.mul(fraction.real(0.5))).add(-1);
    return logOfReduced(f, isLow.select(parts.exponent(), parts.exponent().add(1)), f.real(0));
  }

  private static Lane logFromBits(Lane x) {
    Lane subnormal = x.lt(x.real(Double.MIN_NORMAL));
    Lane normal = subnormal.select(x.mul(x.real(0x1p54)), x);
    Lane shift = subnormal.select(x.real(-54), x.real(0));
    return withLogLimits(x, logOfNormal(normal, shift, x.real(0)));
  }

  public static Lane log1p(Lane x) {
    Lane sum = x.add(1);
    Lane lostInSum = x.sub(sum.add(-1)).div(sum);
    return keepingZero(x, withLogLimits(sum, logOfNormal(sum, x.real(0), lostInSum)));
  }

  /** The logarithm of a positive, finite and normal number. */
  static Lane logOfNormal(Lane x) {
    return logOfNormal(x, x.real(0), x.real(0));
  }

  /** The cosine and sine of {@code 2 pi turns}, for turns between 0 and 1. */
  static Direction direction(Lane turns) {
    Lane shifted = turns.mulAdd(turns.real(4), turns.real(Rounding.SHIFTER));
    Lane r = shifted.add(-Rounding.SHIFTER).mulAdd(turns.real(-0.25), turns);
    Lane square = r.mul(r);
    Lane sine = square.polynomial(SINE).mul(r).asBits();
    Lane cosine = square.polynomial(COSINE).mulAdd(square, r.real(1)).asBits();
    // Each quarter turn takes (cosine, sine) to (-sine, cosine).
    Lane quarters = shifted.asBits();
    Lane swap = cosine.xor(sine).and(r.bits(0).sub(quarters.and(r.bits(1))));
    Lane sineSign = quarters.shiftRight(1).shiftLeft(63);
    Lane cosineSign = sineSign.xor(quarters.shiftLeft(63));
    return new Direction(
        cosine.xor(swap).xor(cosineSign).asReal(), sine.xor(swap).xor(sineSign).asReal());
  }

  private static Reduced reduce(Lane unbounded) {
    Lane x = unbounded.atLeast(-EXP_LIMIT).atMost(EXP_LIMIT);
    double shifter = Rounding.SHIFTER + 2 * BIAS;
    Lane shifted = x.mulAdd(x.real(LOG2_E), x.real(shifter));
    Lane k = shifted.add(-shifter);
    Lane r = k.mulAdd(x.real(-LOG_2_LOW), k.mulAdd(x.real(-LOG_2_HIGH), x));
    Lane square = r.mul(r);
    Lane exponents = shifted.asBits();
    Lane first = exponents.shiftRight(1);
    return new Reduced(r.polynomial(square, EXP).mulAdd(square, r), k, first, exponents.sub(first));
  }

  private static Lane power(Lane exponentField) {
    return exponentField.shiftLeft(FRACTION_BITS).asReal();
  }

  /** {@code log(x * 2^shift) + correction}, for a correction of the order of a rounding error. */
  private static Lane logOfNormal(Lane x, Lane shift, Lane correction) {
    // x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2).
    long lowest = Double.doubleToLongBits(SQRT_HALF);
    Lane moved = x.asBits().add(x.bits(Double.doubleToLongBits(1) - lowest));
    Lane k = Rounding.fromUnsigned(moved.shiftRight(FRACTION_BITS), -BIAS).add(shift);
    Lane f = moved.and(x.bits((1L << FRACTION_BITS) - 1)).add(x.bits(lowest)).asReal().add(-1);
    return logOfReduced(f, k, correction);
  }

  private static Lane logOfReduced(Lane f, Lane k, Lane correction) {
    // log(1 + f) = 2 atanh(s), arranged so that rounding falls on the small terms.
    Lane s = f.div(f.add(2));
    Lane square = s.mul(s);
    Lane halfFSquared = f.mul(f).mul(f.real(0.5));
    Lane series = square.polynomial(LOG).mulAdd(square, halfFSquared);
    Lane small = s.mulAdd(series, k.mulAdd(k.real(LOG_2_LOW), correction));
    return k.mulAdd(k.real(LOG_2_HIGH), f.add(small.sub(halfFSquared)));
  }

  private static Lane withLogLimits(Lane x, Lane log) {
    Lane zero = x.real(0);
    Lane notPositive = x.eq(zero).select(x.real(Double.NEGATIVE_INFINITY), x.real(Double.NaN));
    Lane positive = x.lt(x.real(Double.POSITIVE_INFINITY)).select(log, x);
    return zero.lt(x).select(positive, notPositive);
  }

  private static Lane keepingZero(Lane x, Lane result) {
    return x.eq(x.real(0)).select(x, result);
  }
}
