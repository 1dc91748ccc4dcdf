package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;

/** Numbers the executions of a block that lies in some loops. */
public record Iteration(Value number) {
  public static final int TOO_MANY = Integer.MAX_VALUE;
  public static final Iteration ONCE = new Iteration(Constant.integer(0));

  /** The numbering one loop further in, for a counter that stays below {@code bound}. */
  public Iteration inside(Builder code, Value counter, int bound) {
    return new Iteration(code.add(code.mul(number, bound), counter));
  }

  /** How many numbers that takes, saturating at {@link #TOO_MANY}. */
  public static int times(int executions, int bound) {
    return (int) Math.min(TOO_MANY, (long) executions * Math.max(1, bound));
  }
}
