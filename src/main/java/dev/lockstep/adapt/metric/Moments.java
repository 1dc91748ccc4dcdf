package dev.lockstep.adapt.metric;

import dev.lockstep.adapt.Vectors;
import java.util.List;

/** The running covariance of a vector, over chains and iterations. */
final class Moments {
  private final int dimension;
  private final boolean full;
  private final double[] sums;
  private final double[] products;
  private double count;

  /** Keeps the whole matrix when {@code full}, else its diagonal. */
  Moments(int dimension, boolean full) {
    this.dimension = dimension;
    this.full = full;
    sums = new double[dimension];
    products = new double[full ? dimension * dimension : dimension];
  }

  /** The moments of some vectors, measured from the first so that their squares do not cancel. */
  static Moments of(List<double[]> samples, boolean full) {
    Moments moments = new Moments(samples.get(0).length, full);
    double[] none = new double[moments.products.length];
    double[] zeros = new double[moments.dimension];
    samples.forEach(
        sample -> moments.add(1, Vectors.plus(sample, -1, samples.get(0)), zeros, none));
    return moments;
  }

  /**
   * Adds a batch of {@code size} vectors, given as sums of their offsets from {@code origin}.
   *
   * @param second the sums of products, or of squares when only the diagonal is kept
   */
  void add(double size, double[] origin, double[] first, double[] second) {
    for (int i = 0; i < dimension; i++) {
      // Only the upper triangle is read.
      for (int j = i, k = full ? i * dimension + i : i; j < (full ? dimension : i + 1); j++, k++) {
        products[k] += second[k] + first[i] * origin[j] + origin[i] * (first[j] + size * origin[j]);
      }
      sums[i] += first[i] + size * origin[i];
    }
    count += size;
  }

  int dimension() {
    return dimension;
  }

  boolean isFull() {
    return full;
  }

  double count() {
    return count;
  }

  double variance(int i) {
    return Math.max(0, covariance(i, i));
  }

  double covariance(int i, int j) {
    int k = full ? Math.min(i, j) * dimension + Math.max(i, j) : i;
    return (products[k] - sums[i] * sums[j] / count) / count;
  }
}
