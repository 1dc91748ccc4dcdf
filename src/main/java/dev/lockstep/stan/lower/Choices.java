package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.InputException;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Operator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Lowers if, ?:, && and ||, so that the side not taken trips no check. */
final class Choices {
  private static final Set<Operator> MAY_FAIL =
      EnumSet.of(
          Operator.DIVIDE,
          Operator.ELEMENT_DIVIDE,
          Operator.INTEGER_DIVIDE,
          Operator.MODULO,
          Operator.POWER,
          Operator.ELEMENT_POWER);

  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;
  private final Sizes sizes;

  Choices(Frame frame, Expressions expressions, Sizes sizes) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
    this.sizes = sizes;
  }

  /** Whether a scalar expression is not zero. */
  Value truth(Expr condition) {
    Value integer = expressions.lower(condition).at();
    if (integer instanceof Compute flag
        && flag.operation() == Op.SELECT
        && Constant.is(flag.operand(1), 1)
        && Constant.is(flag.operand(2), 0)) {
      return flag.operand(0);
    }
    return code.apply(Op.NE, integer, new Constant(integer.type(), 0));
  }

  void branch(Value condition, Runnable then, Runnable otherwise) {
    if (condition instanceof Constant) {
      (Constant.is(condition, 1) ? then : otherwise).run();
    } else {
      code.branch(
          condition,
          () -> side(then, condition, Constant.FALSE),
          () -> side(otherwise, condition, Constant.TRUE));
    }
  }

  Tensor logical(Expr.Binary binary) {
    boolean and = binary.operator() == Operator.AND;
    Value left = truth(binary.left());
    if (cannotFail(binary.right())) {
      Value right = truth(binary.right());
      return flag(and ? code.and(left, right) : code.or(left, right));
    }
    Supplier<List<Tensor>> right = () -> List.of(flag(truth(binary.right())));
    Supplier<List<Tensor>> decided = () -> List.of(flag(and ? Constant.FALSE : Constant.TRUE));
    return merge(left, StanType.INT, and ? right : decided, and ? decided : right).get(0);
  }

  List<Tensor> conditional(Expr.Conditional choice) {
    StanType type = frame.program.typeOf(choice);
    Supplier<List<Tensor>> then =
        () -> Expressions.promote(expressions.leaves(choice.then()), type);
    Supplier<List<Tensor>> otherwise =
        () -> Expressions.promote(expressions.leaves(choice.otherwise()), type);
    Value condition = truth(choice.condition());
    if (cannotFail(choice.then()) && cannotFail(choice.otherwise())) {
      return List.of(
          frame.trace.scalar(
              code.select(condition, then.get().get(0).at(), otherwise.get().get(0).at())));
    }
    // Two containers may differ in size, so there the condition decides a size.
    return merge(type.hasSizes() ? sizes.settle(condition) : condition, type, then, otherwise);
  }

  /** The value of whichever side is taken. */
  private List<Tensor> merge(
      Value condition,
      StanType type,
      Supplier<List<Tensor>> then,
      Supplier<List<Tensor>> otherwise) {
    Outcomes outcome = new Outcomes(code, "the value of ?", type);
    branch(condition, () -> outcome.give(then.get()), () -> outcome.give(otherwise.get()));
    return outcome.values();
  }

  /** A side that this data never takes may be impossible to trace, as with a negative size. */
  private void side(Runnable body, Value condition, Constant untakenWhen) {
    try {
      Calls.unlessTooDeep(code, body);
    } catch (InputException e) {
      if (!sizes.settle(condition).equals(untakenWhen)) {
        throw e;
      }
    }
  }

  /** Whether an expression needs no branch around it: it has no check, and a finite slope. */
  private boolean cannotFail(Expr expression) {
    boolean plain =
        expression instanceof Expr.Binary binary
            ? !MAY_FAIL.contains(binary.operator())
            : expression instanceof Expr.Unary
                || (expression.children().isEmpty() && !(expression instanceof Expr.Call));
    return plain
        && frame.program.typeOf(expression).isScalar()
        && expression.children().stream().allMatch(this::cannotFail);
  }

  private Tensor flag(Value condition) {
    return frame.trace.scalar(code.select(condition, Constant.integer(1), 0));
  }
}
