package dev.lockstep.cli;

import dev.lockstep.error.LockstepException;
import dev.lockstep.io.checkpoint.CheckpointLock;
import dev.lockstep.io.checkpoint.Undelivered;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;

/** A command's hold on its checkpoint, if any, from before it is read until the outputs exist. */
final class CommandCheckpoint implements AutoCloseable {
  private final Optional<Path> file;
  private final CheckpointLock lock;

  CommandCheckpoint(Optional<Path> file) {
    this.file = file;
    lock = CheckpointLock.reserve(file);
  }

  /**
   * Ends the writing of a finished command's outputs. Only if all of them arrived, standard output
   * included, may the next command replace the checkpoint.
   */
  void finish(Deliveries deliveries, PrintWriter out, PrintWriter err) {
    if (file.isPresent() && (deliveries.hasFailed() || out.checkError())) {
      err.println(
          "The results are kept in "
              + file.get()
              + ". Repeat the command, or --resume that file, to write them.");
    } else {
      try {
        file.ifPresent(Undelivered::clear);
      } catch (LockstepException e) {
        err.println(
            "warning: The outputs are written, but the checkpoint could not note that ("
                + e.getMessage()
                + "); delete it to start afresh.");
      }
    }
    deliveries.finish();
  }

  @Override
  public void close() {
    lock.close();
  }
}
