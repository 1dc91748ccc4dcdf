package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Value;
import java.util.Map;

/** The functions that are operators under another name. */
final class OperatorNames {
  private static final Map<String, String> BINARY =
      Map.ofEntries(
          Map.entry("add", "+"),
          Map.entry("subtract", "-"),
          Map.entry("multiply", "*"),
          Map.entry("divide", "/"),
          Map.entry("modulus", "%"),
          Map.entry("elt_multiply", ".*"),
          Map.entry("elt_divide", "./"),
          Map.entry("logical_eq", "=="),
          Map.entry("logical_neq", "!="),
          Map.entry("logical_lt", "<"),
          Map.entry("logical_lte", "<="),
          Map.entry("logical_gt", ">"),
          Map.entry("logical_gte", ">="));
  private static final Map<String, String> UNARY =
      Map.of("plus", "+", "minus", "-", "logical_negation", "!");

  private OperatorNames() {}

  /** Comes after every operator is in the table. */
  static void addTo(Table table) {
    BINARY.forEach((name, symbol) -> alias(table, name, symbol, 2));
    UNARY.forEach((name, symbol) -> alias(table, name, symbol, 1));
    // Unlike && and ||, these evaluate both arguments.
    table.add(
        "logical_and(real, real): int",
        call -> call.truth(call.code().and(isTrue(call, 0), isTrue(call, 1))));
    table.add(
        "logical_or(real, real): int",
        call -> call.truth(call.code().or(isTrue(call, 0), isTrue(call, 1))));
  }

  private static void alias(Table table, String name, String symbol, int arity) {
    for (Overload form : table.named(symbol)) {
      if (form.parameters().size() == arity) {
        table.addLeaves(
            name + "(" + String.join(", ", form.parameters()) + ")", form.result(), form.emitter());
      }
    }
  }

  private static Value isTrue(Invocation call, int position) {
    return call.code().not(call.code().eq(call.value(position), 0));
  }
}
