package dev.lockstep.cli;

import dev.lockstep.error.LockstepException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a command's files. One's failure does not cost the others, which may be on another disk.
 */
final class Deliveries {
  private final List<String> failures = new ArrayList<>();

  /** Writes the file of an option, if it was given. */
  Deliveries write(@Nullable Path file, Consumer<Path> writer) {
    if (file != null) {
      try {
        writer.accept(file);
      } catch (LockstepException failure) {
        note(failure);
      } catch (OutOfMemoryError failure) {
        failures.add(file + ": cannot be written: out of memory; start Java with a larger -Xmx");
      }
    }
    return this;
  }

  /** Counts the failure of a file that was written elsewhere. */
  void note(LockstepException failure) {
    failures.add(String.valueOf(failure.getMessage()));
  }

  boolean hasFailed() {
    return !failures.isEmpty();
  }

  /** Throws one error that names every file that is missing. */
  void finish() {
    if (!failures.isEmpty()) {
      throw new LockstepException(String.join("; ", failures));
    }
  }
}
