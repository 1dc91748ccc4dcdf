package dev.lockstep.adapt.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.chains.MatrixFactor;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MetricEstimateTest {
  private static final double[][] COVARIANCE = {{4, 1.9}, {1.9, 1}};

  /** Points that are nowhere near a sample of the Gaussian, with its gradients at them. */
  private static MetricEstimate estimate(boolean full) {
    Moments positions = new Moments(2, full);
    Moments gradients = new Moments(2, full);
    Random random = new Random(1);
    double determinant = 4 - 1.9 * 1.9;
    for (int i = 0; i < 50; i++) {
      double[] x = {100 + 30 * random.nextDouble(), -7 + random.nextDouble()};
      double[] g = {(1.9 * x[1] - x[0]) / determinant, (1.9 * x[0] - 4 * x[1]) / determinant};
      positions.add(1, x, new double[2], new double[full ? 4 : 2]);
      gradients.add(1, g, new double[2], new double[full ? 4 : 2]);
    }
    return new MetricEstimate(positions, gradients, 0, 0);
  }

  @Test
  void theDenseEstimateIsExactForAGaussianBeforeConvergence() {
    MatrixFactor factor = estimate(true).dense().orElseThrow();
    assertThat(factor.times(factor.transposed()).entries())
        .containsExactly(
            Stream.of(COVARIANCE).flatMapToDouble(Arrays::stream).toArray(), within(1e-6));
    assertThat(factor.times(factor.inverse()).entries())
        .containsExactly(new double[] {1, 0, 0, 1}, within(1e-9));
    assertThat(estimate(false).dense()).isEmpty();
  }

  @Test
  void chainsAtOnePointLeaveTheMetricAsItIs() {
    Moments still = new Moments(2, true);
    still.add(100, new double[] {3, 4}, new double[2], new double[4]);
    MetricEstimate estimate = new MetricEstimate(still, still, 0, 0);
    assertThat(estimate.diagonal().scales()).containsExactly(1, 1);
    assertThat(estimate.dense()).isEmpty();
  }
}
