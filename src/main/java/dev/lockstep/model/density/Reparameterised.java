package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A distribution that is another one, with parameters worked out from its own. */
final class Reparameterised extends Univariate {
  private static final Argument FREEDOM = Argument.reals("degrees of freedom", Domain.POSITIVE);
  private static final Argument SCALE = Argument.reals("scale", Domain.POSITIVE);
  private static final Value HALF = Constant.real(0.5);

  private final Univariate base;
  private final BiFunction<Builder, List<Value>, List<Value>> conversion;

  Reparameterised(
      String name,
      Univariate base,
      BiFunction<Builder, List<Value>, List<Value>> conversion,
      Argument... parameters) {
    super(
        name,
        Stream.concat(Stream.of(base.arguments().get(0)), Stream.of(parameters))
            .toArray(Argument[]::new));
    this.base = base;
    this.conversion = conversion;
  }

  static Univariate chiSquare() {
    return new Reparameterised(
        "chi_square", new Gamma(), (code, x) -> List.of(code.mul(x.get(0), HALF), HALF), FREEDOM);
  }

  static Univariate invChiSquare() {
    return new Reparameterised(
        "inv_chi_square",
        new InvGamma(),
        (code, x) -> List.of(code.mul(x.get(0), HALF), HALF),
        FREEDOM);
  }

  static Univariate scaledInvChiSquare() {
    return new Reparameterised(
        "scaled_inv_chi_square",
        new InvGamma(),
        (code, x) -> {
          Value shape = code.mul(x.get(0), HALF);
          return List.of(shape, code.mul(shape, code.square(x.get(1))));
        },
        FREEDOM,
        SCALE);
  }

  static Univariate rayleigh() {
    return new Reparameterised(
        "rayleigh",
        new Weibull(),
        (code, x) -> List.of(Constant.real(2), code.mul(x.get(0), Math.sqrt(2))),
        SCALE);
  }

  static Univariate betaProportion() {
    return new Reparameterised(
        "beta_proportion",
        new Beta(),
        (code, x) ->
            List.of(code.mul(x.get(0), x.get(1)), code.mul(code.sub(1, x.get(0)), x.get(1))),
        Argument.reals("mean", Domain.PROPER_FRACTION),
        Argument.reals("precision", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    return base.terms(code, converted(code, arguments));
  }

  @Override
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    return base.preciseTerms(code, converted(code, arguments));
  }

  private List<Value> converted(Builder code, List<Value> arguments) {
    return withVariate(
        arguments.get(0), conversion.apply(code, arguments.subList(1, arguments.size())));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    return base.tail(code, tail, x, conversion.apply(code, parameters));
  }

  @Override
  Value variate(Builder code, List<Value> parameters) {
    return base.variate(code, conversion.apply(code, parameters));
  }

  @Override
  Value lowest(Builder code, List<Value> parameters) {
    return base.lowest(code, conversion.apply(code, parameters));
  }
}
