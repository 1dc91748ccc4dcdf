package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.standin.CudaTest;
import org.junit.jupiter.api.Tag;

@CudaTest
@Tag("long")
class CudaLimitTest extends LimitContract {
  @Override
  protected Backend open() {
    return CudaBackends.USUAL.open();
  }
}
