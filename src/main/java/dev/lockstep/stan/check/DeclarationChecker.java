package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.BaseType;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.DeclaredType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Stmt;
import dev.lockstep.stan.syntax.Unsupported;
import java.util.Set;

/** Checks declarations: their types, sizes, constraints and initial values. */
public final class DeclarationChecker {
  /** Functions whose results follow from sizes alone, whatever their arguments hold. */
  private static final Set<String> MEASURES =
      Set.of("rows", "cols", "size", "num_elements", "dims");

  private final Symbols symbols;
  private final ExpressionChecker expressions;

  DeclarationChecker(Symbols symbols, ExpressionChecker expressions) {
    this.symbols = symbols;
    this.expressions = expressions;
  }

  /** The type that a variable has in expressions. */
  public static StanType typeOf(DeclaredType declared) {
    StanType element =
        switch (declared.base()) {
          case INT -> StanType.INT;
          case REAL -> StanType.REAL;
          case TUPLE ->
              StanType.tuple(declared.members().stream().map(DeclarationChecker::typeOf).toList());
          case VECTOR, SIMPLEX, ORDERED, POSITIVE_ORDERED, UNIT_VECTOR, SUM_TO_ZERO_VECTOR ->
              StanType.VECTOR;
          case ROW_VECTOR -> StanType.ROW_VECTOR;
          case MATRIX,
              SUM_TO_ZERO_MATRIX,
              CHOLESKY_FACTOR_CORR,
              CHOLESKY_FACTOR_COV,
              CORR_MATRIX,
              COV_MATRIX,
              COLUMN_STOCHASTIC_MATRIX,
              ROW_STOCHASTIC_MATRIX ->
              StanType.MATRIX;
          default ->
              throw Unsupported.feature(declared.at(), "the type " + declared.base().keyword());
        };
    return element.inArray(declared.arraySizes().size());
  }

  /** Checks a local variable, or else one at the top of a block other than the model. */
  void check(Stmt.Declaration declaration, boolean local) {
    StanType type = typeOf(declaration.type());
    Block block = symbols.block();
    Expr initial = declaration.initial();
    if (!local && block.onlyDeclares() && initial != null) {
      throw new InputException(
          declaration.at(),
          "a variable cannot be given a value in the "
              + block.title()
              + " block; use transformed "
              + block.title());
    }
    check(declaration.type(), local);
    if (initial != null) {
      checkAssignable(initial, expressions.check(initial), declaration.name(), type);
    }
    symbols.declare(declaration.name(), type, declaration.at(), false);
  }

  private void check(DeclaredType declared, boolean local) {
    if (local && (declared.base().isConstrained() || !declared.limits().isEmpty())) {
      throw new InputException(declared.at(), "a local variable cannot have a constraint");
    }
    if (!local && declared.base() == BaseType.INT) {
      checkIntegerSuitsBlock(declared);
    }
    for (Expr size : declared.sizes()) {
      expressions.integer(size, "a size");
      if (!local) {
        checkOnlyData(size);
      }
    }
    declared.limits().values().forEach(limit -> checkLimit(limit, typeOf(declared)));
    declared.members().forEach(member -> check(member, local));
  }

  static void checkAssignable(Expr value, StanType given, String target, StanType wanted) {
    if (!wanted.accepts(given)) {
      throw new InputException(
          value.at(), "cannot assign " + given + " to " + target + ", which is " + wanted);
    }
  }

  private void checkIntegerSuitsBlock(DeclaredType declared) {
    if (symbols.block() == Block.PARAMETERS && declared.limits().size() < 2) {
      throw new InputException(
          declared.at(), "an int parameter needs both a lower and an upper bound");
    }
    if (symbols.block() == Block.TRANSFORMED_PARAMETERS) {
      throw new InputException(declared.at(), "a transformed parameter cannot be an int");
    }
  }

  private void checkOnlyData(Expr size) {
    if (size instanceof Expr.Variable variable) {
      Block origin = symbols.find(variable).origin();
      if (origin != Block.DATA && origin != Block.TRANSFORMED_DATA) {
        throw new InputException(
            size.at(),
            "this size must follow from the data, but "
                + variable.name()
                + " is declared in "
                + origin.title());
      }
    } else if (!(size instanceof Expr.Call call && MEASURES.contains(call.name()))) {
      size.children().forEach(this::checkOnlyData);
    }
  }

  private void checkLimit(Expr limit, StanType variable) {
    StanType scalar = variable.kind() == StanType.Kind.INT ? StanType.INT : StanType.REAL;
    StanType given = expressions.check(limit);
    if (!scalar.accepts(given) && !variable.accepts(given) && !variable.inArray(0).accepts(given)) {
      String choices = variable.isScalar() ? scalar.toString() : scalar + " or " + variable;
      throw new InputException(
          limit.at(), "a constraint on " + variable + " must be " + choices + ", not " + given);
    }
  }
}
