package dev.lockstep.stan.syntax;

import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A statement or a declaration. */
public sealed interface Stmt {
  Location at();

  /** The statements directly inside this one. */
  default List<Stmt> children() {
    return List.of();
  }

  /** Declares one variable. Its place is that of the name. */
  record Declaration(Location at, DeclaredType type, String name, @Nullable Expr initial)
      implements Stmt {
    /**
     * The variables that hold this one: itself, or one for each member of a tuple at any depth,
     * named as in {@code t.2.1}. The sizes of the arrays around a member come before its own.
     */
    public List<Declaration> leaves() {
      if (type.members().isEmpty()) {
        return List.of(this);
      }
      List<Declaration> leaves = new ArrayList<>();
      for (int i = 0; i < type.members().size(); i++) {
        DeclaredType member = type.members().get(i);
        List<Expr> sizes =
            Stream.concat(type.arraySizes().stream(), member.arraySizes().stream()).toList();
        leaves.addAll(
            new Declaration(at, member.arrayOf(sizes), Names.member(name, i + 1), null).leaves());
      }
      return leaves;
    }
  }

  /** {@code target = value}, or with an operator a compound assignment such as {@code +=}. */
  record Assignment(Location at, Expr target, @Nullable Operator operator, Expr value)
      implements Stmt {}

  /** {@code y ~ d(a, b)}, held as the call {@code d(y, a, b)}. */
  record Tilde(Location at, Expr.Call density, @Nullable Truncation truncation) implements Stmt {}

  /** {@code T[lower, upper]}. */
  record Truncation(Location at, @Nullable Expr lower, @Nullable Expr upper) {}

  /** {@code target += value}, or {@code jacobian += value}. */
  record Increment(Location at, Expr value, boolean isJacobian) implements Stmt {}

  /** A call of a function for its effect. */
  record Invocation(Location at, Expr.Call call) implements Stmt {}

  /** {@code break} or {@code continue}. */
  record Jump(Location at, boolean leavesLoop) implements Stmt {}

  record Return(Location at, @Nullable Expr value) implements Stmt {}

  /**
   * A print, reject or fatal_error statement.
   *
   * @param texts what is written before each value, and after the last
   */
  record Message(Location at, Kind kind, List<String> texts, List<Expr> values) implements Stmt {
    /** Which of the three it is. */
    public enum Kind {
      PRINT,
      REJECT,
      FATAL_ERROR
    }
  }

  /** Statements in a scope of their own. An empty statement is an empty one of these. */
  record Sequence(Location at, List<Stmt> children) implements Stmt {}

  record If(Location at, Expr condition, Stmt then, Stmt otherwise) implements Stmt {
    @Override
    public List<Stmt> children() {
      return List.of(then, otherwise);
    }
  }

  record While(Location at, Expr condition, Stmt body) implements Stmt {
    @Override
    public List<Stmt> children() {
      return List.of(body);
    }
  }

  record For(Location at, Expr.Variable counter, Expr from, Expr to, Stmt body) implements Stmt {
    @Override
    public List<Stmt> children() {
      return List.of(body);
    }
  }

  record ForEach(Location at, Expr.Variable element, Expr container, Stmt body) implements Stmt {
    @Override
    public List<Stmt> children() {
      return List.of(body);
    }
  }

  /**
   * The definition of a function.
   *
   * @param result null for void
   * @param body null for a forward declaration
   */
  record Function(
      Location at,
      @Nullable Unsized result,
      String name,
      List<Argument> arguments,
      @Nullable Stmt body)
      implements Stmt {}

  /** An argument in a function's header. */
  record Argument(Location at, Unsized type, String name, boolean onlyData) {}

  /** A type in a function's header. */
  record Unsized(Location at, BaseType base, int dimensions, List<Unsized> members) {}
}
