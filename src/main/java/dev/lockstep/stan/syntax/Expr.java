package dev.lockstep.stan.syntax;

import dev.lockstep.error.Location;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression. */
public sealed interface Expr {
  /** The place to blame: an operation's operator, and otherwise the first character. */
  Location at();

  /** The expressions directly inside this one. */
  default List<Expr> children() {
    return List.of();
  }

  record IntLiteral(Location at, int value) implements Expr {}

  record RealLiteral(Location at, double value) implements Expr {}

  record ImaginaryLiteral(Location at) implements Expr {}

  record Variable(Location at, String name) implements Expr {}

  /** {@code -x}, {@code +x}, {@code !x} or {@code x'}. */
  record Unary(Location at, Kind kind, Expr operand) implements Expr {
    /** Which of the four it is. */
    public enum Kind {
      MINUS("-"),
      PLUS("+"),
      NOT("!"),
      TRANSPOSE("'");

      private final String symbol;

      Kind(String symbol) {
        this.symbol = symbol;
      }

      public String symbol() {
        return symbol;
      }
    }

    @Override
    public List<Expr> children() {
      return List.of(operand);
    }
  }

  record Binary(Location at, Operator operator, Expr left, Expr right) implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(left, right);
    }
  }

  record Conditional(Location at, Expr condition, Expr then, Expr otherwise) implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(condition, then, otherwise);
    }
  }

  /** A call, which is {@code barred} when a vertical bar follows its first argument. */
  record Call(Location at, String name, List<Expr> arguments, boolean barred) implements Expr {
    @Override
    public List<Expr> children() {
      return arguments;
    }
  }

  /** <code>{a, b}</code>. */
  record ArrayLiteral(Location at, List<Expr> children) implements Expr {}

  /** {@code [a, b]}: a row vector of scalars, or a matrix of row vectors. */
  record RowLiteral(Location at, List<Expr> children) implements Expr {}

  /** {@code (a, b)}. */
  record TupleLiteral(Location at, List<Expr> children) implements Expr {}

  /** {@code t.1}, whose number counts from 1. */
  record Member(Location at, Expr base, int number) implements Expr {
    @Override
    public List<Expr> children() {
      return List.of(base);
    }
  }

  record Indexed(Location at, Expr base, List<Index> indices) implements Expr {
    @Override
    public List<Expr> children() {
      return Stream.concat(Stream.of(base), indices.stream().flatMap(Index::parts)).toList();
    }
  }

  /** What stands between two commas of a subscript. */
  sealed interface Index {
    Stream<Expr> parts();
  }

  /** An integer, or an array of them. */
  record Pick(Expr value) implements Index {
    @Override
    public Stream<Expr> parts() {
      return Stream.of(value);
    }
  }

  /** {@code from:to}, where either end may be left out. */
  record Slice(@Nullable Expr from, @Nullable Expr to) implements Index {
    @Override
    public Stream<Expr> parts() {
      return Stream.of(from, to).filter(Objects::nonNull);
    }
  }
}
