package dev.lockstep.adapt.metric;

import static dev.lockstep.chains.HostMatrices.addMultiple;

import dev.lockstep.adapt.Vectors;
import dev.lockstep.chains.HostMatrices;
import java.util.Arrays;
import java.util.Optional;

/**
 * The eigenvalues and eigenvectors of a symmetric matrix: Householder's reduction to three
 * diagonals, then implicit QR steps with Wilkinson's shift (Golub and Van Loan, section 8.3). It
 * works along rows, for the reason that {@link HostMatrices} gives.
 */
final class SymmetricEigen {
  private static final double EPSILON = 0x1p-53;
  private static final int MOST_STEPS_FOR_EACH = 30;

  private final double[] diagonal;

  /** Element i joins rows i and i + 1. */
  private final double[] beside;

  private final double[][] vectors;

  private SymmetricEigen(int size) {
    diagonal = new double[size];
    beside = new double[size];
    vectors = new double[size][size];
    for (int i = 0; i < size; i++) {
      vectors[i][i] = 1;
    }
  }

  /** Of the mean of a matrix and its transpose. Empty if that is not finite. */
  static Optional<SymmetricEigen> of(double[][] matrix) {
    double largest = Double.MIN_NORMAL;
    for (double[] row : matrix) {
      for (double entry : row) {
        largest = Math.max(largest, Math.abs(entry));
      }
    }
    if (!Double.isFinite(largest)) {
      return Optional.empty();
    }
    // With entries near one, no square overflows.
    double unit = Math.scalb(1.0, Math.getExponent(largest));
    double[][] scaled = new double[matrix.length][matrix.length];
    for (int i = 0; i < scaled.length; i++) {
      for (int j = 0; j < scaled.length; j++) {
        scaled[i][j] = (matrix[i][j] / unit + matrix[j][i] / unit) / 2;
      }
    }
    SymmetricEigen spectrum = new SymmetricEigen(matrix.length);
    spectrum.reduce(scaled);
    boolean converged = spectrum.diagonalize();
    Arrays.setAll(spectrum.diagonal, i -> spectrum.diagonal[i] * unit);
    return converged ? Optional.of(spectrum) : Optional.empty();
  }

  /** In no particular order. */
  double[] values() {
    return diagonal;
  }

  /** A unit vector in each row, in the order of the values. */
  double[][] vectors() {
    return vectors;
  }

  private void reduce(double[][] matrix) {
    for (int k = 0; k < matrix.length; k++) {
      diagonal[k] = matrix[k][k];
      double[] normal = matrix[k].clone();
      Arrays.fill(normal, 0, k + 1, 0);
      double length = Vectors.norm(normal);
      if (length > EPSILON * EPSILON) {
        beside[k] = -Math.copySign(length, normal[k + 1]);
        normal[k + 1] -= beside[k];
        reflect(matrix, Vectors.unit(normal), k + 1);
      }
    }
  }

  /** Reflects rows and columns in a plane whose unit normal is zero before {@code first}. */
  private void reflect(double[][] matrix, double[] normal, int first) {
    double[] image = HostMatrices.combination(normal, matrix);
    addMultiple(image, -Vectors.dot(image, normal), normal);
    double[] along = HostMatrices.combination(normal, vectors);
    for (int i = first; i < matrix.length; i++) {
      addMultiple(matrix[i], -2 * normal[i], image);
      addMultiple(matrix[i], -2 * image[i], normal);
      addMultiple(vectors[i], -2 * normal[i], along);
    }
  }

  private boolean diagonalize() {
    int stepsLeft = MOST_STEPS_FOR_EACH * diagonal.length;
    for (int last = diagonal.length - 1; last > 0 && stepsLeft > 0; ) {
      int first = last;
      while (first > 0 && !isNegligible(first - 1)) {
        first--;
      }
      if (first == last) {
        last--;
      } else {
        step(first, last);
        stepsLeft--;
      }
    }
    return stepsLeft > 0 || diagonal.length == 0;
  }

  private boolean isNegligible(int i) {
    return Math.abs(beside[i])
        <= EPSILON * (Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1]) + EPSILON);
  }

  /** Chases a bulge from the top of an unreduced block off its bottom. */
  private void step(int first, int last) {
    double half = (diagonal[last - 1] - diagonal[last]) / 2;
    double square = beside[last - 1] * beside[last - 1];
    double shift =
        diagonal[last] - square / (half + Math.copySign(Math.sqrt(half * half + square), half));
    double lead = diagonal[first] - shift;
    double bulge = beside[first];
    for (int k = first; k < last; k++) {
      double radius = Math.sqrt(lead * lead + bulge * bulge);
      double cosine = radius == 0 ? 1 : lead / radius;
      double sine = radius == 0 ? 0 : bulge / radius;
      if (k > first) {
        beside[k - 1] = radius;
      }
      double gap = sine * (diagonal[k + 1] - diagonal[k]) + 2 * cosine * beside[k];
      diagonal[k] += sine * gap;
      diagonal[k + 1] -= sine * gap;
      beside[k] = cosine * gap - beside[k];
      lead = beside[k];
      bulge = sine * beside[k + 1];
      beside[k + 1] *= cosine;
      rotate(vectors[k], vectors[k + 1], cosine, sine);
    }
  }

  private static void rotate(double[] upper, double[] lower, double cosine, double sine) {
    for (int j = 0; j < upper.length; j++) {
      double a = upper[j];
      double b = lower[j];
      upper[j] = cosine * a + sine * b;
      lower[j] = cosine * b - sine * a;
    }
  }
}
