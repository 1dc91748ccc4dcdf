package dev.lockstep.adapt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantilesTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 16, 129})
  void theyAreThoseOfASortWithNanLast(int size) {
    double[] special = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 1, 1};
    Random random = new Random(size);
    double[] values =
        random
            .ints(size, 0, 12)
            .mapToDouble(i -> i < 5 ? special[i] : random.nextGaussian())
            .toArray();
    double[] given = values.clone();
    double[] sorted = Arrays.stream(values).sorted().toArray();
    Quantiles quantiles = new Quantiles(values);
    double[] found = new double[size];
    Arrays.setAll(found, rank -> quantiles.at(rank / (size - 1.0)));
    assertThat(found).isEqualTo(sorted);
    assertThat(values).isEqualTo(given);
  }
}
