package dev.lockstep.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lockstep.access.SettingsAccess;
import dev.lockstep.engine.checkpoint.RunFile;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.StoredSettings;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.LockstepException;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointLock;
import dev.lockstep.io.checkpoint.CheckpointPace;
import dev.lockstep.io.output.OutputFile;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a study, from checking its files to its summary. */
final class StudyRun {
  private final Study study;
  private final Fitting fitting;
  private final @Nullable Spool spool;
  private final Optional<Path> checkpointFile;
  private final StudyCheckpoint checkpoint;
  private final CheckpointPace pace;
  private final Tally tally;
  private final OptionalLong total;
  private final BooleanSupplier stop;

  private StudyRun(
      Study study, Options options, Fitting fitting, @Nullable Spool spool, OptionalLong total) {
    this.study = study;
    this.fitting = fitting;
    this.spool = spool;
    this.total = total;
    stop = options.cancelled;
    checkpointFile = options.checkpointTarget();
    checkpoint = new StudyCheckpoint(study, options);
    pace = new CheckpointPace(options.checkpointInterval);
    tally = new Tally(study, options.seed.orElseThrow());
  }

  static StudySummary run(Study study, Replicates replicates, Consumer<ReplicateFit> listener) {
    Options given = SettingsAccess.options(study.settings());
    List<Path> outputs = checkedOutputs(study.tableFile, given);
    CheckpointLock lock = CheckpointLock.acquire(given.checkpointTarget());
    try (lock;
        CheckpointFile saved = StudyCheckpoint.toResume(given).orElse(null)) {
      Options options =
          (saved == null
                  ? given
                  : explaining(given, () -> StoredSettings.mergedOptions(saved, given, false)))
              .forStudy();
      try (Fitting fitting =
              Cancellation.watching(
                  options.cancelled, () -> new Fitting(study, replicates, options));
          Spool spool = outputs.isEmpty() ? null : new Spool(outputs.get(0))) {
        StudyRun run = new StudyRun(study, options, fitting, spool, replicates.count);
        if (saved != null) {
          explaining(given, () -> run.restore(saved));
          outputs.forEach(OutputFile::deleteDrafts);
        }
        return run.finish(listener);
      }
    }
  }

  /** Adds the remedy to the refusal of a checkpoint that nobody asked to resume. */
  private static <T> T explaining(Options given, Supplier<T> resuming) {
    try {
      return resuming.get();
    } catch (InputException refusal) {
      boolean ofFile =
          refusal.location().map(Location::file).equals(given.checkpoint.map(Path::toString));
      throw ofFile && given.resume.isEmpty() ? RunFile.inTheWay(refusal) : refusal;
    }
  }

  private static List<Path> checkedOutputs(@Nullable Path table, Options options) {
    if (table != null
        && Stream.concat(options.checkpoint.stream(), options.resume.stream())
            .anyMatch(file -> RunFile.isSame(file, table))) {
      throw new InputException(
          new Location(table.toString(), 0, 0), "cannot be both the table and a checkpoint");
    }
    List<Path> outputs =
        Stream.concat(options.checkpointTarget().stream(), Stream.ofNullable(table)).toList();
    outputs.forEach(OutputFile::check);
    return outputs;
  }

  /** It closes the file, since some systems do not replace an open one. */
  private StudyRun restore(CheckpointFile saved) {
    try (saved) {
      checkpoint.restore(saved, fitting, Objects.requireNonNull(spool));
      return this;
    }
  }

  private StudySummary finish(Consumer<ReplicateFit> listener) {
    // Reading comes first, so that a mistake in the input replaces and prints nothing.
    Optional<List<Replicate>> batch = nextBatch();
    save(false);
    FitTable live = study.tableWriter == null ? null : new FitTable(study.tableWriter);
    Consumer<List<ReplicateFit>> publish =
        fits -> {
          fits.forEach(tally::add);
          if (live != null) {
            live.write(fits);
          }
          fits.forEach(listener);
        };
    if (spool != null) {
      spool.forEach((page, number) -> publish.accept(page.fits()));
    }
    boolean complete;
    try {
      complete = fitFrom(batch, publish);
      if (study.tableFile != null && (complete || tally.count() > 0)) {
        try {
          writeTable(study.tableFile, Objects.requireNonNull(spool));
        } catch (LockstepException unwritten) {
          throw new UnwrittenTableException(
              unwritten, tally.summary(complete, fitting.hasTruth(), checkpoint.warning()));
        }
      }
    } catch (RuntimeException | Error failure) {
      try {
        save(false);
      } catch (RuntimeException unsaved) {
        failure.addSuppressed(unsaved);
      }
      throw failure;
    }
    save(complete);
    return tally.summary(complete, fitting.hasTruth(), checkpoint.warning());
  }

  /** The next data sets, or nothing if the study was stopped while a simulator made them. */
  private Optional<List<Replicate>> nextBatch() {
    try {
      return Optional.of(Cancellation.watching(stop, fitting::nextBatch));
    } catch (CancellationException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** Says whether it reached the last data set. */
  private boolean fitFrom(Optional<List<Replicate>> first, Consumer<List<ReplicateFit>> publish) {
    report();
    for (Optional<List<Replicate>> batch = first; batch.isPresent(); batch = nextBatch()) {
      if (batch.get().isEmpty()) {
        return true;
      }
      boolean whole =
          fitting.fit(
              batch.get(),
              (replicates, fits) -> {
                keep(replicates, fits);
                publish.accept(fits);
                report();
              });
      if (Thread.currentThread().isInterrupted()) {
        throw Fitting.cancellation();
      }
      if (!whole) {
        return false;
      }
    }
    return false;
  }

  private void keep(List<Replicate> replicates, List<ReplicateFit> fits) {
    if (spool == null) {
      return;
    }
    spool.add(FitPage.of(replicates, fits));
    for (int i = 0; checkpointFile.isPresent() && i < fits.size(); i++) {
      checkpoint.note(replicates.get(i), fits.get(i));
    }
    if (pace.isDue()) {
      save(false);
    }
  }

  /** A checkpoint is written whole, so the pace holds their total cost to a share of the study. */
  private void save(boolean finished) {
    if (checkpointFile.isEmpty()) {
      return;
    }
    // An interrupt would close the file's channel.
    boolean interrupted = Thread.interrupted();
    try {
      pace.write(
          () -> checkpoint.write(checkpointFile.get(), Objects.requireNonNull(spool), finished));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void report() {
    long failed = tally.count(ReplicateFit.Status.FAILED);
    study.progress.accept(new StudyProgress(fitting.device(), tally.count(), failed, total));
  }

  private static void writeTable(Path file, Spool fits) {
    OutputFile.replace(
        file,
        out -> {
          try {
            FitTable table = new FitTable(new OutputStreamWriter(out, UTF_8));
            fits.forEach((page, number) -> table.write(page.fits()));
          } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
          }
        });
  }
}
