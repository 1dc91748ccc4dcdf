package dev.lockstep.adapt.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.adapt.Vectors;
import dev.lockstep.chains.HostMatrices;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SymmetricEigenTest {
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "2, 2, 1", "7, 7, 1e200", "7, 7, 1e-200", "30, 3, 1", "60, 80, 1"})
  void valuesAndVectorsRebuildTheMatrix(int size, int rank, double scale) {
    SplittableRandom random = new SplittableRandom(size);
    double[][] root = new double[rank][];
    Arrays.setAll(root, i -> random.doubles(size, -1, 1).toArray());
    double[][] matrix = HostMatrices.product(HostMatrices.transpose(root), root);
    double[] expected =
        new EigenDecomposition(MatrixUtils.createRealMatrix(matrix)).getRealEigenvalues();

    SymmetricEigen spectrum =
        SymmetricEigen.of(MatrixUtils.createRealMatrix(matrix).scalarMultiply(scale).getData())
            .orElseThrow();

    double[] values = Arrays.stream(spectrum.values()).map(value -> value / scale).toArray();
    assertThat(Arrays.stream(values).sorted().toArray())
        .containsExactly(Arrays.stream(expected).sorted().toArray(), within(1e-11));
    for (int k = 0; k < size; k++) {
      double[] vector = spectrum.vectors()[k];
      assertThat(Vectors.plus(HostMatrices.combination(vector, matrix), -values[k], vector))
          .containsExactly(new double[size], within(1e-11));
      for (int other = 0; other <= k; other++) {
        assertThat(Vectors.dot(vector, spectrum.vectors()[other]))
            .isCloseTo(k == other ? 1 : 0, within(1e-13));
      }
    }
  }

  @Test
  void diagonalMatricesNeedNoWork() {
    assertThat(SymmetricEigen.of(new double[3][3]).orElseThrow().values()).containsExactly(0, 0, 0);
    assertThat(SymmetricEigen.of(new double[][] {{2, 0}, {0, -3}}).orElseThrow().values())
        .containsExactly(2, -3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
  void aMatrixThatIsNotFiniteHasNone(double entry) {
    assertThat(SymmetricEigen.of(new double[][] {{1, entry}, {entry, 1}})).isEmpty();
  }
}
