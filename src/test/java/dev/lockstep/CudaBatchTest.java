package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.standin.CudaTest;
import dev.lockstep.backend.cuda.standin.StandIn;
import dev.lockstep.engine.batch.Task;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@CudaTest
@Tag("long")
class CudaBatchTest extends BatchContract {
  @Override
  protected Backend open() {
    return CudaBackends.USUAL.open();
  }

  @Override
  protected int crowd() {
    return 2;
  }

  @Nested
  @CudaTest(standInOnly = true)
  class Launches {
    /**
     * Copies of one task take the same iterations, so they should all ride in the same launches.
     */
    @Test
    void moreDataSetsTakeNoMoreLaunches() {
      assertThat(launches(20)).isEqualTo(launches(1)).isPositive();
    }

    private long launches(int copies) {
      List<Task> tasks = Collections.nCopies(copies, BatchProblems.steered(1).task());
      return StandIn.during(
          StandIn.Count.LAUNCHES, () -> fit(SETTINGS.draws(10), tasks, BatchContract::summary));
    }
  }
}
