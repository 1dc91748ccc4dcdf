package dev.lockstep.adapt.metric;

import static dev.lockstep.chains.HostMatrices.product;
import static dev.lockstep.chains.HostMatrices.transpose;

import dev.lockstep.chains.Factor;
import dev.lockstep.chains.HostMatrices;
import dev.lockstep.chains.MatrixFactor;
import java.util.Arrays;
import java.util.Optional;

/**
 * The metric that some positions and their gradients call for: the geometric mean of the positions'
 * covariance and the inverse of the gradients'. For a Gaussian it is exact wherever the positions
 * lie. Both come in whitened coordinates, so the result is a correction to the present metric.
 *
 * @param ridge added to every variance, so that none is zero
 * @param leastProduct a floor on the product of the two variances in any direction, which bounds
 *     the scale given to a direction where the gradient does not vary
 */
record MetricEstimate(Moments positions, Moments gradients, double ridge, double leastProduct) {

  MatrixFactor diagonal() {
    double[] scales = new double[positions.dimension()];
    for (int i = 0; i < scales.length; i++) {
      double variance = positions.variance(i) + ridge;
      double scale = Math.sqrt(variance) * shrinkage(variance * (gradients.variance(i) + ridge));
      scales[i] = scale > 0 && Double.isFinite(scale) ? scale : 1;
    }
    return Factor.diagonal(scales);
  }

  /** Empty when there are too few samples for a matrix, or they do not give a sound one. */
  Optional<MatrixFactor> dense() {
    int dimension = positions.dimension();
    if (!positions.isFull() || positions.count() < samplesForMatrix(dimension)) {
      return Optional.empty();
    }
    double[][] upper = matrix(positions);
    if (!HostMatrices.makeUpperRoot(upper)) {
      return Optional.empty();
    }
    return SymmetricEigen.of(product(upper, transpose(product(upper, matrix(gradients)))))
        .map(spectrum -> factor(transpose(upper), spectrum))
        .filter(MetricEstimate::isSound);
  }

  private static boolean isSound(MatrixFactor factor) {
    for (double scale : factor.scales()) {
      if (!(scale > 0 && Double.isFinite(scale))) {
        return false;
      }
    }
    return true;
  }

  private MatrixFactor factor(double[][] root, SymmetricEigen spectrum) {
    double[] scales = new double[root.length];
    Arrays.setAll(scales, i -> shrinkage(spectrum.values()[i]));
    return MatrixFactor.dense(
            product(root, transpose(spectrum.vectors())),
            product(spectrum.vectors(), HostMatrices.inverseOfLower(root)))
        .times(Factor.diagonal(scales));
  }

  static int samplesForMatrix(int dimension) {
    return 3 * dimension + 16;
  }

  private double shrinkage(double productOfVariances) {
    return 1 / Math.sqrt(Math.sqrt(Math.max(leastProduct, productOfVariances)));
  }

  private double[][] matrix(Moments moments) {
    double[][] entries = new double[moments.dimension()][moments.dimension()];
    for (int i = 0; i < entries.length; i++) {
      for (int j = 0; j <= i; j++) {
        entries[i][j] = moments.covariance(i, j);
        entries[j][i] = entries[i][j];
      }
      entries[i][i] += ridge;
    }
    return entries;
  }
}
