package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Expansion;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.DeadCode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Turns a model's density into a measure of how far a point is from its support: zero inside, and
 * outside a sum over the checks that fail, each of which grows with the gap in its comparison.
 */
final class Violations extends Rewriter {
  /** A gap counts by its logarithm past this, so that it does not round the others away. */
  private static final double WIDE = 1e5;

  /** How far into a term's formula checks are looked for. */
  private static final int DEEPEST = 8;

  private static final Value ZERO = Constant.real(0);

  private final Buffer total;
  private final boolean ofTerms;

  private Violations(Buffer total, boolean ofTerms) {
    this.total = total;
    this.ofTerms = ofTerms;
  }

  /**
   * The program, which takes a position and adds to one number.
   *
   * @param ofTerms whether a term that is not finite counts too. The checks alone cost far less.
   */
  static Program of(CompiledModel model, boolean ofTerms) {
    Violations pass = new Violations(model.density().arguments().get(1), ofTerms);
    return Expansion.of(DeadCode.remove(pass.rewrite(model.density())));
  }

  @Override
  protected void store(Store store) {
    if (store.buffer().equals(total)) {
      code.addTo(total, 0, ofSum(copyOf(store.value()), 0));
    } else if (store.buffer().equals(EntryPoints.FAULTS)) {
      code.addTo(total, 0, code.toReal(copyOf(store.value())));
    } else {
      super.store(store);
    }
  }

  private Value ofSum(Value sum, int depth) {
    Value violation = ZERO;
    Set<Value> seen = new HashSet<>();
    Deque<Value> pending = new ArrayDeque<>(List.of(sum));
    while (!pending.isEmpty()) {
      Value next = pending.pop();
      if (next instanceof Compute parts && (parts.is(Op.ADD) || parts.is(Op.SUB))) {
        parts.operands().stream().filter(seen::add).forEach(pending::push);
      } else {
        violation = code.add(violation, ofTerm(next, depth));
      }
    }
    return violation;
  }

  private Value ofTerm(Value term, int depth) {
    if (term instanceof Compute choice && choice.is(Op.SELECT) && depth < DEEPEST) {
      return code.select(
          choice.operand(0), ofArm(choice, true, depth), ofArm(choice, false, depth));
    }
    return ofTerms || term instanceof Constant ? code.toReal(code.not(code.isFinite(term))) : ZERO;
  }

  /** Squares make neighbours share a gap that they cannot close alone, as in an ordering. */
  private Value ofArm(Compute choice, boolean taken, int depth) {
    Value arm = choice.operand(taken ? 1 : 2);
    if (!Constant.is(arm, Double.NEGATIVE_INFINITY)) {
      return ofSum(arm, depth + 1);
    }
    Value gap = gap(choice.operand(0), !taken, 0);
    Value damped = code.mul(code.add(code.log(code.mul(gap, 1 / WIDE)), 1), WIDE);
    return code.square(code.add(code.select(code.lt(gap, WIDE), gap, damped), 1));
  }

  /** How far a condition is from the wanted truth value. It is zero where nothing shows that. */
  private Value gap(Value condition, boolean wanted, int depth) {
    if (!(condition instanceof Compute test && test.operation() instanceof Op op)
        || depth == DEEPEST) {
      return ZERO;
    }
    IntFunction<Value> part = i -> gap(test.operand(i), wanted, depth + 1);
    Value gap =
        switch (op) {
          case NOT -> gap(test.operand(0), !wanted, depth + 1);
          case AND, OR ->
              (op == Op.AND) == wanted
                  ? code.add(part.apply(0), part.apply(1))
                  : nearer(part.apply(0), part.apply(1));
          case LT, LE, EQ, NE ->
              code.abs(code.sub(code.toReal(test.operand(0)), code.toReal(test.operand(1))));
          default -> ZERO;
        };
    return code.select(
        code.and(wanted ? code.not(condition) : condition, code.isFinite(gap)), gap, 0);
  }

  /** The smaller of two gaps, or the only one that shows. */
  private Value nearer(Value a, Value b) {
    Value least = code.min(a, b);
    return code.select(code.gt(least, 0), least, code.max(a, b));
  }
}
