package dev.lockstep.chains;

import java.util.Arrays;

/**
 * The arithmetic of warm-up's matrices, as arrays of rows. Its inner loops run along whole rows,
 * which the JIT vectorises: commons-math took longer over a dense metric than the chains did.
 */
public final class HostMatrices {
  private HostMatrices() {}

  public static double[][] product(double[][] left, double[][] right) {
    double[][] result = new double[left.length][];
    for (int i = 0; i < left.length; i++) {
      result[i] = combination(left[i], right);
    }
    return result;
  }

  /** The sum of the rows, each times its weight. */
  public static double[] combination(double[] weights, double[][] rows) {
    double[] sum = new double[rows.length == 0 ? 0 : rows[0].length];
    for (int k = 0; k < rows.length; k++) {
      if (weights[k] != 0) {
        addMultiple(sum, weights[k], rows[k]);
      }
    }
    return sum;
  }

  public static void addMultiple(double[] sum, double weight, double[] row) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += weight * row[j];
    }
  }

  public static double[][] transpose(double[][] matrix) {
    double[][] result = new double[matrix.length == 0 ? 0 : matrix[0].length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < result.length; j++) {
        result[j][i] = matrix[i][j];
      }
    }
    return result;
  }

  /**
   * Turns a symmetric matrix into the transpose of its Cholesky factor, and says whether it was
   * positive definite.
   */
  public static boolean makeUpperRoot(double[][] matrix) {
    for (int i = 0; i < matrix.length; i++) {
      double[] row = matrix[i];
      if (!(row[i] > 0)) {
        return false;
      }
      Arrays.fill(row, 0, i, 0);
      row[i] = Math.sqrt(row[i]);
      double reciprocal = 1 / row[i];
      for (int j = i + 1; j < row.length; j++) {
        row[j] *= reciprocal;
      }
      for (int j = i + 1; j < row.length; j++) {
        addMultiple(matrix[j], -row[j], row);
      }
    }
    return true;
  }

  /** Substitution inverts a lower triangular matrix well however its rows are scaled. */
  public static double[][] inverseOfLower(double[][] lower) {
    double[][] inverse = new double[lower.length][lower.length];
    for (int i = 0; i < lower.length; i++) {
      inverse[i][i] = 1;
      for (int k = 0; k < i; k++) {
        addMultiple(inverse[i], -lower[i][k], inverse[k]);
      }
      for (int j = 0; j <= i; j++) {
        inverse[i][j] /= lower[i][i];
      }
    }
    return inverse;
  }
}
