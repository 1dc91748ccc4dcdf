package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.Location;
import dev.lockstep.model.density.Cumulative;
import dev.lockstep.model.density.Densities;
import dev.lockstep.model.function.Elementary;
import dev.lockstep.model.trace.Outcome;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.check.Truncated;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lowers one T[ , ]: the check of the variate, and the mass that lies between the bounds. */
final class Truncation {
  /**
   * Where a log cdf is above this, one that was worked out as a chance has lost half its digits.
   */
  private static final double NEARLY_ALL = -1e-8;

  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;
  private final Location at;
  private final Truncated calls;
  private final @Nullable Value lower;
  private final @Nullable Value upper;

  Truncation(Frame frame, Expressions expressions, Stmt.Truncation bounds, Truncated calls) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
    this.at = bounds.at();
    this.calls = calls;
    this.lower = bounds.lower() == null ? null : expressions.lower(bounds.lower()).at();
    this.upper = bounds.upper() == null ? null : expressions.lower(bounds.upper()).at();
  }

  /** Takes the distribution's operands, with the variate first. */
  void lower(List<Tensor> operands) {
    Tensor variate = operands.get(0);
    code.at(at);
    variate.shape().forEach(code, index -> check(index, code.toReal(variate.at(index))));
    List<Tensor> parameters = operands.subList(1, operands.size());
    Tensor container =
        parameters.stream().filter(operand -> operand.rank() > 0).findFirst().orElse(null);
    if (container != null && calls.elementwise()) {
      for (Tensor operand : operands) {
        if (operand.rank() > 0) {
          frame.trace.requireSameSize(
              container.size(0),
              operand.size(0),
              "sizes do not match: this truncation has arguments of sizes {} and {}");
        }
      }
      code.loop(
          container.size(0),
          i ->
              subtract(
                  logMass(
                      parameters.stream()
                          .map(operand -> operand.rank() == 1 ? operand.row(i) : operand)
                          .toList())));
    } else if (container != null) {
      subtract(logMass(parameters));
    } else {
      Value count = variate.shape().count(code);
      expressions
          .choices()
          .branch(
              code.gt(count, 0),
              () -> subtract(code.mul(logMass(parameters), code.toReal(count))),
              () -> {});
    }
  }

  private void check(List<Value> index, Value element) {
    String name = "the truncated variate";
    if (lower != null) {
      frame.trace.requireElement(
          code.le(code.toReal(lower), element), name, index, element, "at least {}", lower);
    }
    if (upper != null) {
      frame.trace.requireElement(
          code.le(element, code.toReal(upper)), name, index, element, "at most {}", upper);
    }
  }

  private void subtract(Value logMass) {
    frame.trace.addToLogDensity(code.neg(logMass));
  }

  private Value logMass(List<Tensor> parameters) {
    for (int i = 0; i < parameters.size(); i++) {
      frame.define(Truncated.standIn(i + 1), parameters.get(i));
    }
    if (lower == null) {
      return cumulative(calls.atUpper(), Objects.requireNonNull(upper)).at();
    }
    // The bound itself is inside.
    Value below = calls.isDiscrete() ? code.add(lower, -1) : lower;
    if (upper == null) {
      return cumulative(calls.atLower(), below).at();
    }
    if (calls.atUpper() instanceof Expr.Call cdf
        && frame.program.callee(cdf) == null
        && parameters.stream().allMatch(parameter -> parameter.rank() == 0)
        && Densities.named(cdf.name().replaceFirst("_lcdf$", "")).orElse(null)
            instanceof Cumulative library) {
      return library.logBetween(frame.trace, below, upper, parameters);
    }
    return ownBetween(below, upper);
  }

  /** The mass between two points, from a user's functions. */
  private Value ownBetween(Value low, Value high) {
    Value toHigh = cumulative(calls.atUpper(), high).at();
    Value toLow = cumulative(calls.atLower(), low).at();
    Value fromBelow = Elementary.logDiffExp(code, toHigh, toLow);
    if (calls.fromAbove() == null) {
      return fromBelow;
    }
    Outcome mass = new Outcome(code, "the truncated mass", Type.REAL, 0);
    expressions
        .choices()
        .branch(
            code.gt(toLow, NEARLY_ALL),
            () -> {
              Value fromAbove =
                  Elementary.logDiffExp(
                      code,
                      cumulative(calls.fromAbove(), low).at(),
                      cumulative(calls.fromAbove(), high).at());
              mass.give(
                  frame.trace.scalar(code.select(code.isFinite(fromAbove), fromAbove, fromBelow)));
            },
            () -> mass.give(frame.trace.scalar(fromBelow)));
    return mass.value().at();
  }

  private Tensor cumulative(@Nullable Expr call, Value bound) {
    frame.define(Truncated.standIn(0), frame.trace.scalar(bound));
    return expressions.lower(Objects.requireNonNull(call));
  }
}
