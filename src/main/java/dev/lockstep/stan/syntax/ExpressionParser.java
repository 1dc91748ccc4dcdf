package dev.lockstep.stan.syntax;

import dev.lockstep.error.InputException;
import dev.lockstep.stan.syntax.Expr.Unary;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses expressions by precedence climbing. */
final class ExpressionParser {
  private final Tokens tokens;

  /** A chain such as a + b + c deepens the tree without any recursion here. */
  private final IdentityHashMap<Expr, Integer> heights = new IdentityHashMap<>();

  ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
  }

  Expr expression() {
    Expr condition = binary(Operator.OR.precedence());
    if (!tokens.at("?")) {
      return condition;
    }
    Token mark = tokens.next();
    Expr then = tokens.nested(this::expression);
    tokens.expect(":", "between the two values of ?");
    return node(new Expr.Conditional(mark.at(), condition, then, tokens.nested(this::expression)));
  }

  /** An expression between angle brackets, where a comparison needs parentheses. */
  Expr limit() {
    return binary(Operator.PLUS.precedence());
  }

  /** An expression unless one of the given symbols comes first. */
  @Nullable Expr unlessAt(String... ends) {
    for (String end : ends) {
      if (tokens.at(end)) {
        return null;
      }
    }
    return expression();
  }

  /** Expressions with commas between them, up to and including the closing bracket. */
  List<Expr> list(Token opening, String closing) {
    List<Expr> items = tokens.at(closing) ? List.of() : tokens.separated(this::expression);
    tokens.close(closing, opening);
    return items;
  }

  private Expr binary(int weakest) {
    Expr left = tokens.nested(this::prefix);
    while (true) {
      Operator operator = Operator.spelled(tokens.peek().text());
      if (operator == null || operator.precedence() < weakest) {
        return left;
      }
      Token symbol = tokens.next();
      boolean groupsRight = operator.precedence() == Operator.POWER.precedence();
      Expr right = tokens.nested(() -> binary(operator.precedence() + (groupsRight ? 0 : 1)));
      left = node(new Expr.Binary(symbol.at(), operator, left, right));
    }
  }

  private Expr prefix() {
    Unary.Kind kind =
        switch (tokens.peek().text()) {
          case "-" -> Unary.Kind.MINUS;
          case "+" -> Unary.Kind.PLUS;
          case "!" -> Unary.Kind.NOT;
          default -> null;
        };
    if (kind == null) {
      return postfix();
    }
    Token symbol = tokens.next();
    return node(new Unary(symbol.at(), kind, binary(Operator.POWER.precedence())));
  }

  private Expr postfix() {
    Expr result = node(primary());
    while (true) {
      Token token = tokens.peek();
      if (tokens.accept("'")) {
        result = node(new Unary(token.at(), Unary.Kind.TRANSPOSE, result));
      } else if (tokens.accept("[")) {
        result = node(new Expr.Indexed(result.at(), result, tokens.separated(this::index)));
        tokens.close("]", token);
      } else if (token.kind() == Token.Kind.REAL && token.text().matches("\\.\\d+")) {
        result = node(member(result, tokens.next()));
      } else {
        return result;
      }
    }
  }

  private static Expr member(Expr base, Token token) {
    if (!token.text().matches("\\.[1-9]\\d{0,8}")) {
      throw new InputException(
          token.at(), "a tuple has no member " + token.text() + "; they count from .1");
    }
    return new Expr.Member(token.at(), base, Integer.parseInt(token.text().substring(1)));
  }

  private Expr.Index index() {
    Expr from = unlessAt(":", ",", "]");
    if (tokens.accept(":")) {
      return new Expr.Slice(from, unlessAt(",", "]"));
    }
    return from == null ? new Expr.Slice(null, null) : new Expr.Pick(from);
  }

  private Expr primary() {
    Token token = tokens.peek();
    return switch (token.kind()) {
      case INTEGER -> integer(tokens.next());
      case REAL -> real(tokens.next());
      case IMAGINARY -> new Expr.ImaginaryLiteral(tokens.next().at());
      case WORD -> named();
      default -> bracketed();
    };
  }

  private static Expr integer(Token token) {
    String digits = token.text().replace("_", "");
    if (digits.length() > 1 && digits.startsWith("0")) {
      throw new InputException(token.at(), "an integer cannot start with 0");
    }
    if (Double.parseDouble(digits) > Integer.MAX_VALUE) {
      throw new InputException(
          token.at(), digits + " is too large for an int; write " + digits + ".0 for a real");
    }
    return new Expr.IntLiteral(token.at(), Integer.parseInt(digits));
  }

  private static Expr real(Token token) {
    double value = Double.parseDouble(token.text().replace("_", ""));
    if (Double.isInfinite(value)) {
      throw new InputException(token.at(), token.text() + " is too large for a real");
    }
    return new Expr.RealLiteral(token.at(), value);
  }

  private Expr named() {
    boolean call = tokens.peek(1).is("(");
    if (Tokens.isReserved(tokens.peek()) && !(call && tokens.at("target"))) {
      throw tokens.expected("an expression");
    }
    Token name = tokens.next();
    if (!call) {
      return new Expr.Variable(name.at(), name.text());
    }
    Token opening = tokens.next();
    List<Expr> arguments = new ArrayList<>();
    boolean barred = false;
    if (!tokens.at(")")) {
      arguments.add(expression());
      barred = tokens.accept("|");
      if (barred ? !tokens.at(")") : tokens.accept(",")) {
        arguments.addAll(tokens.separated(this::expression));
      }
    }
    tokens.close(")", opening);
    return new Expr.Call(name.at(), name.text(), List.copyOf(arguments), barred);
  }

  private Expr bracketed() {
    Token opening = tokens.peek();
    if (tokens.accept("[")) {
      return new Expr.RowLiteral(opening.at(), list(opening, "]"));
    }
    if (!tokens.accept("(") && !tokens.accept("{")) {
      throw tokens.expected("an expression");
    }
    if (opening.is("{")) {
      List<Expr> items = tokens.separated(this::expression);
      tokens.close("}", opening);
      return new Expr.ArrayLiteral(opening.at(), items);
    }
    Expr first = expression();
    if (tokens.at(",")) {
      return new Expr.TupleLiteral(
          opening.at(), tokens.restOfTuple(opening, first, this::expression));
    }
    tokens.close(")", opening);
    return first;
  }

  private Expr node(Expr expression) {
    int height = 0;
    for (Expr child : expression.children()) {
      height = Math.max(height, heights.getOrDefault(child, 0) + 1);
    }
    Tokens.checkHeight(height, expression.at());
    heights.put(expression, height);
    return expression;
  }
}
