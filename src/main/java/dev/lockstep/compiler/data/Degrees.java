package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Summands;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The work of some {@link Rows} as polynomials in one of their columns. */
final class Degrees {
  /** Stands for any degree above two, and for what is no polynomial. */
  private static final int HIGHER = 3;

  private final Rows rows;
  private final Map<Value, Integer> degrees = new HashMap<>();

  /** The values whose leading coefficient differs between rows. */
  private final Set<Value> uneven = new HashSet<>();

  Degrees(Rows rows, Value variable) {
    this.rows = rows;
    degrees.put(variable, 1);
    for (Value value : rows.work) {
      int degree = value instanceof Compute compute ? Math.min(HIGHER, degree(compute)) : 0;
      degrees.put(value, degree);
      if (degree > 0 && leading((Compute) value).stream().anyMatch(this::isUneven)) {
        uneven.add(value);
      }
    }
  }

  private int of(Value value) {
    return degrees.getOrDefault(value, 0);
  }

  private int degree(Compute compute) {
    int highest = compute.operands().stream().mapToInt(this::of).max().orElse(0);
    if (compute.is(Op.MUL)) {
      return of(compute.operand(0)) + of(compute.operand(1));
    }
    boolean linear =
        compute.is(Op.ADD)
            || compute.is(Op.SUB)
            || compute.is(Op.NEG)
            || (compute.is(Op.DIV) && of(compute.operand(1)) == 0);
    return linear || highest == 0 ? highest : HIGHER;
  }

  /** The operands that have a part in an operation's leading coefficient. */
  private List<Value> leading(Compute compute) {
    return compute.is(Op.ADD) || compute.is(Op.SUB)
        ? compute.operands().stream().filter(x -> of(x) == of(compute)).toList()
        : compute.operands();
  }

  private boolean isUneven(Value value) {
    return of(value) == 0 ? rows.isByRow(value) : uneven.contains(value);
  }

  boolean areAtMostQuadratic() {
    return rows.terms.stream().allMatch(term -> of(term.value()) < HIGHER);
  }

  /** Whether all rows have the same {@link #curvature}. */
  boolean areEven() {
    return rows.terms.stream().noneMatch(term -> of(term.value()) == 2 && isUneven(term.value()));
  }

  /** Emits the coefficient of the variable's square in the sum of the terms. */
  Value curvature(Builder code, UnaryOperator<Value> copy) {
    Map<Value, Value> known = new HashMap<>();
    Value sum = Constant.real(0);
    for (Summands.Term term : rows.terms) {
      if (of(term.value()) == 2) {
        sum = code.add(sum, code.mul(lead(code, copy, term.value(), known), term.coefficient()));
      }
    }
    return sum;
  }

  private Value lead(
      Builder code, UnaryOperator<Value> copy, Value value, Map<Value, Value> known) {
    if (of(value) == 0) {
      return copy.apply(value);
    }
    if (!(value instanceof Compute compute) || !rows.isVarying(value)) {
      return Constant.real(1);
    }
    Value lead = known.get(value);
    if (lead == null) {
      List<Value> leading = leading(compute);
      lead =
          code.apply(
              compute.operation(),
              compute.operands().stream()
                  .map(x -> leading.contains(x) ? lead(code, copy, x, known) : Constant.real(0))
                  .toArray(Value[]::new));
      known.put(value, lead);
    }
    return lead;
  }
}
