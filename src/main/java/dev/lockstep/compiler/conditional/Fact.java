package dev.lockstep.compiler.conditional;

import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Type;

/**
 * What holds of one execution of a value, wherever the chain is: bounds on it, and the elements
 * that it may depend on. The bounds of what follows from the data alone coincide.
 */
record Fact(double low, double high, Sources sources) {
  static Fact exactly(double number) {
    return new Fact(number, number, Sources.NONE);
  }

  /** Any value. Only the bounds of integers are ever relied on. */
  static Fact unknown(Sources sources) {
    return new Fact(Integer.MIN_VALUE, Integer.MAX_VALUE, sources);
  }

  /** A NaN in the data is known too. */
  boolean isKnown() {
    return !(low < high);
  }

  Fact alsoFrom(Sources more) {
    return more.isEmpty() ? this : new Fact(low, high, sources.union(more));
  }

  /** The result of a computation, given its first, second and last operands. */
  static Fact of(Compute compute, Fact a, Fact b, Fact c) {
    if (compute.operation() == Op.SELECT && a.isKnown()) {
      return a.low != 0 ? b : c;
    }
    Sources sources = a.sources.union(b.sources).union(c.sources);
    if (compute.operation() instanceof Op op) {
      if (a.isKnown() && b.isKnown() && c.isKnown()) {
        return exactly(op.apply(compute.type(), a.low, b.low, c.low));
      }
      if (compute.type() == Type.INT) {
        return switch (op) {
          case ADD -> spanning(sources, a.low + b.low, a.high + b.high);
          case SUB -> spanning(sources, a.low - b.high, a.high - b.low);
          case MUL ->
              spanning(sources, a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
          case SELECT -> chosen(compute, b, c, sources);
          default -> unknown(sources);
        };
      }
    }
    return unknown(sources);
  }

  private static Fact chosen(Compute choice, Fact a, Fact b, Sources sources) {
    Range range =
        Range.ofChoice(
            choice, new Range((long) a.low, (long) a.high), new Range((long) b.low, (long) b.high));
    return new Fact((double) range.low(), (double) range.high(), sources);
  }

  private static Fact spanning(Sources sources, double... corners) {
    double low = corners[0];
    double high = low;
    for (double corner : corners) {
      low = Math.min(low, corner);
      high = Math.max(high, corner);
    }
    boolean wraps = low < Integer.MIN_VALUE || high > Integer.MAX_VALUE;
    return wraps ? unknown(sources) : new Fact(low, high, sources);
  }
}
