package dev.lockstep.stan.check;

import dev.lockstep.stan.syntax.Expr;
import org.jspecify.annotations.Nullable;

/**
 * The calls that normalise a truncated distribution. They are written on stand-in variables, which
 * whoever lowers them defines.
 *
 * @param atLower the log cdf just below the lower bound, or the log ccdf if there is no other bound
 * @param atUpper the log cdf at the upper bound
 * @param fromAbove the log ccdf, if a user's distribution has two bounds and has that function
 * @param elementwise whether the stand-ins are single elements of the distribution's arguments
 */
public record Truncated(
    @Nullable Expr atLower,
    @Nullable Expr atUpper,
    @Nullable Expr fromAbove,
    boolean isDiscrete,
    boolean elementwise) {
  /**
   * The name of the stand-in for an argument, of which the first is the bound. No user can write
   * it.
   */
  public static String standIn(int position) {
    return "argument " + position;
  }
}
