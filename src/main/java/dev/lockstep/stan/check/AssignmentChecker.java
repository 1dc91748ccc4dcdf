package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Operator;
import dev.lockstep.stan.syntax.Stmt;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks assignments: their types, and that what is on the left may be assigned. */
final class AssignmentChecker {
  private final Symbols symbols;
  private final ExpressionChecker expressions;

  AssignmentChecker(Symbols symbols, ExpressionChecker expressions) {
    this.symbols = symbols;
    this.expressions = expressions;
  }

  void check(Stmt.Assignment assignment) {
    Expr target = assignment.target();
    Operator operator = assignment.operator();
    StanType wanted = expressions.check(target);
    List<Expr> parts = Names.targets(target);
    parts.forEach(part -> checkTarget(part, true));
    if (parts.size() > 1) {
      checkApart(parts);
    }
    StanType given = expressions.check(assignment.value());
    if (operator != null) {
      given =
          ExpressionChecker.operation(assignment.at(), operator.symbol(), List.of(wanted, given));
    }
    String name =
        Names.path(target)
            .map(path -> Names.indices(target).isEmpty() ? path : "this part of " + path)
            .orElse("the left side");
    DeclarationChecker.checkAssignable(assignment.value(), given, name, wanted);
  }

  /** As in Stan, the order in which a tuple is unpacked must not matter. */
  private static void checkApart(List<Expr> parts) {
    Set<String> inIndices = new HashSet<>();
    parts.stream()
        .flatMap(part -> Names.indices(part).stream())
        .flatMap(Expr.Index::parts)
        .forEach(index -> inIndices.addAll(Names.readBy(index)));
    for (int i = 0; i < parts.size(); i++) {
      Expr part = parts.get(i);
      String path = Names.path(part).orElseThrow();
      if (inIndices.contains(Names.variableOf(path))) {
        throw new InputException(
            part.at(),
            Names.variableOf(path)
                + " cannot be both assigned and used in an index on the left of =");
      }
      if (parts.subList(0, i).stream()
          .anyMatch(other -> covers(other, part) || covers(part, other))) {
        throw new InputException(part.at(), path + " is assigned twice on the left of =");
      }
    }
  }

  private static boolean covers(Expr whole, Expr part) {
    return Names.indices(whole).isEmpty()
        && (Names.path(part).orElseThrow() + ".").startsWith(Names.path(whole).orElseThrow() + ".");
  }

  private void checkTarget(Expr target, boolean outermost) {
    if (target instanceof Expr.Member member) {
      checkTarget(member.base(), false);
      return;
    }
    if (target instanceof Expr.Indexed indexed) {
      if (!outermost && indexed.indices().stream().anyMatch(expressions::keepsDimension)) {
        throw new InputException(
            target.at(), "on the left of =, only the last [ ] can hold a range or many indices");
      }
      checkTarget(indexed.base(), false);
      return;
    }
    if (!(target instanceof Expr.Variable variable)) {
      throw new InputException(target.at(), "only a variable, or part of one, can be assigned");
    }
    Symbols.Symbol symbol = symbols.find(variable);
    if (symbol.isLoopVariable()) {
      throw new InputException(
          target.at(), variable.name() + " is a loop's variable, and cannot be assigned");
    }
    if (symbols.isArgument(variable.name())) {
      throw new InputException(
          target.at(), variable.name() + " is a function's argument, and cannot be assigned");
    }
    if (symbol.origin() != symbols.block()) {
      throw new InputException(
          target.at(),
          variable.name()
              + " belongs to the "
              + symbol.origin().title()
              + " block, and cannot be assigned in the "
              + symbols.block().title()
              + " block");
    }
  }
}
