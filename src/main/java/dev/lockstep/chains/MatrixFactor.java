package dev.lockstep.chains;

import dev.lockstep.backend.Metric;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A diagonal factor, which keeps its diagonal alone, or a row-major dense one, with its inverse.
 */
public final class MatrixFactor implements Factor {
  private static final double SYMMETRY = 1e-8;

  private final int dimension;
  private final boolean dense;
  private final double[] forward;
  private final double[] inverse;

  private MatrixFactor(int dimension, boolean dense, double[] forward, double[] inverse) {
    this.dimension = dimension;
    this.dense = dense;
    this.forward = forward;
    this.inverse = inverse;
  }

  MatrixFactor(double[] scales) {
    this(scales.length, false, scales.clone(), new double[scales.length]);
    Arrays.setAll(inverse, i -> 1 / scales[i]);
  }

  public static MatrixFactor dense(double[][] matrix, double[][] inverse) {
    return new MatrixFactor(matrix.length, true, flatten(matrix), flatten(inverse));
  }

  /** A lower triangular factor. */
  public static MatrixFactor triangular(double[][] lower) {
    return dense(lower, HostMatrices.inverseOfLower(lower));
  }

  /** The Cholesky factor of a matrix, unless that is not symmetric and positive definite. */
  public static Optional<MatrixFactor> ofCovariance(double[][] covariance) {
    int size = covariance.length;
    if (size == 0 || Arrays.stream(covariance).anyMatch(row -> row.length != size)) {
      return Optional.empty();
    }
    // As a correlation matrix it is well scaled, and one tolerance suits every entry.
    double[] scales =
        IntStream.range(0, size).mapToDouble(i -> Math.sqrt(covariance[i][i])).toArray();
    double[][] correlation = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        correlation[i][j] = covariance[i][j] / scales[i] / scales[j];
        correlation[j][i] = correlation[i][j];
        if (!(Math.abs(covariance[j][i] / scales[i] / scales[j] - correlation[i][j]) < SYMMETRY)) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(correlation)
        .filter(HostMatrices::makeUpperRoot)
        .map(upper -> new MatrixFactor(scales).times(triangular(HostMatrices.transpose(upper))));
  }

  /** Zeros, for {@link #exchange} to replace. */
  static MatrixFactor blank(int dimension, MetricRoom form) {
    boolean dense = form == MetricRoom.DENSE;
    double[] zeros = new double[Metric.size(dimension, dense, 0)];
    return new MatrixFactor(dimension, dense, zeros, zeros);
  }

  MatrixFactor exchange(Archive archive) {
    return new MatrixFactor(
        dimension, dense, archive.reals("factor", forward), archive.reals("inverse", inverse));
  }

  private static double[] flatten(double[][] matrix) {
    double[] entries = new double[matrix.length * matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      System.arraycopy(matrix[i], 0, entries, i * matrix.length, matrix.length);
    }
    return entries;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public MetricRoom room() {
    return dense ? MetricRoom.DENSE : MetricRoom.DIAGONAL;
  }

  @Override
  public double[] entries() {
    return forward.clone();
  }

  @Override
  public MatrixFactor inverse() {
    return new MatrixFactor(dimension, dense, inverse, forward);
  }

  @Override
  public MatrixFactor transposed() {
    return dense ? new MatrixFactor(dimension, true, transpose(forward), transpose(inverse)) : this;
  }

  /** The factor {@code L * other}. */
  public MatrixFactor times(MatrixFactor other) {
    return new MatrixFactor(
        dimension,
        dense || other.dense,
        multiply(forward, dense, other.forward, other.dense),
        multiply(other.inverse, other.dense, inverse, dense));
  }

  public MatrixFactor times(double scale) {
    double[] scales = new double[dimension];
    Arrays.fill(scales, scale);
    return times(new MatrixFactor(scales));
  }

  @Override
  public double[] apply(double[] z) {
    double[] x = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      x[i] = dense ? rowTimes(i, z, 0) : forward[i] * z[i];
    }
    return x;
  }

  @Override
  public double[] scales() {
    double[] scales = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      scales[i] = dense ? Math.sqrt(rowTimes(i, forward, i * dimension)) : Math.abs(forward[i]);
    }
    return scales;
  }

  private double rowTimes(int row, double[] vector, int start) {
    double sum = 0;
    for (int j = 0; j < dimension; j++) {
      sum += forward[row * dimension + j] * vector[start + j];
    }
    return sum;
  }

  private double[] transpose(double[] matrix) {
    return flatten(HostMatrices.transpose(rows(matrix)));
  }

  private double[][] rows(double[] matrix) {
    double[][] rows = new double[dimension][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(matrix, i * dimension, (i + 1) * dimension));
    return rows;
  }

  private double[] multiply(double[] left, boolean leftDense, double[] right, boolean rightDense) {
    if (leftDense && rightDense) {
      return flatten(HostMatrices.product(rows(left), rows(right)));
    }
    double[] result = new double[Math.max(left.length, right.length)];
    for (int k = 0, row = 0; k < result.length; row++) {
      for (int column = 0; column < dimension; column++, k++) {
        result[k] = rightDense ? left[row] * right[k] : left[k] * right[column];
      }
    }
    return result;
  }
}
