package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;
import org.junit.jupiter.api.Tag;

@Tag("long")
class CpuOneAnswerTest extends OneAnswerContract {
  @Override
  protected Backend open() {
    return new CpuBackend(1);
  }

  @Override
  protected int fits() {
    return 12;
  }

  @Override
  protected Settings lengths(String sampler) {
    return Settings.defaults().draws(400);
  }
}
