package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;

class CpuLimitTest extends LimitContract {
  @Override
  protected Backend open() {
    return new CpuBackend(2);
  }
}
