package dev.lockstep.adapt.rescue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.adapt.WarmupPolicy;
import org.junit.jupiter.api.Test;

class StragglersTest {
  private static final int DIMENSION = 10;

  private static int[] sources(double lowDensity, double itsStep) {
    double[] logDensities = {0, -3, lowDensity, -5, -1, -2};
    double[] steps = {1, 1, itsStep, 1, 1, 1};
    return Stragglers.sources(logDensities, steps, DIMENSION, WarmupPolicy.STANDARD.approach());
  }

  @Test
  void aChainFarBelowTheRestTakesItsNeighboursPlace() {
    assertThat(sources(-200, 1)).containsExactly(0, 1, 1, 3, 4, 5);
  }

  @Test
  void aChainInAWideModeOfEqualMassStays() {
    for (double width : new double[] {10, 1e4, 1e9}) {
      assertThat(sources(-DIMENSION * Math.log(width), width)).containsExactly(0, 1, 2, 3, 4, 5);
    }
    // Wide in all directions but the one that limits its step.
    assertThat(sources(-(DIMENSION - 1) * Math.log(1e4), 1)).containsExactly(0, 1, 2, 3, 4, 5);
  }
}
