package dev.lockstep.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.Shapes;
import org.junit.jupiter.api.Test;

class ShapesTest {
  @Test
  void countsTheValuesOfEachSuperchainBetweenEdges() {
    // The superchains are chains 0 to 2, and 3 and 4.
    double[] values = Chains.independent(5, 100, 0).edit((v, c, t) -> t + 100 * c).values();
    assertThat(Shapes.histogram(values, new double[] {2, 9, 9, 350}, new Superchains(5, 2)))
        .isEqualTo(new int[][] {{8, 0, 290}, {0, 0, 51}});
  }

  @Test
  void tiesGoToTheFirstBinThatTheyReach() {
    double[] values = {-0.0, 0, 0, 1, 1, 2};
    assertThat(Shapes.histogram(values, new double[] {0, 0, 0, 1, 1, 2}))
        .containsExactly(3, 0, 2, 0, 1);
  }
}
