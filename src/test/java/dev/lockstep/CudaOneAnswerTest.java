package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.standin.CudaTest;
import org.junit.jupiter.api.Tag;

/** The stand-in driver is slow, so this has few fits, and less power than the CPU's test. */
@CudaTest(findsRaces = false)
@Tag("long")
class CudaOneAnswerTest extends OneAnswerContract {
  @Override
  protected Backend open() {
    return CudaBackends.USUAL.open();
  }

  @Override
  protected int fits() {
    return 3;
  }

  @Override
  protected Settings lengths(String sampler) {
    Settings settings = Settings.defaults();
    return sampler.equals("chees") ? settings.draws(100) : settings.warmup(20).draws(10);
  }
}
