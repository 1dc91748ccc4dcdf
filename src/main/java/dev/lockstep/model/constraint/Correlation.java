package dev.lockstep.model.constraint;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Hyperbolic;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;

/**
 * A correlation matrix or its Cholesky factor. The coordinates are the inverse hyperbolic tangents
 * of the canonical partial correlations. As in Stan, a factor lists them by row, a matrix by
 * column.
 */
public final class Correlation extends Blockwise {
  private final Value size;
  private final boolean factored;

  private Correlation(Value size, boolean factored) {
    super(Shape.of(size, size));
    this.size = size;
    this.factored = factored;
  }

  /** Symmetric and positive definite, with ones on the diagonal. */
  public static Correlation matrix(Value size) {
    return new Correlation(size, false);
  }

  /** Lower triangular, with a positive diagonal and rows of length 1. */
  public static Correlation factor(Value size) {
    return new Correlation(size, true);
  }

  @Override
  public double startScale() {
    return Covariance.startScale(size);
  }

  @Override
  Shape freeBlock(Trace trace, String name) {
    return Shape.of(triangle(trace.code(), trace.code().add(size, -1)));
  }

  @Override
  Tensor constrainBlock(Trace trace, String name, Tensor free) {
    Builder code = trace.code();
    Workspace factor = Workspace.stable(code, name, block());
    code.loop(
        size,
        i -> {
          // What is left of the row's length, as a logarithm: 1 minus the squares would cancel.
          Buffer logLeft = code.accumulator("left");
          Value last = factored ? i : code.add(size, -1);
          code.loop(
              i,
              j -> {
                Value y = free.at(position(code, i, j));
                Value left = code.load(logLeft, 0);
                factor.set(i, j, code.mul(code.apply(Hyperbolic.TANH, y), code.exp(left)));
                Value shrink = logSech(code, y);
                code.store(logLeft, 0, code.add(left, shrink));
                trace.addToLogDensity(
                    code.mul(code.toReal(code.add(code.sub(last, j), 1)), shrink));
              });
          factor.set(i, i, code.exp(code.load(logLeft, 0)));
        });
    return factored ? factor.tensor() : fromFactor(factor.tensor());
  }

  /** The correlation matrix with this Cholesky factor. Its diagonal is exactly 1. */
  public static Tensor fromFactor(Tensor factor) {
    Builder code = factor.code();
    Tensor product = Matrices.fromFactor(factor);
    Value n = factor.size(0);
    return Matrices.of(
        code, n, n, (i, j) -> code.select(code.eq(i, j), Constant.real(1), product.at(i, j)));
  }

  @Override
  Tensor unconstrainBlock(Trace trace, String name, Tensor value) {
    Builder code = trace.code();
    Tensor factor = factored ? value : LinearAlgebra.cholesky(trace, name, value);
    Workspace free = Workspace.stable(code, name, freeBlock(trace, name));
    code.loop(
        size,
        i -> {
          Buffer squares = code.accumulator("squares");
          code.store(squares, 0, code.square(factor.at(i, i)));
          Matrices.downward(
              code,
              i,
              j -> {
                Value later = code.load(squares, 0);
                Value entry = factor.at(i, j);
                free.set(
                    position(code, i, j),
                    code.apply(Hyperbolic.ASINH, code.div(entry, code.sqrt(later))));
                code.store(squares, 0, code.add(later, code.square(entry)));
              });
        });
    return free.tensor();
  }

  @Override
  public void check(Trace trace, String name, Tensor value) {
    if (factored) {
      MatrixChecks.choleskyFactor(trace, name, value);
      MatrixChecks.unitRows(trace, name, value);
    } else {
      MatrixChecks.unitDiagonal(trace, name, value);
      MatrixChecks.positiveDefinite(trace, name, value);
    }
  }

  private Value position(Builder code, Value i, Value j) {
    if (factored) {
      return code.add(triangle(code, code.add(i, -1)), j);
    }
    return code.sub(code.add(code.mul(j, size), i), triangle(code, code.add(j, 1)));
  }

  /** Half of {@code log(1 - tanh(y)^2)}, however large y is. */
  private static Value logSech(Builder code, Value y) {
    Value magnitude = code.abs(y);
    return code.sub(
        code.sub(Math.log(2), magnitude), code.log1p(code.exp(code.mul(magnitude, -2))));
  }
}
