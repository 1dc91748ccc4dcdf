package dev.lockstep;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Superchains;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.error.InputException;
import dev.lockstep.error.LockstepException;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointLock;
import dev.lockstep.io.checkpoint.CheckpointPace;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import dev.lockstep.run.Archives;
import dev.lockstep.run.Edition;
import dev.lockstep.run.Fingerprint;
import dev.lockstep.run.RunFile;
import dev.lockstep.run.RunFile.Stage;
import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Sampling;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checkpoint that a run goes on from, if any, and those that it writes, if any. */
final class Checkpoints implements AutoCloseable {
  static final String PLANNED = "planned_iterations";
  private static final String BACKEND = "backend";
  private static final String SUPERCHAINS = "superchains";

  private final CheckpointLock lock;
  private final Optional<Path> target;
  private final Optional<CheckpointFile> source;
  private final boolean askedToResume;
  private final boolean inPlace;
  private final CheckpointPace pace;
  private @Nullable Fingerprint fingerprint;
  private Consumer<CheckpointWriter> header = out -> {};
  private Optional<String> foreign = Optional.empty();
  private Optional<String> failure = Optional.empty();

  private Checkpoints(Settings settings, CheckpointLock lock) {
    this.lock = lock;
    target = settings.checkpoint.or(() -> settings.resume);
    source = RunFile.toResume(settings.checkpoint, settings.resume);
    askedToResume = settings.resume.isPresent();
    inPlace =
        source.isPresent()
            && RunFile.isSame(target.orElseThrow(), settings.resume.orElseGet(target::orElseThrow));
    pace = new CheckpointPace(settings.checkpointInterval);
  }

  static Checkpoints open(Settings settings) {
    CheckpointLock lock = CheckpointLock.acquire(settings.checkpoint.or(() -> settings.resume));
    try {
      return new Checkpoints(settings, lock);
    } catch (RuntimeException | Error failure) {
      lock.close();
      throw failure;
    }
  }

  static Checkpoints none() {
    return open(Settings.defaults());
  }

  /** The backend to open: left to choose, a resumed run stays on the kind that it began on. */
  String backend(Settings settings) {
    return source
        .filter(in -> settings.device == Device.AUTO && in.text(BACKEND).equals(Device.CPU.label()))
        .map(in -> Device.CPU.label())
        .orElse(settings.backend());
  }

  /** The settings to go on with, once the checkpoint is known to be this run's. */
  Settings adopt(Settings given, Backend backend, CompiledModel model) {
    if (source.isEmpty()) {
      return given;
    }
    CheckpointFile in = source.get();
    try {
      if (!in.text(BACKEND).equals(backend.name())) {
        throw in.refusal(
            "it was made on the backend "
                + in.text(BACKEND)
                + ", and "
                + backend.name()
                + " would give other draws");
      }
      Fingerprint.requireSameShape(in, model.source());
      Settings merged = StoredSettings.merged(in, given, model.source());
      fingerprint = Fingerprint.verified(in, model);
      if (merged.untilEss.isEmpty() && merged.draws.orElse(0) < done()) {
        throw in.refusal(
            "it has " + done() + " iterations already, which is more than is asked for");
      }
      foreign = warmedUp().filter(file -> !Edition.isSame(file)).map(Edition::warning);
      return merged;
    } catch (InputException refusal) {
      throw askedToResume ? refusal : RunFile.inTheWay(refusal);
    }
  }

  private Optional<CheckpointFile> warmedUp() {
    return source.filter(in -> RunFile.stage(in) != Stage.STARTED);
  }

  /** The state to restore, unless the run has its warm-up to make. */
  Optional<Archive> state() {
    return warmedUp().map(Archives::restoring);
  }

  boolean hasGoal() {
    return warmedUp().filter(in -> in.has("settings.until_ess")).isPresent();
  }

  int done() {
    return warmedUp().map(in -> in.integer(Sampling.DONE, 0, Integer.MAX_VALUE)).orElse(0);
  }

  int planned() {
    return warmedUp().map(in -> in.integer(PLANNED, 1, Integer.MAX_VALUE)).orElse(0);
  }

  /** Whether the chains' stored log densities must be worked out anew. */
  boolean isShifted() {
    return fingerprint != null && fingerprint.isShifted();
  }

  Superchains superchains(Plan plan) {
    int chains = plan.superchains.chains();
    return warmedUp()
        .map(in -> new Superchains(chains, in.integer(SUPERCHAINS, 1, chains)))
        .orElse(plan.superchains);
  }

  /** Whether the file already holds a run that ended after so many iterations. */
  boolean isFinishedAt(int iterations) {
    return inPlace && RunFile.stage(source.orElseThrow()) == Stage.FINISHED && done() == iterations;
  }

  /** Makes sure, before any work, that a checkpoint exists and can be replaced. */
  void begin(Settings settings, Plan plan, Backend backend, CompiledModel model, int iterations) {
    if (target.isEmpty()) {
      return;
    }
    Fingerprint print = fingerprint == null ? Fingerprint.of(model) : fingerprint;
    Settings pinned = StoredSettings.pinned(settings, plan);
    int superchains = superchains(plan).count();
    fingerprint = print;
    header =
        out -> {
          out.text(BACKEND, backend.name()).integer(SUPERCHAINS, superchains);
          StoredSettings.save(out, pinned, model.source());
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
  void noteWarmedUp(Chains chains) {
    if (target.isPresent()) {
      requireNonNull(fingerprint).add(chains.positionOf(chains.current(), 0));
      fingerprint.add(chains.positionOf(chains.current(), chains.count() - 1));
    }
  }

  boolean isDue() {
    return target.isPresent() && pace.isDue();
  }

  /** A failure leaves the last checkpoint whole, and does not cost the run its draws. */
  void save(Stage stage, Consumer<Archive> state) {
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
  Stream<String> warnings() {
    return Stream.concat(foreign.stream(), failure.stream());
  }

  @Override
  public void close() {
    try (lock) {
      source.ifPresent(CheckpointFile::close);
    }
  }
}
