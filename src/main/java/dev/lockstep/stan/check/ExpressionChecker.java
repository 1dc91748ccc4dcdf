package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Operator;
import dev.lockstep.stan.syntax.Unsupported;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** Works out and records the types of expressions. */
final class ExpressionChecker {
  private final Symbols symbols;
  private final IdentityHashMap<Expr, StanType> types;
  private final UserCallChecker calls;

  ExpressionChecker(Symbols symbols, UserFunctions functions, Findings findings) {
    this.symbols = symbols;
    this.types = findings.types;
    this.calls = new UserCallChecker(symbols, functions, findings, this::check);
  }

  UserCallChecker calls() {
    return calls;
  }

  StanType check(Expr expression) {
    StanType type = types.get(expression);
    if (type == null) {
      type = infer(expression);
      types.put(expression, type);
    }
    return type;
  }

  /** Checks an expression whose role, such as "a size", calls for an integer. */
  void integer(Expr expression, String role) {
    StanType type = check(expression);
    if (!type.equals(StanType.INT)) {
      throw new InputException(expression.at(), role + " must be an int, but this is " + type);
    }
  }

  /** Checks a truth value. Older programs use reals for them too. */
  void condition(Expr expression) {
    StanType type = check(expression);
    if (!type.isScalar()) {
      throw new InputException(expression.at(), "a condition must be an int, but this is " + type);
    }
  }

  /** The type of an operator's result. */
  static StanType operation(Location at, String symbol, List<StanType> operands) {
    StanType result =
        Library.resolve(symbol, operands).map(form -> form.resultFor(operands)).orElse(null);
    if (result != null) {
      return result;
    }
    String advice = "";
    if (Library.resolve("." + symbol, operands).isPresent()) {
      advice = "; the elementwise operator is ." + symbol;
    } else if (operands.stream().anyMatch(type -> type.dimensions() == 1 && type.rank() == 1)) {
      advice = "; to_vector turns an array into a vector";
    }
    String listed = operands.stream().map(StanType::toString).collect(Collectors.joining(" and "));
    throw new InputException(at, "the operator " + symbol + " cannot take " + listed + advice);
  }

  private StanType infer(Expr expression) {
    if (expression instanceof Expr.IntLiteral) {
      return StanType.INT;
    } else if (expression instanceof Expr.RealLiteral) {
      return StanType.REAL;
    } else if (expression instanceof Expr.Variable variable) {
      return symbols.find(variable).type();
    } else if (expression instanceof Expr.Unary unary) {
      return operation(unary.at(), unary.kind().symbol(), List.of(check(unary.operand())));
    } else if (expression instanceof Expr.Binary binary) {
      return binary(binary);
    } else if (expression instanceof Expr.Conditional conditional) {
      condition(conditional.condition());
      return common(List.of(conditional.then(), conditional.otherwise()), "the two values of ?");
    } else if (expression instanceof Expr.Call call) {
      StanType result = calls.function(call);
      if (result == null) {
        throw new InputException(call.at(), call.name() + " is void, so it has no value to use");
      }
      return result;
    } else if (expression instanceof Expr.Indexed indexed) {
      return indexed(indexed);
    } else if (expression instanceof Expr.ArrayLiteral) {
      StanType element = common(expression.children(), "the elements of an array");
      return element.inArray(element.dimensions() + 1);
    } else if (expression instanceof Expr.RowLiteral) {
      return rows(expression);
    } else if (expression instanceof Expr.TupleLiteral) {
      return StanType.tuple(expression.children().stream().map(this::check).toList());
    } else if (expression instanceof Expr.Member member) {
      return member(member);
    }
    throw Unsupported.feature(expression.at(), "a complex number");
  }

  private StanType member(Expr.Member member) {
    StanType base = check(member.base());
    if (!base.holdsTuples() || base.isArray()) {
      throw new InputException(
          member.at(),
          "only a tuple has a member ."
              + member.number()
              + ", but this is "
              + base
              + (base.holdsTuples() ? "; pick an element first" : ""));
    }
    if (member.number() > base.members().size()) {
      throw new InputException(member.at(), base + " has no member ." + member.number());
    }
    return base.members().get(member.number() - 1);
  }

  private StanType binary(Expr.Binary binary) {
    Operator operator = binary.operator();
    if (operator == Operator.AND || operator == Operator.OR) {
      binary.children().forEach(this::condition);
      return StanType.INT;
    }
    List<StanType> operands = List.of(check(binary.left()), check(binary.right()));
    return operation(binary.at(), operator.symbol(), operands);
  }

  private StanType common(List<Expr> values, String role) {
    StanType common = check(values.get(0));
    for (Expr value : values) {
      StanType unified = common.unify(check(value));
      if (unified == null) {
        throw new InputException(
            value.at(), role + " must have one type, but are " + common + " and " + check(value));
      }
      common = unified;
    }
    return common;
  }

  private StanType rows(Expr literal) {
    if (literal.children().isEmpty()) {
      return StanType.ROW_VECTOR;
    }
    StanType entry = common(literal.children(), "the entries between [ and ]");
    if (!entry.isScalar() && !entry.equals(StanType.ROW_VECTOR)) {
      throw new InputException(
          literal.at(), "the entries between [ and ] must be scalars or row vectors, not " + entry);
    }
    return entry.isScalar() ? StanType.ROW_VECTOR : StanType.MATRIX;
  }

  private StanType indexed(Expr.Indexed indexed) {
    StanType base = check(indexed.base());
    List<Expr.Index> indices = indexed.indices();
    if (indices.size() > base.rank()) {
      throw new InputException(
          indexed.at(),
          "too many indices: "
              + base
              + " takes "
              + base.rank()
              + ", but is given "
              + indices.size()
              + (base.holdsTuples() ? "; a tuple's members are .1, .2 and so on" : ""));
    }
    boolean[] kept = new boolean[base.rank()];
    int dimensions = 0;
    for (int axis = 0; axis < kept.length; axis++) {
      kept[axis] = axis >= indices.size() || keepsDimension(indices.get(axis));
      dimensions += kept[axis] && axis < base.dimensions() ? 1 : 0;
    }
    int first = base.dimensions();
    StanType element =
        switch (base.kind()) {
          case INT, REAL, TUPLE -> base;
          case VECTOR, ROW_VECTOR -> kept[first] ? base : StanType.REAL;
          case MATRIX ->
              kept[first]
                  ? (kept[first + 1] ? base : StanType.VECTOR)
                  : (kept[first + 1] ? StanType.ROW_VECTOR : StanType.REAL);
        };
    return element.inArray(dimensions);
  }

  /** Checks an index, and tells whether it picks many entries rather than one. */
  boolean keepsDimension(Expr.Index index) {
    if (index instanceof Expr.Pick pick) {
      StanType type = check(pick.value());
      if (type.kind() != StanType.Kind.INT || type.dimensions() > 1) {
        throw new InputException(
            pick.value().at(), "an index must be an int or an array[] int, but this is " + type);
      }
      return type.isArray();
    }
    index.parts().forEach(end -> integer(end, "the end of a range"));
    return true;
  }
}
