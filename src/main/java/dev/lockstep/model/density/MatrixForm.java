package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.Solvers;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;

/** The forms in which a distribution takes a positive definite matrix. */
enum MatrixForm {
  COVARIANCE("", "covariance"),
  FACTOR("_cholesky", "Cholesky factor"),
  PRECISION("_prec", "precision");

  /** What Stan adds to the distribution's name. */
  final String suffix;

  private final String description;

  MatrixForm(String suffix, String description) {
    this.suffix = suffix;
    this.description = description;
  }

  Argument argument() {
    return Argument.matrix(description, Domain.FINITE);
  }

  /** Checks a matrix in this form, and gives the lower Cholesky factor that it is or has. */
  Tensor factor(Trace trace, String name, Tensor matrix) {
    if (this != FACTOR) {
      return LinearAlgebra.cholesky(trace, name, matrix);
    }
    MatrixChecks.square(trace, name, matrix);
    MatrixChecks.choleskyFactor(trace, name, matrix);
    return matrix;
  }

  /** Half the log determinant of the covariance. */
  Value logScale(Tensor factor) {
    Value log = Matrices.logDiagonal(factor);
    return this == PRECISION ? factor.code().neg(log) : log;
  }

  /** Maps a vector with this spread to one whose covariance is the identity. */
  Tensor whiten(Tensor factor, Tensor x) {
    if (this != PRECISION) {
      return Solvers.lower(factor, x);
    }
    Builder code = x.code();
    Tensor values = x.reusable();
    Value size = x.size(0);
    return Tensor.vector(
        code,
        size,
        j ->
            code.sum(
                code.sub(size, j),
                k -> code.mul(factor.at(code.add(j, k), j), values.at(code.add(j, k)))));
  }

  /** The inverse of {@link #whiten}. */
  Tensor colour(Tensor factor, Tensor z) {
    Builder code = z.code();
    return this == PRECISION
        ? Solvers.upper(factor.transpose(), z)
        : Tensor.vector(
            code,
            z.size(0),
            i -> code.sum(code.add(i, 1), k -> code.mul(factor.at(i, k), z.at(k))));
  }
}
