package dev.lockstep.io.checkpoint;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.output.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to write a checkpoint, among all processes and all runs of this one.
 *
 * <p>A run {@linkplain #acquire acquires} it before it reads the checkpoint. A command needs it for
 * longer, until its outputs are written, so it {@linkplain #reserve reserves} it around its run.
 */
public final class CheckpointLock implements AutoCloseable {
  /** Closing any channel of a file drops the process's lock on it, so this is asked first. */
  private static final Map<Path, Holder> HOLDERS = new HashMap<>();

  private @Nullable Runnable release;

  private static final class Holder {
    final LockFile file;
    @Nullable Thread command;
    boolean running;

    Holder(LockFile file) {
      this.file = file;
    }
  }

  private CheckpointLock(@Nullable Runnable release) {
    this.release = release;
  }

  /**
   * Locks the checkpoint of a run or a study, if it has one.
   *
   * @throws InputException if another has it
   */
  public static CheckpointLock acquire(Optional<Path> checkpoint) {
    return take(checkpoint, false);
  }

  /**
   * Locks a checkpoint for a command. One run at a time on the calling thread may still acquire it,
   * and what that writes is marked as {@link Undelivered}.
   */
  public static CheckpointLock reserve(Optional<Path> checkpoint) {
    return take(checkpoint, true);
  }

  private static synchronized CheckpointLock take(Optional<Path> checkpoint, boolean reserves) {
    Path key = checkpoint.flatMap(CheckpointLock::resolved).orElse(null);
    if (key == null) {
      return new CheckpointLock(null);
    }
    Holder present = HOLDERS.get(key);
    if (present != null) {
      if (reserves || present.running || !Thread.currentThread().equals(present.command)) {
        throw inUse(checkpoint.orElseThrow(), "another run of this process");
      }
      present.running = true;
      return new CheckpointLock(() -> present.running = false);
    }
    Holder holder =
        new Holder(
            LockFile.take(OutputFile.lockName(key))
                .orElseThrow(() -> inUse(checkpoint.orElseThrow(), "another process")));
    holder.command = reserves ? Thread.currentThread() : null;
    HOLDERS.put(key, holder);
    return new CheckpointLock(
        () -> {
          HOLDERS.remove(key);
          holder.file.close();
        });
  }

  static synchronized boolean isReserved(Path checkpoint) {
    return resolved(checkpoint).map(HOLDERS::get).filter(held -> held.command != null).isPresent();
  }

  /** The one name of a checkpoint, or none for a path that reading or writing will refuse. */
  private static Optional<Path> resolved(Path checkpoint) {
    try {
      Path target = OutputFile.target(checkpoint);
      return Files.exists(target) && !Files.isRegularFile(target)
          ? Optional.empty()
          : Optional.of(target.resolveSibling(".").toRealPath().resolve(target.getFileName()));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static InputException inUse(Path checkpoint, String user) {
    return new InputException(
        new Location(checkpoint.toString(), 0, 0),
        "this checkpoint is in use by " + user + "; wait for that to end, or name another file");
  }

  /** Deletes the files of all locks, as the process ends. */
  public static synchronized void abandon() {
    HOLDERS.values().forEach(holder -> holder.file.close());
  }

  @Override
  public void close() {
    synchronized (CheckpointLock.class) {
      if (release != null) {
        release.run();
        release = null;
      }
    }
  }
}
