package dev.lockstep.stan.syntax;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.stan.syntax.DeclaredType.Limit;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Parses the declarations of variables and the headers of functions. */
final class DeclarationParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;

  DeclarationParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  boolean atDeclaration() {
    return BaseType.named(tokens.peek().text()) != null || tokens.at("array");
  }

  /** A type and the one or more variables that have it. */
  List<Stmt> declarations() {
    DeclaredType type = type();
    List<Stmt> declarations = tokens.separated(() -> variable(type));
    tokens.expect(";", "after the declaration");
    return declarations;
  }

  /** A function, whose body is parsed by {@code body} unless it is only declared. */
  Stmt function(Supplier<Stmt> body) {
    Stmt.Unsized result = tokens.accept("void") ? null : unsizedType();
    Token name = tokens.newName();
    Token opening = tokens.expect("(", "before the function's arguments");
    List<Stmt.Argument> arguments = tokens.at(")") ? List.of() : tokens.separated(this::argument);
    tokens.close(")", opening);
    return new Stmt.Function(
        name.at(), result, name.text(), arguments, tokens.accept(";") ? null : body.get());
  }

  private Stmt variable(DeclaredType shared) {
    Token name = tokens.newName();
    DeclaredType type = shared;
    if (tokens.at("[")) {
      if (!shared.arraySizes().isEmpty()) {
        throw new InputException(tokens.peek().at(), "give all of an array's sizes after 'array'");
      }
      type = shared.arrayOf(sizes("array"));
    }
    Expr initial = tokens.accept("=") ? expressions.expression() : null;
    return new Stmt.Declaration(name.at(), type, name.text(), initial);
  }

  private DeclaredType type() {
    List<Expr> arraySizes = tokens.accept("array") ? sizes("array") : List.of();
    Token word = tokens.peek();
    BaseType base = baseType();
    List<DeclaredType> members = members(base, this::type);
    Map<Limit, Expr> limits = tokens.at("<") ? limits(base) : Map.of();
    if (base.sizes() == 0 && tokens.at("[")) {
      throw new InputException(
          tokens.peek().at(), word.text() + " has no size; write array[N] " + word.text());
    }
    List<Expr> sizes = base.sizes() == 0 ? List.of() : sizes(word.text());
    if (sizes.size() != base.sizes()
        && !(base == BaseType.CHOLESKY_FACTOR_COV && sizes.size() == 2)) {
      throw new InputException(
          word.at(), word.text() + " takes " + (base.sizes() == 1 ? "one size" : "two sizes"));
    }
    if (tokens.at("<")) {
      throw new InputException(
          tokens.peek().at(), "bounds come before the size, as in vector<lower=0>[N]");
    }
    return new DeclaredType(word.at(), base, arraySizes, sizes, limits, members);
  }

  private <T> List<T> members(BaseType base, Supplier<T> type) {
    if (base != BaseType.TUPLE) {
      return List.of();
    }
    Token opening = tokens.expect("(", "after tuple");
    return tokens.restOfTuple(opening, tokens.nested(type), () -> tokens.nested(type));
  }

  private BaseType baseType() {
    BaseType base = BaseType.named(tokens.peek().text());
    if (base == null) {
      throw tokens.expected("a type");
    }
    tokens.next();
    return base;
  }

  private List<Expr> sizes(String owner) {
    Token opening = tokens.expect("[", "and the size after " + owner);
    List<Expr> sizes = tokens.separated(expressions::expression);
    tokens.close("]", opening);
    return sizes;
  }

  private Map<Limit, Expr> limits(BaseType base) {
    Token opening = tokens.next();
    if (base.isConstrained() || base == BaseType.TUPLE) {
      throw new InputException(opening.at(), base.keyword() + " cannot have bounds of its own");
    }
    Map<Limit, Expr> limits = new EnumMap<>(Limit.class);
    do {
      Token key = tokens.peek();
      Limit limit = limitKey();
      if (limits.containsKey(limit)) {
        throw new InputException(key.at(), key.text() + " is given twice");
      }
      if (limits.keySet().stream().anyMatch(other -> other.isBound() != limit.isBound())) {
        throw new InputException(key.at(), "bounds cannot be combined with offset or multiplier");
      }
      if (base == BaseType.INT && !limit.isBound()) {
        throw new InputException(key.at(), "an int cannot have an offset or multiplier");
      }
      tokens.expect("=", "after " + key.text());
      limits.put(limit, expressions.limit());
    } while (tokens.accept(","));
    tokens.close(">", opening);
    return limits;
  }

  private Limit limitKey() {
    for (Limit limit : Limit.values()) {
      if (tokens.accept(limit.name().toLowerCase(Locale.ROOT))) {
        return limit;
      }
    }
    throw tokens.expected("lower, upper, offset or multiplier");
  }

  private Stmt.Argument argument() {
    boolean onlyData = tokens.accept("data");
    Stmt.Unsized type = unsizedType();
    Token name = tokens.newName();
    return new Stmt.Argument(name.at(), type, name.text(), onlyData);
  }

  private Stmt.Unsized unsizedType() {
    int dimensions = tokens.accept("array") ? unsizedDimensions() : 0;
    Location at = tokens.peek().at();
    BaseType base = baseType();
    List<Stmt.Unsized> members = members(base, this::unsizedType);
    if (base.isConstrained() || tokens.at("<")) {
      throw new InputException(at, "a function's types cannot have constraints");
    }
    return new Stmt.Unsized(
        at, base, dimensions == 0 && tokens.at("[") ? unsizedDimensions() : dimensions, members);
  }

  private int unsizedDimensions() {
    tokens.expect("[", "after array");
    int dimensions = 1;
    for (; !tokens.accept("]"); dimensions++) {
      tokens.expect(",", "or ']', as a function's types have no sizes");
    }
    return dimensions;
  }
}
