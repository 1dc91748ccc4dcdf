package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.standin.CudaTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

@CudaTest
@Tag("long")
class CudaRunControlTest {
  @Nested
  class Course extends RunControlContract {
    @Override
    protected Backend open() {
      return CudaBackends.USUAL.open();
    }
  }

  @Nested
  class Resume extends ResumeContract {
    @Override
    protected Backend open() {
      return CudaBackends.USUAL.open();
    }
  }
}
