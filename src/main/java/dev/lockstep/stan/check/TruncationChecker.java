package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.model.density.Densities;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Stmt;
import dev.lockstep.stan.syntax.Unsupported;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks T[ , ], on Stan's distributions and on a user's. */
final class TruncationChecker {
  private final ExpressionChecker expressions;
  private final Findings findings;

  TruncationChecker(ExpressionChecker expressions, Findings findings) {
    this.expressions = expressions;
    this.findings = findings;
  }

  /** Checks the truncation of a distribution that has itself been checked. */
  void check(Expr.Call density, Stmt.Truncation truncation) {
    List<Expr> bounds =
        Stream.of(truncation.lower(), truncation.upper()).filter(Objects::nonNull).toList();
    if (bounds.isEmpty()) {
      return;
    }
    UserFunction own = findings.callees.get(density);
    boolean discrete =
        own == null
            ? Densities.named(density.name()).orElseThrow().isDiscrete()
            : own.parameters().get(0).kind() == StanType.Kind.INT;
    StanType scalar = discrete ? StanType.INT : StanType.REAL;
    for (Expr bound : bounds) {
      if (!scalar.accepts(expressions.check(bound))) {
        throw new InputException(
            bound.at(),
            "a bound on "
                + density.name()
                + " must be "
                + scalar
                + ", but this is "
                + expressions.check(bound));
      }
    }
    List<StanType> types = density.arguments().stream().map(expressions::check).toList();
    if (types.stream().skip(1).anyMatch(StanType::holdsTuples)) {
      throw Unsupported.feature(truncation.at(), "truncating a distribution that takes a tuple");
    }
    if (types.get(0).rank() > 1 || types.get(0).holdsTuples()) {
      throw new InputException(truncation.at(), "only a distribution of scalars can be truncated");
    }
    boolean both = bounds.size() == 2;
    // A user's function may take a container of parameters for each single variate.
    boolean elementwise = own == null || (both && !types.get(0).isScalar());
    List<Expr> arguments = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      StanType type = types.get(i);
      if (elementwise && type.rank() == 1) {
        type = type.kind() == StanType.Kind.INT ? StanType.INT : StanType.REAL;
      }
      Expr standIn = new Expr.Variable(truncation.at(), Truncated.standIn(i));
      findings.types.put(standIn, i == 0 ? scalar : type);
      arguments.add(standIn);
    }
    Expr atLower =
        truncation.lower() == null
            ? null
            : cumulative(density, both ? "_lcdf" : "_lccdf", arguments);
    Expr atUpper = truncation.upper() == null ? null : cumulative(density, "_lcdf", arguments);
    Expr fromAbove = both && own != null ? optionalCcdf(density, arguments) : null;
    findings.truncations.put(
        density, new Truncated(atLower, atUpper, fromAbove, discrete, elementwise));
  }

  /** Stan does without this function, so it may be absent or take other arguments. */
  private @Nullable Expr optionalCcdf(Expr.Call density, List<Expr> arguments) {
    try {
      return cumulative(density, "_lccdf", arguments) instanceof Expr.Call call
              && findings.callees.containsKey(call)
          ? call
          : null;
    } catch (InputException unfit) {
      return null;
    }
  }

  private Expr cumulative(Expr.Call density, String suffix, List<Expr> arguments) {
    Location at = arguments.get(0).at();
    String name = density.name() + suffix;
    String old = density.name() + suffix.replace("_l", "_") + "_log";
    if (!expressions.calls().exists(name) && !expressions.calls().exists(old)) {
      throw new InputException(
          at, "this truncation needs a function " + name + ", but there is none");
    }
    Expr call =
        expressions.calls().exists(name)
            ? new Expr.Call(at, name, arguments, true)
            : new Expr.Call(at, old, arguments, false);
    expressions.check(call);
    return call;
  }
}
