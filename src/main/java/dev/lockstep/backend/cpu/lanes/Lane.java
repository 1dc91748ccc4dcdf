package dev.lockstep.backend.cpu.lanes;

import java.util.Optional;

/** A value in each lane of generated code. Its methods emit the code that computes their result. */
public abstract class Lane {
  /** What a lane holds. */
  public enum Kind {
    REAL,
    /** 64 bits. */
    BITS,
    /** The same 64 bits, as two words of 32 that do not carry into each other. */
    WORDS,
    MASK
  }

  /** Named as in {@code VectorOperators}, as are the next two. */
  public enum Binary {
    ADD,
    SUB,
    /** Of bits, only the low word of the product is defined. */
    MUL,
    DIV,
    AND,
    OR,
    XOR
  }

  public enum Unary {
    NEG,
    ABS,
    SQRT
  }

  public enum Comparison {
    LT,
    LE,
    EQ,
    NE
  }

  /** A literal of the same width. */
  public abstract Lane real(double literal);

  public abstract Lane bits(long literal);

  /** {@code this * factor + term}, rounded once where the hardware can. */
  public abstract Lane mulAdd(Lane factor, Lane term);

  public abstract Lane not();

  /** Chooses between two reals by this mask. */
  public abstract Lane select(Lane then, Lane otherwise);

  protected abstract Lane binary(Binary operator, Lane other);

  protected abstract Lane unary(Unary operator);

  protected abstract Lane compare(Comparison comparison, Lane other);

  /** Shifts left, or right with zeros when the distance is negative. */
  protected abstract Lane shift(int distance);

  protected abstract Lane rotateLeft(int distance);

  protected abstract Lane as(Kind other);

  public Lane add(Lane other) {
    return binary(Binary.ADD, other);
  }

  public Lane add(double literal) {
    return add(real(literal));
  }

  public Lane sub(Lane other) {
    return binary(Binary.SUB, other);
  }

  public Lane mul(Lane other) {
    return binary(Binary.MUL, other);
  }

  public Lane div(Lane other) {
    return binary(Binary.DIV, other);
  }

  public Lane and(Lane other) {
    return binary(Binary.AND, other);
  }

  public Lane or(Lane other) {
    return binary(Binary.OR, other);
  }

  Lane xor(Lane other) {
    return binary(Binary.XOR, other);
  }

  public Lane neg() {
    return unary(Unary.NEG);
  }

  public Lane abs() {
    return unary(Unary.ABS);
  }

  public Lane sqrt() {
    return unary(Unary.SQRT);
  }

  public Lane lt(Lane other) {
    return compare(Comparison.LT, other);
  }

  public Lane le(Lane other) {
    return compare(Comparison.LE, other);
  }

  public Lane eq(Lane other) {
    return compare(Comparison.EQ, other);
  }

  public Lane ne(Lane other) {
    return compare(Comparison.NE, other);
  }

  Lane shiftLeft(int distance) {
    return shift(distance);
  }

  Lane shiftRight(int distance) {
    return shift(-distance);
  }

  Lane asReal() {
    return as(Kind.REAL);
  }

  public Lane asBits() {
    return as(Kind.BITS);
  }

  Lane asWords() {
    return as(Kind.WORDS);
  }

  /** This real, which is not negative, with the sign of another. */
  Lane withSignOf(Lane other) {
    return asBits().or(other.asBits().and(bits(Long.MIN_VALUE))).asReal();
  }

  /** NaN stays NaN, here and in {@link #atMost}. */
  Lane atLeast(double bound) {
    Lane limit = real(bound);
    return lt(limit).select(limit, this);
  }

  Lane atMost(double bound) {
    Lane limit = real(bound);
    return limit.lt(this).select(limit, this);
  }

  /** This real times two to a whole power, rounded once, if one instruction does that. */
  protected Optional<Lane> scaledAtOnce(Lane exponent) {
    return Optional.empty();
  }

  /** A real as {@code fraction * 2^exponent}. */
  public record Parts(Lane fraction, Lane exponent) {}

  /**
   * This real with a fraction from 1 up to 2, if instructions find that. Zero and infinity have a
   * fraction of 1 and an infinite exponent, and a negative number has a fraction of NaN.
   */
  protected Optional<Parts> partsAtOnce() {
    return Optional.empty();
  }

  /** The polynomial in this value with the given coefficients, lowest power first. */
  Lane polynomial(double... coefficients) {
    return polynomial(mul(this), coefficients);
  }

  /** Horner's scheme in the square, which halves the chain of operations that wait for the last. */
  Lane polynomial(Lane square, double[] coefficients) {
    int top = (coefficients.length - 1) & -2;
    Lane sum = pair(coefficients, top);
    for (int power = top - 2; power >= 0; power -= 2) {
      sum = sum.mulAdd(square, pair(coefficients, power));
    }
    return sum;
  }

  private Lane pair(double[] coefficients, int power) {
    Lane even = real(coefficients[power]);
    return power + 1 < coefficients.length ? mulAdd(real(coefficients[power + 1]), even) : even;
  }
}
