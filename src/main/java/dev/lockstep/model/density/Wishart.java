package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.SaddlePoint;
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
    Value size = code.toReal(x.size(0));
    // Bartlett's factor has normals below its diagonal, and on it the roots of twice a gamma.
    Tensor above = inverse ? scale : x;
    Tensor below = inverse ? x : scale;
    Tensor root = Solvers.lower(below, above);
    code.loop(
        x.size(0),
        row -> {
          Value k = code.toReal(row);
          Value shape = code.mul(code.sub(freedom, k), 0.5);
          Value logRoot = code.sub(code.log(above.at(row, row)), code.log(below.at(row, row)));
          Value logGamma = code.add(code.mul(logRoot, 2), -Math.log(2));
          Value surplus = code.sub(code.mul(code.square(root.at(row, row)), 0.5), shape);
          sum.accept(code.apply(SaddlePoint.EXPONENT, shape, logGamma, surplus));
          sum.accept(code.neg(code.apply(SaddlePoint.GAMMA_REST, shape)));
          sum.accept(code.mul(code.mul(k, 0.5), code.add(logGamma, -Math.log(Math.PI))));
          code.loop(row, column -> sum.accept(code.mul(code.square(root.at(row, column)), -0.5)));
          // The density of the factor has the Jacobian 2^K times each L[k,k]^(K - k).
          Value power = code.sub(-1, spread == MatrixForm.FACTOR ? k : size);
          sum.accept(code.mul(power, code.log(x.at(row, row))));
          sum.accept(Constant.real(spread == MatrixForm.FACTOR ? Math.log(2) : 0));
        });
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
