package dev.lockstep.error.limit;

import java.util.function.Supplier;

/** Frees a resource that was to pass to the result of some work, if there is no result. */
public final class Closing {
  private Closing() {}

  public static <T> T onFailure(Runnable close, Supplier<T> work) {
    try {
      return work.get();
    } catch (RuntimeException | Error failure) {
      try {
        close.run();
      } catch (RuntimeException second) {
        failure.addSuppressed(second);
      }
      throw failure;
    }
  }
}
