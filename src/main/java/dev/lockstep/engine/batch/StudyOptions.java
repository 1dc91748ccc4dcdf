package dev.lockstep.engine.batch;

import dev.lockstep.backend.Backend;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.StoredSettings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A user's options, divided between a study as a whole and each of its fits. */
public final class StudyOptions {
  private final Options options;

  public StudyOptions(Options options) {
    this.options = options;
  }

  public OptionalLong seed() {
    return options.seed;
  }

  /**
   * The same with a seed, which is picked if there is none.
   *
   * @throws InputException for options that no fit could use
   */
  public StudyOptions seeded() {
    options.requireConsistent();
    if (options.streaming) {
      throw new InputException(
          "a study cannot stream its fits, since intervals and ranks need their draws; it keeps"
              + " none once a fit is summarised");
    }
    return new StudyOptions(options.seeded());
  }

  public Optional<Path> checkpoint() {
    return options.checkpoint;
  }

  public Optional<Path> resume() {
    return options.resume;
  }

  public Duration checkpointInterval() {
    return options.checkpointInterval;
  }

  public boolean isCancelled() {
    return options.cancelled.getAsBoolean();
  }

  /** The variables to report, or none for all. */
  public List<String> keep() {
    return options.keep;
  }

  /** Opens the device, with all its threads. */
  public Backend openBackend() {
    return options.openBackend();
  }

  /** The options without what the study sees to itself. Nobody could read a saved warm-up. */
  public Options ofEachFit() {
    return options.with(
        copy -> {
          copy.keep = List.of();
          copy.saveWarmup = false;
        });
  }

  /** Stores the seed and the options, but not the values of a given metric or start. */
  public void save(CheckpointWriter out) {
    StoredSettings.save(out, options.seed.orElseThrow(), StoredSettings.entries(options));
  }

  /** The same, with whatever was left open taken from a checkpoint. The rest must agree with it. */
  public StudyOptions resumed(CheckpointFile in) {
    return new StudyOptions(StoredSettings.mergedOptions(in, options, false));
  }
}
