package dev.lockstep.engine.checkpoint;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Backend;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Archives;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.engine.checkpoint.RunFile.Stage;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.engine.spec.StoredSettings;
import dev.lockstep.error.InputException;
import dev.lockstep.error.LockstepException;
import dev.lockstep.error.limit.Closing;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointLock;
import dev.lockstep.io.checkpoint.CheckpointPace;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checkpoint that a run goes on from, if any, and those that it writes, if any. */
public final class Checkpoints implements AutoCloseable {
  /** The entries for the iterations of sampling so far, and for those that are planned. */
  public static final String DONE = "iterations";

  public static final String PLANNED = "planned_iterations";
  private static final String BACKEND = "backend";
  private static final String SUPERCHAINS = "superchains";

  private final CheckpointLock lock;
  private static final Options NO_FILES = new Options();

  private final Optional<Path> target;
  private final Optional<CheckpointFile> source;
  private final boolean askedToResume;
  private final boolean inPlace;
  private final CheckpointPace pace;
  private @Nullable Fingerprint fingerprint;
  private Consumer<CheckpointWriter> header = out -> {};
  private Optional<String> foreign = Optional.empty();
  private Optional<String> failure = Optional.empty();

  private Checkpoints(Options settings, CheckpointLock lock) {
    this.lock = lock;
    target = settings.checkpointTarget();
    source = RunFile.toResume(settings.checkpoint, settings.resume);
    askedToResume = settings.resume.isPresent();
    inPlace =
        source.isPresent()
            && RunFile.isSame(target.orElseThrow(), settings.resume.orElseGet(target::orElseThrow));
    pace = new CheckpointPace(settings.checkpointInterval);
  }

  public static Checkpoints open(Options settings) {
    CheckpointLock lock = CheckpointLock.acquire(settings.checkpointTarget());
    return Closing.onFailure(lock::close, () -> new Checkpoints(settings, lock));
  }

  public static Checkpoints none() {
    return open(NO_FILES);
  }

  /** Left to choose a backend, a resumed run stays on the kind that it began on. */
  public Options withBackend(Options settings) {
    boolean onCpu = source.filter(in -> in.text(BACKEND).equals("cpu")).isPresent();
    return onCpu && settings.backend.equals("auto")
        ? settings.with(copy -> copy.backend = "cpu")
        : settings;
  }

  /** The settings to go on with, once the checkpoint is known to be this run's. */
  public Options adopt(Options given, Backend backend, CompiledModel model) {
    if (source.isEmpty()) {
      return given;
    }
    CheckpointFile in = source.get();
    try {
      if (!in.text(BACKEND).equals(backend.info().name())) {
        throw in.refusal(
            "it was made on the backend "
                + in.text(BACKEND)
                + ", and "
                + backend.info().name()
                + " would give other draws");
      }
      Fingerprint.requireSameShape(in, model.source());
      Options merged = StoredSettings.merged(in, given, model.source());
      fingerprint = Fingerprint.verified(in, model);
      if (merged.untilEss.isEmpty() && merged.draws.orElse(0) < done()) {
        throw in.refusal(
            "it has " + done() + " iterations already, which is more than is asked for");
      }
      foreign = warmedUp().filter(file -> !Edition.isSame(file)).map(Edition::warning);
      return warmedUp().isEmpty()
          ? merged
          : merged.with(
              copy ->
                  copy.superchains =
                      OptionalInt.of(in.integer(SUPERCHAINS, 1, merged.chains.orElse(1))));
    } catch (InputException refusal) {
      throw askedToResume ? refusal : RunFile.inTheWay(refusal);
    }
  }

  private Optional<CheckpointFile> warmedUp() {
    return source.filter(in -> RunFile.stage(in) != Stage.STARTED);
  }

  /** The state to restore, unless the run has its warm-up to make. */
  public Optional<Archive> state() {
    return warmedUp().map(Archives::restoring);
  }

  public boolean hasGoal() {
    return warmedUp().filter(in -> in.has("settings.until_ess")).isPresent();
  }

  public int done() {
    return warmedUp().map(in -> in.integer(DONE, 0, Integer.MAX_VALUE)).orElse(0);
  }

  public int planned() {
    return warmedUp().map(in -> in.integer(PLANNED, 1, Integer.MAX_VALUE)).orElse(0);
  }

  /** Whether the chains' stored log densities must be worked out anew. */
  public boolean isShifted() {
    return fingerprint != null && fingerprint.isShifted();
  }

  /** Whether the file already holds a run that ended after so many iterations. */
  public boolean isFinishedAt(int iterations) {
    return inPlace && RunFile.stage(source.orElseThrow()) == Stage.FINISHED && done() == iterations;
  }

  /** Makes sure, before any work, that a checkpoint exists and can be replaced. */
  public void begin(RunSpec spec, Backend backend, CompiledModel model, int iterations) {
    if (target.isEmpty()) {
      return;
    }
    Fingerprint print = fingerprint == null ? Fingerprint.of(model) : fingerprint;
    fingerprint = print;
    header =
        out -> {
          out.text(BACKEND, backend.info().name()).integer(SUPERCHAINS, spec.superchains().count());
          StoredSettings.save(out, spec, model.source());
          print.save(out);
        };
    if (!isFinishedAt(iterations)) {
      CheckpointWriter.prepare(target.get());
    }
    if (warmedUp().isEmpty()) {
      write(Stage.STARTED, archive -> {});
    }
  }

  /** Strengthens the fingerprint with points of the posterior. */
  public void noteWarmedUp(Chains chains) {
    if (target.isPresent()) {
      Groups groups = chains.groups();
      double[] positions = groups.read(chains.current().position())[0];
      requireNonNull(fingerprint).add(groups.lane(positions, 0));
      fingerprint.add(groups.lane(positions, groups.size() - 1));
    }
  }

  public boolean isDue() {
    return target.isPresent() && pace.isDue();
  }

  /** A failure leaves the last checkpoint whole, and does not cost the run its draws. */
  public void save(Stage stage, Consumer<Archive> state) {
    try {
      if (target.isPresent()) {
        write(stage, state);
        failure = Optional.empty();
      }
    } catch (LockstepException e) {
      failure =
          Optional.of(
              "The checkpoint is out of date ("
                  + e.getMessage()
                  + "); resuming it would repeat some work.");
    }
  }

  private void write(Stage stage, Consumer<Archive> state) {
    // An interrupted thread cannot write to a channel.
    boolean interrupted = Thread.interrupted();
    try {
      pace.write(
          () ->
              RunFile.write(
                  target.orElseThrow(),
                  stage,
                  header.andThen(out -> state.accept(Archives.saving(out)))));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Whether another version made the draws so far, and whether the latest write failed. */
  public Stream<String> warnings() {
    return Stream.concat(foreign.stream(), failure.stream());
  }

  @Override
  public void close() {
    try (lock) {
      source.ifPresent(CheckpointFile::close);
    }
  }
}
