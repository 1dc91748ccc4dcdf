package dev.lockstep.stan.lower;

import dev.lockstep.stan.syntax.Expr;

/** Finds the expressions that do more than give a value, or give another one each time. */
final class Effects {
  private Effects() {}

  /** Whether the name of a function says that it draws, or reads or changes the log density. */
  static boolean byName(Expr.Call call) {
    return call.name().matches(".*_(rng|lp|jacobian)|target");
  }

  /** Whether it matters how many times an expression is evaluated. */
  static boolean in(Frame frame, Expr expression) {
    return (expression instanceof Expr.Call call
            && (byName(call) || (frame.prints() && frame.program.prints(call))))
        || expression.children().stream().anyMatch(child -> in(frame, child));
  }
}
