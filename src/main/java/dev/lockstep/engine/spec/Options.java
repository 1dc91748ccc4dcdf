package dev.lockstep.engine.spec;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.WarmupPolicy;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Ranges;
import dev.lockstep.io.checkpoint.CheckpointPace;
import dev.lockstep.sampler.Algorithm;
import dev.lockstep.sampler.Auto;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The contents of the public {@code Settings}, which documents them. What is empty was left to
 * Lockstep. A field is set only on the fresh copy that {@link #with} makes.
 */
public final class Options implements Cloneable {
  private static final int MOST_CHAINS = 1 << 24;
  private static final int MOST_THREADS = 4096;

  public OptionalLong seed = OptionalLong.empty();
  public Algorithm sampler = new Auto();
  public OptionalInt chains = OptionalInt.empty();
  public OptionalInt superchains = OptionalInt.empty();
  public StartOption start = StartOption.of(StartOption.Kind.RANDOM);
  public OptionalInt warmup = OptionalInt.empty();
  public MetricOption metric = MetricOption.of(MetricOption.Form.AUTO);
  public OptionalDouble stepSize = OptionalDouble.empty();
  public OptionalDouble targetAcceptance = OptionalDouble.empty();
  public WarmupPolicy policy = WarmupPolicy.STANDARD;
  public OptionalInt draws = OptionalInt.empty();
  public OptionalInt thin = OptionalInt.empty();
  public OptionalInt untilEss = OptionalInt.empty();
  public OptionalInt maxDraws = OptionalInt.empty();
  public List<String> keep = List.of();
  public boolean streaming;
  public boolean saveWarmup;

  // These change no draw.
  public String backend = "auto";
  public OptionalInt gpu = OptionalInt.empty();
  public int threads = Runtime.getRuntime().availableProcessors();
  public Optional<Path> checkpoint = Optional.empty();
  public Duration checkpointInterval = CheckpointPace.USUAL_INTERVAL;
  public Optional<Path> resume = Optional.empty();
  public BooleanSupplier cancelled = () -> false;
  public Observer observer = Observer.NONE;

  /** A changed copy. It throws an {@link InputException} for a value out of range. */
  public Options with(Consumer<Options> change) {
    Options copy;
    try {
      copy = (Options) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
    change.accept(copy);
    copy.requireInRange();
    return copy;
  }

  private void requireInRange() {
    Ranges.requireAtLeast(1, chains.orElse(1), "the number of chains");
    Ranges.requireAtMost(MOST_CHAINS, chains.orElse(1), "the number of chains");
    Ranges.requireAtLeast(0, warmup.orElse(0), "the number of warm-up iterations");
    Ranges.requireAtLeast(1, draws.orElse(1), "the number of draws");
    Ranges.requireAtLeast(1, thin.orElse(1), "the thinning period");
    Ranges.requireAtLeast(1, untilEss.orElse(1), "the target ESS");
    Ranges.requireAtLeast(1, maxDraws.orElse(1), "the cap on the draws");
    Ranges.requireAtLeast(0, gpu.orElse(0), "the number of a GPU");
    Ranges.requireAtLeast(1, threads, "the number of threads");
    Ranges.requireAtMost(MOST_THREADS, threads, "the number of threads");
    double rate = targetAcceptance.orElse(0.5);
    if (!(rate > 0.1 && rate < 1)) {
      throw new InputException(
          "the target acceptance must be above 0.1 and below 1, but is " + rate);
    }
    double size = stepSize.orElse(1);
    if (!(size > 0 && Double.isFinite(size))) {
      throw new InputException("the step size must be positive and finite, but is " + size);
    }
    if (keep.contains("")) {
      throw new InputException("the name of a variable to keep is empty");
    }
    if (checkpointInterval.isNegative()) {
      throw new InputException("the interval between checkpoints cannot be negative");
    }
  }

  /** Refuses options that contradict each other, whatever the model. */
  public void requireConsistent() {
    if (maxDraws.isPresent() && untilEss.isEmpty()) {
      throw new InputException(
          "a cap on the draws needs a target ESS; for a fixed length, give the draws");
    }
    if (draws.orElse(0) > maxDraws.orElse(Integer.MAX_VALUE)) {
      throw new InputException(
          draws.getAsInt() + " draws are more than their cap of " + maxDraws.getAsInt());
    }
    if (streaming && saveWarmup) {
      throw new InputException("a streaming run keeps no draws, so it cannot save its warm-up");
    }
  }

  /** The same with a seed, which is picked if there is none. */
  public Options seeded() {
    // Small enough to retype, and to survive readers that hold JSON numbers as doubles.
    long chosen = seed.orElseGet(() -> ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE));
    return with(copy -> copy.seed = OptionalLong.of(chosen));
  }

  /** The same for a study. It throws for options that no fit of one could use. */
  public Options forStudy() {
    requireConsistent();
    if (streaming) {
      throw new InputException(
          "a study cannot stream its fits, since intervals and ranks need their draws; it keeps"
              + " none once a fit is summarised");
    }
    return seeded();
  }

  /** Where checkpoints are written. */
  public Optional<Path> checkpointTarget() {
    return checkpoint.or(() -> resume);
  }

  public Backend openBackend() {
    boolean numbered = gpu.isPresent() && backend.equals("cuda");
    return Backends.open(backend + (numbered ? ":" + gpu.getAsInt() : ""), threads);
  }
}
