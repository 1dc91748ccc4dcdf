package dev.lockstep.engine.checkpoint;

import dev.lockstep.error.InputException;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import dev.lockstep.io.checkpoint.Undelivered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The checkpoint of a run, and the rules by which one is resumed, replaced or left alone. */
public final class RunFile {

  /** An entry that only a streaming run has. */
  public static final String STREAMING = "settings.streaming";

  private static final String KIND = "run";
  private static final int VERSION = 1;

  /** How far a run had come. */
  public enum Stage {
    /** It holds only the settings, so warm-up is made again. */
    STARTED,
    SAMPLING,
    FINISHED;

    private String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private RunFile() {}

  public static void write(Path file, Stage stage, Consumer<CheckpointWriter> entries) {
    CheckpointWriter.replace(
        file,
        KIND,
        VERSION,
        out -> {
          Edition.save(out);
          entries.accept(out.text("stage", stage.label()));
        });
  }

  public static Stage stage(CheckpointFile in) {
    String stored = in.text("stage");
    return Stream.of(Stage.values())
        .filter(stage -> stage.label().equals(stored))
        .findFirst()
        .orElseThrow(() -> in.damaged("its stage is unknown"));
  }

  /** Opens the checkpoint that a run goes on from, if any. */
  public static Optional<CheckpointFile> toResume(Optional<Path> target, Optional<Path> source) {
    return new Resumption(KIND, VERSION, RunFile::isUnfinished).choose(target, source);
  }

  private static boolean isUnfinished(CheckpointFile in) {
    return stage(in) == Stage.SAMPLING || (stage(in) == Stage.FINISHED && Undelivered.marks(in));
  }

  /** Adds the remedy, for a file that was only named as the place for checkpoints. */
  public static InputException inTheWay(InputException refusal) {
    return new InputException(
        refusal.location().orElse(null),
        refusal.problem() + "; to start afresh, delete it or name another file");
  }

  /** A new temporary file is empty. */
  static boolean isVacant(Path file) {
    return !Files.exists(file) || (Files.isRegularFile(file) && file.toFile().length() == 0);
  }

  public static boolean isSame(Path first, Path second) {
    try {
      return Files.isSameFile(first, second);
    } catch (IOException absent) {
      return first.toAbsolutePath().normalize().equals(second.toAbsolutePath().normalize());
    }
  }
}
