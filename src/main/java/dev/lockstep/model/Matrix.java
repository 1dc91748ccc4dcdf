package dev.lockstep.model;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.model.function.Diagonals;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Lu;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.MatrixPowers;
import dev.lockstep.model.function.PseudoInverse;
import dev.lockstep.model.function.Qr;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.function.SingularValues;
import dev.lockstep.model.function.Solvers;
import dev.lockstep.model.function.SymmetricEigen;
import dev.lockstep.model.trace.Subscript;
import dev.lockstep.model.trace.Tensor;

/** A matrix of reals in a model. Rows and columns count from 0. */
public final class Matrix extends RealExpression<Matrix> {
  Matrix(Tracer tracer, Tensor tensor) {
    this(tracer, tensor, UNNAMED);
  }

  Matrix(Tracer tracer, Tensor tensor, String name) {
    super(tracer, tensor, name);
  }

  @Override
  Matrix wrap(Tensor tensor, String name) {
    return new Matrix(tracer, tensor, name);
  }

  /** The number of rows. */
  public int rowCount() {
    return size(0);
  }

  /** The number of columns. */
  public int columnCount() {
    return size(1);
  }

  /** One element. */
  public Real get(int row, int column) {
    return new Real(tracer, pick(single(Operand.of(row)), single(Operand.of(column))));
  }

  /** One element. */
  public Real get(int row, Int column) {
    return new Real(tracer, pick(single(Operand.of(row)), single(Operand.of(column))));
  }

  /** One element. */
  public Real get(Int row, int column) {
    return new Real(tracer, pick(single(Operand.of(row)), single(Operand.of(column))));
  }

  /** One element. */
  public Real get(Int row, Int column) {
    return new Real(tracer, pick(single(Operand.of(row)), single(Operand.of(column))));
  }

  /** One row. */
  public Vector row(int index) {
    return new Vector(tracer, pick(single(Operand.of(index))));
  }

  /** One row. */
  public Vector row(Int index) {
    return new Vector(tracer, pick(single(Operand.of(index))));
  }

  /** One column. */
  public Vector column(int index) {
    return new Vector(tracer, pick(new Subscript.All(), single(Operand.of(index))));
  }

  /** One column. */
  public Vector column(Int index) {
    return new Vector(tracer, pick(new Subscript.All(), single(Operand.of(index))));
  }

  /** The rows at each of the indices. */
  public Matrix rows(IntVector indices) {
    return new Matrix(tracer, pick(many(indices)));
  }

  /** The transpose. */
  public Matrix transpose() {
    return new Matrix(tracer, use().transpose());
  }

  /** Adds a matrix of the same size. */
  public Matrix plus(Matrix other) {
    return new Matrix(tracer, combine("plus", Operand.of(other), Builder::add));
  }

  /** Subtracts a matrix of the same size. */
  public Matrix minus(Matrix other) {
    return new Matrix(tracer, combine("minus", Operand.of(other), Builder::sub));
  }

  /** The product with a column vector. With a data matrix, all chains share one matrix product. */
  public Vector times(Vector vector) {
    return new Vector(tracer, LinearAlgebra.matrixTimesVector(trace(), use(), tracer.use(vector)));
  }

  /** The matrix product. */
  public Matrix times(Matrix other) {
    return new Matrix(tracer, LinearAlgebra.matrixTimesMatrix(trace(), use(), tracer.use(other)));
  }

  /** The lower Cholesky factor. A draw is rejected unless this is symmetric positive definite. */
  public Matrix cholesky() {
    return new Matrix(tracer, LinearAlgebra.cholesky(trace(), name, use()));
  }

  /** The diagonal. Its sum is the trace. */
  public Vector diagonal() {
    return new Vector(tracer, Diagonals.of(use()));
  }

  /** Adds a number, or the elements of a vector, along the diagonal. */
  public Matrix addToDiagonal(Reals addend) {
    return new Matrix(
        tracer, Diagonals.add(trace(), use(), Operand.of(addend).in(tracer).toReal()));
  }

  /** Multiplies each row by its factor. */
  public Matrix scaleRows(Vector factors) {
    return new Matrix(tracer, Diagonals.scaleRows(trace(), use(), tracer.use(factors)));
  }

  /** Multiplies each column by its factor. */
  public Matrix scaleColumns(Vector factors) {
    return new Matrix(tracer, Diagonals.scaleColumns(trace(), use(), tracer.use(factors)));
  }

  /** The x for which this square matrix times x is {@code b}, by elimination with pivoting. */
  public Vector solve(Vector b) {
    return new Vector(tracer, lu().solve(dividend(b)));
  }

  /** Solves for each column of {@code b}. */
  public Matrix solve(Matrix b) {
    return new Matrix(tracer, lu().solve(dividend(b)));
  }

  /** Like {@link #solve(Vector)}, but reads only the lower triangle, and takes quadratic time. */
  public Vector solveLower(Vector b) {
    return new Vector(tracer, Solvers.lower(use(), dividend(b)));
  }

  /** Solves with the lower triangle for each column of {@code b}. */
  public Matrix solveLower(Matrix b) {
    return new Matrix(tracer, Solvers.lower(use(), dividend(b)));
  }

  /** The inverse. That of a singular matrix is not finite. */
  public Matrix inverse() {
    return new Matrix(tracer, lu().inverse());
  }

  /** The Moore-Penrose inverse, of a matrix of any shape and rank. */
  public Matrix generalizedInverse() {
    return new Matrix(tracer, PseudoInverse.of(trace(), name, use()));
  }

  /** The determinant. */
  public Real determinant() {
    return tracer.real(lu().determinant());
  }

  /** The logarithm of the determinant's absolute value. */
  public Real logDeterminant() {
    return tracer.real(lu().logDeterminant());
  }

  /** The eigenvalues in increasing order. A draw is rejected unless this is symmetric. */
  public Vector symmetricEigenvalues() {
    return new Vector(tracer, new SymmetricEigen(trace(), name, use()).values());
  }

  /** The eigenvectors as columns, in the order of {@link #symmetricEigenvalues}. */
  public Matrix symmetricEigenvectors() {
    return new Matrix(tracer, new SymmetricEigen(trace(), name, use()).vectors());
  }

  /** Q of the thin QR factorisation, which has orthonormal columns. */
  public Matrix qrOrthogonal() {
    return new Matrix(tracer, new Qr(use()).orthogonal(true));
  }

  /** R of the thin QR factorisation: upper triangular, with no negative entry on its diagonal. */
  public Matrix qrTriangular() {
    return new Matrix(tracer, new Qr(use()).triangular(true));
  }

  /** The singular values in decreasing order. */
  public Vector singularValues() {
    return new Vector(tracer, new SingularValues(trace(), name, use()).values());
  }

  /** The left singular vectors as columns. A draw is rejected unless this has full rank. */
  public Matrix leftSingularVectors() {
    return new Matrix(tracer, new SingularValues(trace(), name, use()).left());
  }

  /** The right singular vectors as columns. A draw is rejected unless this has full rank. */
  public Matrix rightSingularVectors() {
    return new Matrix(tracer, new SingularValues(trace(), name, use()).right());
  }

  /** The matrix exponential. {@link #exp} works element by element. */
  public Matrix matrixExp() {
    return new Matrix(tracer, MatrixPowers.exponential(trace(), name, use()));
  }

  /** The product of this many copies, which may be none. */
  public Matrix matrixPower(int exponent) {
    return new Matrix(tracer, MatrixPowers.power(trace(), name, use(), Constant.integer(exponent)));
  }

  private Lu lu() {
    return new Lu(trace(), name, use());
  }

  private Tensor dividend(Expression b) {
    Tensor right = tracer.use(b);
    MatrixChecks.divides(trace(), name, use(), right.size(0));
    return right;
  }

  /** The sum of the elements. */
  public Real sum() {
    return tracer.real(Reductions.sum(use()));
  }
}
