package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.constraint.Simplex;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.Consumer;

/** The Dirichlet distribution over simplexes, by concentrations. */
final class Dirichlet extends Multivariate implements Generator {
  /** The sum of the concentrations, and the terms that depend on them alone. */
  private record Normaliser(Value total, Value rest) {}

  Dirichlet() {
    super(
        "dirichlet",
        Argument.vectors("variate", Domain.PROBABILITY),
        Argument.vectors("concentration", Domain.POSITIVE));
  }

  @Override
  void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    Shape array = pairUp(trace, given, 1);
    List<Tensor> operands = checked(trace, 0, given);
    Tensor shares = operands.get(0);
    Tensor concentrations = operands.get(1);
    new Simplex().check(trace, label(0), shares);
    Normaliser common = concentrations.rank() == 1 ? normaliser(concentrations) : null;
    array.forEach(
        code,
        index -> {
          Tensor x = vectorAt(shares, index);
          Tensor alpha = vectorAt(concentrations, index);
          Normaliser own = common == null ? normaliser(alpha) : common;
          sum.accept(own.rest());
          code.loop(
              x.size(0),
              k -> sum.accept(code.apply(SaddlePoint.GAMMA, x.at(k), alpha.at(k), own.total())));
          sum.accept(code.mul(own.total(), excess(x)));
        });
  }

  @Override
  public Tensor draw(Trace trace, List<Tensor> parameters) {
    return drawForEach(checkedParameters(trace, parameters).get(1), Dirichlet::variate);
  }

  /** Normalises gamma variates, as logarithms since small concentrations make them underflow. */
  static Tensor variate(Tensor alpha) {
    return Reductions.softmax(alpha.map(Type.REAL, a -> Variates.logGamma(alpha.code(), a)).copy());
  }

  /**
   * What a simplex sums to beyond 1. Mere rounding gives 0, since a huge total would magnify it.
   */
  static Value excess(Tensor simplex) {
    Builder code = simplex.code();
    Value gap = code.add(Reductions.sum(Matrices.held(simplex)), -1);
    Value rounding = code.mul(code.toReal(simplex.size(0)), 4 * Math.ulp(1.0));
    return code.select(code.lt(rounding, code.abs(gap)), gap, 0);
  }

  private static Normaliser normaliser(Tensor alpha) {
    Builder code = alpha.code();
    Value total = Reductions.sum(alpha);
    Value parts = Reductions.sum(alpha.map(Type.REAL, a -> code.apply(SaddlePoint.GAMMA_REST, a)));
    return new Normaliser(total, code.sub(code.apply(SaddlePoint.GAMMA_REST, total), parts));
  }
}
