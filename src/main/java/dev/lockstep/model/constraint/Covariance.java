package dev.lockstep.model.constraint;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.function.BiConsumer;

/**
 * A covariance matrix or its Cholesky factor. The coordinates are the factor's entries, row by row,
 * with logarithms on the diagonal.
 */
public final class Covariance extends Blockwise {
  private final boolean factored;

  private Covariance(Value rows, Value columns, boolean factored) {
    super(Shape.of(rows, columns));
    this.factored = factored;
  }

  /** Symmetric and positive definite. */
  public static Covariance matrix(Value size) {
    return new Covariance(size, size, false);
  }

  /** Lower triangular with a positive diagonal, and at least as many rows as columns. */
  public static Covariance factor(Value rows, Value columns) {
    return new Covariance(rows, columns, true);
  }

  @Override
  public double startScale() {
    return startScale(block().get(1));
  }

  /**
   * The condition number of a random triangular factor is exponential in the sum of a row's
   * squares. This keeps that sum what it is with four columns.
   */
  static double startScale(Value columns) {
    return columns instanceof Constant known ? Math.min(1, 2 / Math.sqrt(known.value())) : 1;
  }

  @Override
  Shape freeBlock(Trace trace, String name) {
    requireTall(trace, name);
    return Shape.of(rowStart(trace.code(), block().get(0)));
  }

  @Override
  Tensor constrainBlock(Trace trace, String name, Tensor free) {
    Builder code = trace.code();
    Value columns = block().get(1);
    Workspace factor = Workspace.stable(code, name, block());
    belowDiagonal(code, (i, j) -> factor.set(i, j, free.at(position(code, i, j))));
    code.loop(
        columns,
        k -> {
          Value log = free.at(position(code, k, k));
          factor.set(k, k, code.exp(log));
          Value power = code.toReal(code.add(code.sub(columns, k), 1));
          trace.addToLogDensity(factored ? log : code.add(code.mul(power, log), Math.log(2)));
        });
    return factored ? factor.tensor() : Matrices.fromFactor(factor.tensor());
  }

  @Override
  Tensor unconstrainBlock(Trace trace, String name, Tensor value) {
    Builder code = trace.code();
    Tensor factor = factored ? value : LinearAlgebra.cholesky(trace, name, value);
    Workspace free = Workspace.stable(code, name, freeBlock(trace, name));
    belowDiagonal(code, (i, j) -> free.set(position(code, i, j), factor.at(i, j)));
    code.loop(block().get(1), k -> free.set(position(code, k, k), code.log(factor.at(k, k))));
    return free.tensor();
  }

  @Override
  public void check(Trace trace, String name, Tensor value) {
    requireTall(trace, name);
    Domain.NUMBER.require(trace, name, value);
    if (factored) {
      MatrixChecks.choleskyFactor(trace, name, value);
    } else {
      MatrixChecks.positiveDefinite(trace, name, value);
    }
  }

  private void requireTall(Trace trace, String name) {
    int[] sizes = block().sizes(trace.code(), name);
    if (sizes[0] < sizes[1]) {
      throw trace.error(
          "the Cholesky factor "
              + name
              + " has "
              + sizes[1]
              + " columns, but only "
              + sizes[0]
              + " rows");
    }
  }

  private void belowDiagonal(Builder code, BiConsumer<Value, Value> body) {
    code.loop(block().get(0), i -> code.loop(code.min(i, block().get(1)), j -> body.accept(i, j)));
  }

  private Value position(Builder code, Value i, Value j) {
    return code.add(rowStart(code, i), j);
  }

  private Value rowStart(Builder code, Value row) {
    Value columns = block().get(1);
    Value triangular = code.min(row, columns);
    return code.add(triangle(code, triangular), code.mul(code.sub(row, triangular), columns));
  }
}
