package dev.lockstep.friend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class AccessorSlotTest {
  private static final AccessorSlot<String> COLD = new AccessorSlot<>(ColdOwner.class);
  private static final CompletableFuture<Boolean> OWNER_HAS_BEGUN = new CompletableFuture<>();
  private static final CompletableFuture<Boolean> HOLDER_HAS_BEGUN = new CompletableFuture<>();

  static final class ColdOwner {
    static {
      COLD.set("cold");
    }
  }

  /** Its initialiser and that of {@link RacingHolder} are made to overlap. */
  static final class RacingOwner {
    static {
      OWNER_HAS_BEGUN.complete(true);
      HOLDER_HAS_BEGUN.join();
      RacingHolder.SLOT.set("raced");
    }
  }

  static final class RacingHolder {
    static final AccessorSlot<String> SLOT;

    static {
      HOLDER_HAS_BEGUN.complete(true);
      OWNER_HAS_BEGUN.join();
      SLOT = new AccessorSlot<>(RacingOwner.class);
    }
  }

  @Test
  void theFirstUseInitialisesTheOwnerWhoseAccessorThenStays() {
    assertThat(COLD.get()).isEqualTo("cold");
    assertThatIllegalStateException().isThrownBy(() -> COLD.set("another"));
    assertThat(COLD.get()).isEqualTo("cold");
  }

  @Test
  void anOwnerThatRegistersNothingIsNamed() {
    assertThatIllegalStateException()
        .isThrownBy(new AccessorSlot<String>(Object.class)::get)
        .withMessage("java.lang.Object has registered no accessor");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void threadsThatBeginWithTheOwnerAndWithTheHolderBothFinish() throws Exception {
    FutureTask<RacingOwner> owner = new FutureTask<>(RacingOwner::new);
    Thread thread = new Thread(owner);
    thread.setDaemon(true);
    thread.start();
    assertThat(RacingHolder.SLOT.get()).isEqualTo("raced");
    assertThat(owner.get()).isNotNull();
  }
}
