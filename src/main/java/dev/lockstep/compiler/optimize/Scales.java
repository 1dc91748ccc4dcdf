package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Simplifies the terms of a density whose scale is an exponential or a square root. They take the
 * scale's logarithm and its reciprocal, and neither needs the scale itself.
 */
public final class Scales extends Rewriter {
  /** The arguments whose exponential is positive and finite lie between these. */
  private static final Constant LOWEST_EXPONENT = Constant.real(-745.1332191019411);

  private static final Constant HIGHEST_EXPONENT = Constant.real(709.782712893384);

  private final Buffer logDensity;
  private final Map<Value, Integer> uses;
  private final Map<Value, Supplier<Value>> replacements = new HashMap<>();

  private Scales(Program density) {
    logDensity = density.arguments().get(1);
    uses = Summands.uses(density);
  }

  public static Program simplify(Program density) {
    return new Scales(density).rewrite(density);
  }

  @Override
  protected void block(List<Statement> block) {
    Summands terms = new Summands(block, logDensity, uses);
    Map<Value, List<Compute>> users = new HashMap<>();
    for (Statement statement : block) {
      if (statement instanceof Compute user) {
        user.operands().forEach(x -> users.computeIfAbsent(x, k -> new ArrayList<>()).add(user));
      }
    }
    for (Statement statement : block) {
      if (statement instanceof Compute scale && (scale.is(Op.EXP) || scale.is(Op.SQRT))) {
        plan(scale, terms, users);
      }
    }
    super.block(block);
  }

  private void plan(Compute scale, Summands terms, Map<Value, List<Compute>> users) {
    Value x = scale.operand(0);
    boolean root = scale.is(Op.SQRT);
    boolean hasLog = false;
    Map<Value, Supplier<Value>> without = new HashMap<>();
    for (Compute user : users.getOrDefault(scale, List.of())) {
      // Elsewhere than in a term, a formula may count on how log(exp(x)) rounds.
      if (user.is(Op.LOG) && terms.isOnlySummed(user)) {
        hasLog = true;
        replacements.put(user, () -> root ? code.mul(code.log(copyOf(x)), 0.5) : copyOf(x));
      } else if (user.is(Op.LT) && Constant.is(user.operand(0), 0)) {
        without.put(user, () -> root ? code.gt(copyOf(x), 0) : code.le(LOWEST_EXPONENT, copyOf(x)));
      } else if (user.is(Op.LT) && Constant.is(user.operand(1), Double.POSITIVE_INFINITY)) {

        without.put(
            user,
            () ->
                root ? code.lt(copyOf(x), user.operand(1)) : code.le(copyOf(x), HIGHEST_EXPONENT));
      } else if (user.is(Op.DIV) && Constant.is(user.operand(0), 1)) {
        if (root) {
          planSquare(user, x, users, without);
        } else {
          without.put(user, () -> code.exp(code.neg(copyOf(x))));
        }
      }
    }
    // The logarithm is what still refuses a negative variance.
    if (hasLog && uses.getOrDefault(scale, 0) == without.size() + 1) {
      replacements.putAll(without);
    }
  }

  /** Plans {@code (a / sqrt(v))^2} as {@code a / v * a}, if the reciprocal has no other use. */
  private void planSquare(
      Compute reciprocal,
      Value variance,
      Map<Value, List<Compute>> users,
      Map<Value, Supplier<Value>> plan) {
    Compute z = soleProduct(reciprocal, 1, users);
    Compute square = z == null ? null : soleProduct(z, 2, users);
    if (z != null && square != null) {
      Value a = z.operand(z.operand(0).equals(reciprocal) ? 1 : 0);
      plan.put(
          square, () -> code.mul(code.mul(copyOf(a), code.div(1, copyOf(variance))), copyOf(a)));
    }
  }

  /** A value's only user, if that is a product in this block which has it so many times. */
  private @Nullable Compute soleProduct(Value value, int times, Map<Value, List<Compute>> users) {
    List<Compute> here = users.getOrDefault(value, List.of());
    return uses.getOrDefault(value, 0) == times
            && here.size() == times
            && here.get(0).is(Op.MUL)
            && here.get(0).equals(here.get(times - 1))
        ? here.get(0)
        : null;
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Compute compute && replacements.containsKey(compute)) {
      bind(compute, replacements.get(compute).get());
    } else {
      super.statement(statement);
    }
  }
}
