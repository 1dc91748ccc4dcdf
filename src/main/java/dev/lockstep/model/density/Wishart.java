package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.Norms;
import dev.lockstep.model.function.Solvers;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.Consumer;

/** The Wishart distribution and its inverse, of a covariance matrix or of its Cholesky factor. */
final class Wishart extends Multivariate implements Generator {
  private final boolean inverse;
  private final MatrixForm spread;

  Wishart(boolean inverse, MatrixForm spread) {
    super(
        (inverse ? "inv_wishart" : "wishart") + spread.suffix,
        Argument.matrix("variate", Domain.FINITE),
        Argument.real("degrees of freedom", Domain.FINITE),
        Argument.matrix("scale", Domain.FINITE));
    this.inverse = inverse;
    this.spread = spread;
  }

  @Override
  void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    List<Tensor> operands = checked(trace, 0, given);
    trace.requireSameShape(label(0), operands.get(0).shape(), "its scale", operands.get(2).shape());
    Tensor scale = scaleFactor(trace, operands);
    Tensor x = spread.factor(trace, label(0), operands.get(0));
    Value freedom = operands.get(1).at();
    Value signed = inverse ? code.neg(freedom) : freedom;
    Value size = code.toReal(x.size(0));
    code.loop(
        x.size(0),
        row -> {
          Value k = code.toReal(row);
          Value logGamma = code.apply(GammaFamily.LOG_GAMMA, code.mul(code.sub(freedom, k), 0.5));
          Value logs =
              code.add(code.mul(freedom, Math.log(2) / 2), code.mul(k, Math.log(Math.PI) / 2));
          sum.accept(code.neg(code.add(logGamma, logs)));
          sum.accept(code.neg(code.mul(signed, code.log(scale.at(row, row)))));
          // The density of the factor has the Jacobian 2^K times each L[k,k]^(K - k).
          Value power = code.add(code.sub(signed, spread == MatrixForm.FACTOR ? k : size), -1);
          sum.accept(code.mul(power, code.log(x.at(row, row))));
          sum.accept(Constant.real(spread == MatrixForm.FACTOR ? Math.log(2) : 0));
        });
    sum.accept(
        code.mul(Norms.squared(inverse ? Solvers.lower(x, scale) : Solvers.lower(scale, x)), -0.5));
  }

  @Override
  public Tensor draw(Trace trace, List<Tensor> parameters) {
    List<Tensor> operands = checkedParameters(trace, parameters);
    Tensor scale = scaleFactor(trace, operands);
    Tensor root = bartlett(trace.code(), scale.size(0), operands.get(1).at());
    Tensor factor =
        inverse
            ? Solvers.upper(Matrices.turned(root), scale.transpose()).transpose()
            : LinearAlgebra.matrixTimesMatrix(trace, scale, root);
    return spread == MatrixForm.FACTOR ? factor : Matrices.fromFactor(factor);
  }

  /** Draws the Cholesky factor of a Wishart matrix whose scale is the identity. */
  static Tensor bartlett(Builder code, Value size, Value freedom) {
    Workspace root = Workspace.stable(code, "a random matrix", Shape.of(size, size));
    code.loop(
        size,
        i -> {
          code.loop(i, j -> root.set(i, j, Variates.normal(code)));
          root.set(i, i, code.sqrt(Variates.chiSquare(code, code.sub(freedom, code.toReal(i)))));
        });
    return root.tensor();
  }

  private Tensor scaleFactor(Trace trace, List<Tensor> operands) {
    Builder code = trace.code();
    Value freedom = operands.get(1).at();
    Value least = code.toReal(code.add(operands.get(2).size(0), -1));
    trace.requireElement(
        code.lt(least, freedom), label(1), List.of(), freedom, "greater than {}", least);
    return spread.factor(trace, label(2), operands.get(2));
  }
}
