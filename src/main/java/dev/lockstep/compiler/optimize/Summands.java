package dev.lockstep.compiler.optimize;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What a block's own statements add to a cell, as values with literal coefficients. */
public final class Summands {
  private final Map<Value, Double> coefficients = new LinkedHashMap<>();
  private final Map<Value, Integer> usesInSum = new HashMap<>();
  private final Map<Value, Integer> uses;

  /** A value that enters a sum linearly. */
  public record Term(Value value, double coefficient) {}

  /** Takes apart the sums that the block works out, given the {@link #uses} of its program. */
  public Summands(List<Statement> block, Buffer cell, Map<Value, Integer> uses) {
    this.uses = uses;
    for (int i = block.size() - 1; i >= 0; i--) {
      if (block.get(i) instanceof Store store && store.adds() && store.buffer().equals(cell)) {
        note(new Term(store.value(), 1), true);
      } else if (block.get(i) instanceof Compute sum && coefficients.containsKey(sum)) {
        for (Term part : parts(sum, coefficient(sum))) {
          note(part, isOnlySummed(sum));
        }
        if (!parts(sum, 1).isEmpty()) {
          coefficients.remove(sum);
        }
      }
    }
  }

  private void note(Term term, boolean onlySummed) {
    coefficients.merge(term.value(), term.coefficient(), Double::sum);
    usesInSum.merge(term.value(), onlySummed ? 1 : 0, Integer::sum);
  }

  /** How often each value is an operand. */
  public static Map<Value, Integer> uses(Program program) {
    Map<Value, Integer> uses = new HashMap<>();
    program.walk(user -> user.operands().forEach(used -> uses.merge(used, 1, Integer::sum)));
    return uses;
  }

  /** The terms that a linear operation is made of. Any other has none. */
  static List<Term> parts(Compute compute, double coefficient) {
    Operation operation = compute.operation();
    if (operation == Op.ADD || operation == Op.SUB) {
      return List.of(
          new Term(compute.operand(0), coefficient),
          new Term(compute.operand(1), operation == Op.ADD ? coefficient : -coefficient));
    }
    if (operation == Op.NEG) {
      return List.of(new Term(compute.operand(0), -coefficient));
    }
    if (operation == Op.MUL
        && compute.operand(1) instanceof Constant factor
        && Double.isFinite(factor.value())) {
      return List.of(new Term(compute.operand(0), coefficient * factor.value()));
    }
    return List.of();
  }

  public Set<Value> values() {
    return coefficients.keySet();
  }

  public double coefficient(Value value) {
    return requireNonNull(coefficients.get(value));
  }

  /** Whether a value has no effect but as a term of this sum. */
  public boolean isOnlySummed(Value value) {
    return coefficients.containsKey(value) && Objects.equals(usesInSum.get(value), uses.get(value));
  }
}
