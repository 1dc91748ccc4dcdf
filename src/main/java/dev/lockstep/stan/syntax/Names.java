package dev.lockstep.stan.syntax;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.Stream;

/** Finds the variables that parts of a program use. */
public final class Names {
  private Names() {}

  /** The variables that an expression mentions, in order. */
  public static Set<String> readBy(Expr expression) {
    Set<String> names = new LinkedHashSet<>();
    collect(expression, names);
    return names;
  }

  /** The variables that statements assign to, in order. An initial value does not count. */
  public static Set<String> assignedIn(List<Stmt> statements) {
    Set<String> names = new LinkedHashSet<>();
    for (Stmt statement : statements) {
      if (statement instanceof Stmt.Assignment assignment) {
        targets(assignment.target()).forEach(target -> names.addAll(readBy(root(target))));
      }
      names.addAll(assignedIn(statement.children()));
    }
    return names;
  }

  /** What the left side of an assignment assigns to. It unpacks a tuple if there are several. */
  public static List<Expr> targets(Expr left) {
    return left instanceof Expr.TupleLiteral
        ? left.children().stream().flatMap(part -> targets(part).stream()).toList()
        : List.of(left);
  }

  /** An expression without its subscripts and members. */
  public static Expr root(Expr expression) {
    if (expression instanceof Expr.Member member) {
      return root(member.base());
    }
    return expression instanceof Expr.Indexed indexed ? root(indexed.base()) : expression;
  }

  /** The variable or the member, such as {@code t.2}, that an expression is or indexes, if any. */
  public static Optional<String> path(Expr expression) {
    if (expression instanceof Expr.Member member) {
      return path(member.base()).map(base -> member(base, member.number()));
    }
    if (expression instanceof Expr.Indexed indexed) {
      return path(indexed.base());
    }
    return expression instanceof Expr.Variable variable
        ? Optional.of(variable.name())
        : Optional.empty();
  }

  /**
   * The indices of {@code a[i][j]} or {@code a[i].2[j]}, as if they were those of {@code a[i, j]}.
   */
  public static List<Expr.Index> indices(Expr target) {
    if (target instanceof Expr.Member member) {
      return indices(member.base());
    }
    return target instanceof Expr.Indexed indexed
        ? Stream.concat(indices(indexed.base()).stream(), indexed.indices().stream()).toList()
        : List.of();
  }

  /** The name of a tuple's member, which no variable can have. */
  public static String member(String tuple, int number) {
    return tuple + "." + number;
  }

  /** The variable that a name is, or is a member of. */
  public static String variableOf(String path) {
    int dot = path.indexOf('.');
    return dot < 0 ? path : path.substring(0, dot);
  }

  /** Those of some names that are a variable or its members. */
  public static SortedSet<String> within(NavigableSet<String> names, String variable) {
    // The slash follows the dot, and precedes every character of a name.
    return names.subSet(variable, variable + "/");
  }

  private static void collect(Expr expression, Set<String> names) {
    if (expression instanceof Expr.Variable variable) {
      names.add(variable.name());
    }
    expression.children().forEach(child -> collect(child, names));
  }
}
