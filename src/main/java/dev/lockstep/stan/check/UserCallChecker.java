package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.Spelling;
import dev.lockstep.stan.library.Functional;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.OldNames;
import dev.lockstep.stan.library.StanNames;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Flow;
import dev.lockstep.stan.syntax.Operator;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Checks the calls that involve a user's functions, and passes the others on under today's names.
 */
final class UserCallChecker {
  private final Symbols symbols;
  private final UserFunctions functions;
  private final Findings findings;
  private final Function<Expr, StanType> checker;
  private final CallChecker library;

  UserCallChecker(
      Symbols symbols,
      UserFunctions functions,
      Findings findings,
      Function<Expr, StanType> checker) {
    this.symbols = symbols;
    this.functions = functions;
    this.findings = findings;
    this.checker = checker;
    this.library = new CallChecker(symbols, checker);
  }

  /** The type of a call's result, which is null for a void function. */
  @Nullable StanType function(Expr.Call call) {
    String name = call.name();
    List<UserFunction> forms = functions.named(name);
    Expr modern = forms.isEmpty() ? modernise(call) : null;
    if (modern != null) {
      findings.modernised.put(call, modern);
      return checker.apply(modern);
    }
    Permission.requireToCall(symbols, call.at(), name);
    UserFunction own = choose(call, forms, StanNames.functions().contains(name));
    if (own == null && name.endsWith("_jacobian") && StanNames.functions().contains(name)) {
      Permission.ADD_TO_JACOBIAN.require(symbols, call.at(), name);
    }
    if (own != null) {
      checkBar(call);
      return own.result();
    }
    if (name.equals("target") && call.arguments().isEmpty()) {
      findings.readsTarget = true;
      return StanType.REAL;
    }
    if (!Library.functionals(name).isEmpty()) {
      return functional(call);
    }
    if (!exists(name) && !symbols.has(name)) {
      String hint = Spelling.hint(name, functions.all().stream().map(UserFunction::name).toList());
      if (!hint.isEmpty()) {
        throw new InputException(call.at(), "there is no function " + name + hint);
      }
    }
    return library.function(call);
  }

  /** Checks what follows a tilde, with the left side as the first argument. */
  void distribution(Expr.Call call) {
    String name = call.name();
    if (choose(call, functions.distributions(name), StanNames.distributions().contains(name))
        == null) {
      library.distribution(call);
    }
  }

  /** Whether Stan or the program has a function of this name. */
  boolean exists(String name) {
    return StanNames.functions().contains(name.replaceFirst("_lup([dm]f)$", "_lp$1"))
        || !functions.named(name).isEmpty();
  }

  private @Nullable Expr modernise(Expr.Call call) {
    String name = call.name();
    List<Expr> arguments = call.arguments();
    if (name.equals("if_else") && arguments.size() == 3) {
      // It always gave a real.
      Expr choice =
          new Expr.Conditional(call.at(), arguments.get(0), arguments.get(1), arguments.get(2));
      return new Expr.Binary(call.at(), Operator.TIMES, choice, new Expr.RealLiteral(call.at(), 1));
    }
    if (name.endsWith("_cdf") && !call.barred() && exists(name)) {
      return new Expr.Call(call.at(), name, arguments, true);
    }
    return OldNames.current(name, this::exists)
        .filter(current -> !Library.functionNames().contains(name))
        .map(
            current ->
                new Expr.Call(call.at(), current, arguments, current.matches(".*_l(p[dm]f|c?cdf)")))
        .orElse(null);
  }

  /** The user's form that a call means, if it does not mean one of Stan's of the same name. */
  private @Nullable UserFunction choose(
      Expr.Call call, List<UserFunction> forms, boolean stanHasOne) {
    if (forms.isEmpty()) {
      return null;
    }
    List<StanType> types = call.arguments().stream().map(checker).toList();
    UserFunction own = UserFunctions.best(call.at(), forms, types);
    if (own == null && !stanHasOne) {
      throw new InputException(
          call.at(),
          call.name()
              + " cannot take "
              + UserFunction.listed(types)
              + "; it is defined as "
              + listed(forms));
    }
    if (own == null || (own.promotions(types) > 0 && libraryKeepsIntegers(call.name(), types))) {
      return null;
    }
    for (int i = 0; i < types.size(); i++) {
      Stmt.Argument argument = own.definition().arguments().get(i);
      if (argument.onlyData()) {
        requireData(call.arguments().get(i), own.name() + "'s argument " + argument.name());
      }
    }
    // Older programs use the suffix freely, so it binds only a function that earns it.
    if (own.name().endsWith("_jacobian")
        && Flow.contains(
            Objects.requireNonNull(own.definition().body()),
            statement -> statement instanceof Stmt.Increment increment && increment.isJacobian())) {
      Permission.ADD_TO_JACOBIAN.require(symbols, call.at(), own.name());
    }
    findings.noteCall(symbols.function(), call, own);
    return own;
  }

  private static boolean libraryKeepsIntegers(String name, List<StanType> types) {
    return Library.resolve(name, types)
        .map(form -> form.resultFor(types))
        .filter(result -> result.kind() == StanType.Kind.INT)
        .isPresent();
  }

  private static void checkBar(Expr.Call call) {
    boolean needsBar = call.name().matches(".*_l(u?p[dm]f|c?cdf)");
    if (needsBar && !call.barred() && call.arguments().size() > 1) {
      throw new InputException(
          call.at(), call.name() + " needs | after its first argument, not a comma");
    }
    if (!needsBar && call.barred() && !call.name().endsWith("_cdf")) {
      throw new InputException(call.at(), call.name() + " takes commas between arguments, not |");
    }
  }

  private void requireData(Expr value, String role) {
    if (symbols.block() == Block.GENERATED_QUANTITIES || checker.apply(value).isDiscrete()) {
      return;
    }
    if (value instanceof Expr.Variable variable && symbols.has(variable.name())) {
      Block origin = symbols.find(variable).origin();
      if (origin == Block.PARAMETERS || origin == Block.TRANSFORMED_PARAMETERS) {
        throw new InputException(
            value.at(),
            role + " must be data, but " + variable.name() + " is declared in " + origin.title());
      }
    }
    value.children().stream()
        .filter(findings.types::containsKey)
        .forEach(part -> requireData(part, role));
  }

  private StanType functional(Expr.Call call) {
    List<Expr> arguments = call.arguments();
    String given =
        !arguments.isEmpty() && arguments.get(0) instanceof Expr.Variable first ? first.name() : "";
    List<UserFunction> forms = functions.named(given);
    if (forms.isEmpty()) {
      throw new InputException(
          call.at(),
          "the first argument of " + call.name() + " must name a function of the functions block");
    }
    Location at = arguments.get(0).at();
    if (given.endsWith("_rng") || given.endsWith("_lp")) {
      throw new InputException(at, call.name() + " cannot take an _rng or _lp function");
    }
    List<StanType> types = arguments.stream().skip(1).map(checker).toList();
    for (Functional form : Library.functionals(call.name())) {
      StanType result = form.resultFor(types);
      if (result != null) {
        List<StanType> passed = form.passes().apply(types);
        UserFunction own = UserFunctions.best(at, forms, passed);
        if (own == null || !form.returns().equals(own.result())) {
          throw new InputException(
              at,
              call.name()
                  + " needs a function "
                  + form.returns()
                  + " "
                  + given
                  + UserFunction.listed(passed)
                  + ", but there is only "
                  + forms.stream()
                      .map(other -> Objects.toString(other.result(), "void") + " " + other)
                      .collect(Collectors.joining(", ")));
        }
        findings.noteCall(symbols.function(), call, own);
        findings.functionals.add(call);
        return result;
      }
    }
    throw new InputException(
        call.at(),
        call.name()
            + " cannot take "
            + UserFunction.listed(types)
            + " after its function; its supported forms are "
            + listed(Library.functionals(call.name())));
  }

  private static String listed(List<?> forms) {
    return forms.stream().map(Object::toString).collect(Collectors.joining(", "));
  }
}
