package dev.lockstep.stan.lower;

import dev.lockstep.model.density.Cumulative;
import dev.lockstep.model.density.Densities;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.syntax.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Lowers {@code log_diff_exp(d_lcdf(b | ...), d_lcdf(a | ...))}, which is how brms and others write
 * out a truncation or an interval's censoring. As it stands it loses an interval far in the upper
 * tail, and its twin of {@code _lccdf} one in the lower.
 */
record TailDifference(Expr.Call whole, Expr.Call first, Expr.Call second, Cumulative distribution) {
  /** The call as such a difference, if it is one of two tails of scalars from the library. */
  static Optional<TailDifference> of(CheckedProgram program, Expr.Call call) {
    return call.name().equals("log_diff_exp")
            && program.modernised(call.arguments().get(0)) instanceof Expr.Call first
            && program.modernised(call.arguments().get(1)) instanceof Expr.Call second
            && first.name().equals(second.name())
            && first.name().matches(".*_lc?cdf")
            && isOfScalars(program, first)
            && isOfScalars(program, second)
            && Densities.named(first.name().replaceFirst("_lc?cdf$", "")).orElse(null)
                instanceof Cumulative distribution
        ? Optional.of(new TailDifference(call, first, second, distribution))
        : Optional.empty();
  }

  private static boolean isOfScalars(CheckedProgram program, Expr.Call tail) {
    return program.callee(tail) == null
        && tail.arguments().stream().allMatch(each -> program.typeOf(each).isScalar());
  }

  List<Tensor> lower(Frame frame, Expressions expressions) {
    List<Tensor> outer = expressions.lower(first.arguments());
    List<Tensor> inner = expressions.lower(second.arguments());
    if (IntStream.range(1, outer.size())
        .allMatch(i -> outer.get(i).at().equals(inner.get(i).at()))) {
      boolean isLower = first.name().endsWith("_lcdf");
      frame.code.at(first.at());
      return List.of(
          frame.trace.scalar(
              distribution.logBetween(
                  frame.trace,
                  (isLower ? inner : outer).get(0).at(),
                  (isLower ? outer : inner).get(0).at(),
                  outer.subList(1, outer.size()))));
    }
    List<Tensor> tails =
        new ArrayList<>(expressions.apply(first.at(), first.name(), first.arguments(), outer));
    tails.addAll(expressions.apply(second.at(), second.name(), second.arguments(), inner));
    return expressions.apply(whole.at(), whole.name(), whole.arguments(), tails);
  }
}
