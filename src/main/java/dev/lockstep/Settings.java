package dev.lockstep;

import static java.util.Objects.requireNonNull;

import dev.lockstep.access.Courses;
import dev.lockstep.access.Fitters;
import dev.lockstep.error.InputException;
import dev.lockstep.io.checkpoint.CheckpointPace;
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
import java.util.stream.Stream;

/**
 * How to sample. Settings are immutable: each method gives a changed copy, and throws {@link
 * InputException} for a value out of range.
 */
public final class Settings {
  static {
    Courses.register(StudySettings::new);
    Fitters.register(BatchFitter::open);
  }

  private static final int MOST_CHAINS = 1 << 24;
  private static final int MOST_THREADS = 4096;

  // Set only on a fresh copy, before anyone else sees it.
  OptionalInt chains = OptionalInt.empty();
  OptionalInt warmup = OptionalInt.empty();
  OptionalInt draws = OptionalInt.empty();
  int thin = 1;
  boolean thinGiven;
  OptionalInt untilEss = OptionalInt.empty();
  OptionalInt maxDraws = OptionalInt.empty();
  List<String> keep = List.of();
  boolean streaming;
  Optional<Path> checkpoint = Optional.empty();
  Duration checkpointInterval = CheckpointPace.USUAL_INTERVAL;
  Optional<Path> resume = Optional.empty();
  BooleanSupplier cancelled = () -> false;
  OptionalLong seed = OptionalLong.empty();
  Sampler sampler = Sampler.auto();
  Start start = Start.random();
  Metric metric = Metric.auto();
  OptionalDouble stepSize = OptionalDouble.empty();
  boolean saveWarmup;
  OptionalDouble targetAcceptance = OptionalDouble.empty();
  Device device = Device.AUTO;
  OptionalInt gpu = OptionalInt.empty();
  int threads = Runtime.getRuntime().availableProcessors();
  Consumer<Progress> progress = ignored -> {};

  private Settings() {}

  /** Settings that suit most models. Each method tells its default. */
  public static Settings defaults() {
    return new Settings();
  }

  /** The number of chains. By default, enough to fill the device. */
  public Settings chains(int count) {
    requireAtLeast(1, count, "the number of chains");
    requireAtMost(MOST_CHAINS, count, "the number of chains");
    return with(copy -> copy.chains = OptionalInt.of(count));
  }

  /** The warm-up iterations of each chain. By default, warm-up ends when it has settled. */
  public Settings warmup(int iterations) {
    requireAtLeast(0, iterations, "the number of warm-up iterations");
    return with(copy -> copy.warmup = OptionalInt.of(iterations));
  }

  /**
   * The iterations of each chain after warm-up, before thinning. By default, from 100 for many
   * chains to 1000 for a few; a random walk takes more. With {@link #untilEss}, it is the least
   * number.
   */
  public Settings draws(int iterations) {
    requireAtLeast(1, iterations, "the number of draws");
    return with(copy -> copy.draws = OptionalInt.of(iterations));
  }

  /** Keeps the first of every {@code period} draws. By default, all are kept. */
  public Settings thin(int period) {
    requireAtLeast(1, period, "the thinning period");
    return with(
        copy -> {
          copy.thin = period;
          copy.thinGiven = true;
        });
  }

  /**
   * Samples until the chains have converged, and the bulk and tail ESS of every kept variable that
   * is not constant reach {@code target}; if {@link #streaming}, the ESS of its mean. The draws are
   * those of a fixed run of the same length. A run ends with a warning if it reaches {@link
   * #maxDraws} or the memory's limit first, or if more draws are not helping. By default, the
   * length is fixed.
   */
  public Settings untilEss(int target) {
    requireAtLeast(1, target, "the target ESS");
    return with(copy -> copy.untilEss = OptionalInt.of(target));
  }

  /**
   * The most iterations of each chain under {@link #untilEss}. By default, 100 for each effective
   * draw that a chain has to give, and at least 10,000; a random walk gets more.
   */
  public Settings maxDraws(int iterations) {
    requireAtLeast(1, iterations, "the cap on the draws");
    return with(copy -> copy.maxDraws = OptionalInt.of(iterations));
  }

  /**
   * Stores and summarises only these variables, such as {@code beta}, or elements, such as {@code
   * Sigma[1,2]}. The other parameters are still checked for convergence. By default, or with no
   * names, all are kept.
   */
  public Settings keep(String... names) {
    List<String> bare =
        Stream.of(names).map(name -> name.replaceAll("\\s", "")).sorted().distinct().toList();
    if (bare.contains("")) {
      throw new InputException("the name of a variable to keep is empty");
    }
    return with(copy -> copy.keep = bare);
  }

  /**
   * Whether to keep running totals and no draws, so that memory does not grow with the run. The
   * summary then has the mean, its MCSE and ESS, the sd and nested R-hat, and the fit has no {@link
   * Fit#posterior}. By default, not.
   */
  public Settings streaming(boolean stream) {
    return with(copy -> copy.streaming = stream);
  }

  /**
   * Keeps a checkpoint in this file from the start of the run on. If it holds unfinished draws,
   * they are {@linkplain #resume resumed}; the checkpoint of a finished run is replaced, and any
   * other file is refused. By default, there is none.
   */
  public Settings checkpoint(Path file) {
    return with(copy -> copy.checkpoint = Optional.of(file));
  }

  /**
   * The least time between checkpoints, by default two seconds. They also wait until writing them
   * takes a small share of the run, unless this is zero.
   */
  public Settings checkpointInterval(Duration interval) {
    if (interval.isNegative()) {
      throw new InputException("the interval between checkpoints cannot be negative");
    }
    return with(copy -> copy.checkpointInterval = interval);
  }

  /**
   * Goes on from a checkpoint, to the same draws and summary as an unbroken run. Settings that are
   * left at their defaults come from the file. The others must agree with it, except for {@link
   * #draws}, {@link #untilEss} and {@link #maxDraws}, which may extend the run. Checkpoints go to
   * the same file, unless {@link #checkpoint} names another. If both name one file that does not
   * exist yet, the run starts afresh.
   */
  public Settings resume(Path file) {
    return with(copy -> copy.resume = Optional.of(file));
  }

  /**
   * Ends the run early once this gives true. It is asked often, on the thread that started the run.
   * The checkpoint is written, if any, and the fit has the draws so far and a warning. If there are
   * none yet, the run throws a {@link java.util.concurrent.CancellationException}. Compiling, a
   * search for the mode and warm-up stop at once, and sampling after the iteration in progress.
   */
  public Settings cancelWhen(BooleanSupplier cancelled) {
    return with(copy -> copy.cancelled = requireNonNull(cancelled));
  }

  /**
   * The seed. The same seed and settings give the same draws on one kind of device, at any number
   * of threads. By default each run picks a new one, and reports it.
   */
  public Settings seed(long value) {
    return with(copy -> copy.seed = OptionalLong.of(value));
  }

  /** Where the chains start. By default, {@link Start#random()}. */
  public Settings start(Start origin) {
    return with(copy -> copy.start = requireNonNull(origin));
  }

  /** The algorithm. By default, {@link Sampler#auto()}. */
  public Settings sampler(Sampler algorithm) {
    return with(copy -> copy.sampler = requireNonNull(algorithm));
  }

  /** The metric, or how to learn it. By default, {@link Metric#auto}. */
  public Settings metric(Metric choice) {
    return with(copy -> copy.metric = requireNonNull(choice));
  }

  /**
   * The acceptance rate that the step size is tuned toward. Raise it if transitions diverge. By
   * default it is 0.8 for Hamiltonian samplers, 0.85 for tempering, 0.574 for MALA, and from 0.44
   * down to 0.234 for a random walk. A run refuses it beside a {@link #stepSize}.
   */
  public Settings targetAcceptance(double rate) {
    if (!(rate > 0.1 && rate < 1)) {
      throw new InputException(
          "the target acceptance must be above 0.1 and below 1, but is " + rate);
    }
    return with(copy -> copy.targetAcceptance = OptionalDouble.of(rate));
  }

  /**
   * A step size to use as it is; for a random walk, the proposal's scale. By default it is tuned.
   */
  public Settings stepSize(double size) {
    if (!(size > 0 && Double.isFinite(size))) {
      throw new InputException("the step size must be positive and finite, but is " + size);
    }
    return with(copy -> copy.stepSize = OptionalDouble.of(size));
  }

  /** Whether to keep the draws of a warm-up, whose length must then be given. By default, not. */
  public Settings saveWarmup(boolean save) {
    return with(copy -> copy.saveWarmup = save);
  }

  /** Where to run. By default, {@link Device#AUTO}. */
  public Settings device(Device choice) {
    return with(copy -> copy.device = requireNonNull(choice));
  }

  /**
   * Runs on the CUDA GPU with this number, counted from 0 among those that the process may use, and
   * fails if it does not work. By default, the first that works is used.
   */
  public Settings gpu(int ordinal) {
    requireAtLeast(0, ordinal, "the number of a GPU");
    return device(Device.CUDA).with(copy -> copy.gpu = OptionalInt.of(ordinal));
  }

  /** The threads that the CPU backend uses. By default, one for each processor. */
  public Settings threads(int count) {
    requireAtLeast(1, count, "the number of threads");
    requireAtMost(MOST_THREADS, count, "the number of threads");
    return with(copy -> copy.threads = count);
  }

  /** Something to tell of the run's progress. It is called on the thread that started the run. */
  public Settings progress(Consumer<Progress> listener) {
    return with(copy -> copy.progress = requireNonNull(listener));
  }

  /** The name under which the backend is opened. */
  String backend() {
    return device.label() + (device == Device.CUDA && gpu.isPresent() ? ":" + gpu.getAsInt() : "");
  }

  void requireConsistent() {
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

  long chosenSeed() {
    // Small enough to retype, and to survive readers that hold JSON numbers as doubles.
    return seed.orElseGet(() -> ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE));
  }

  private Settings with(Consumer<Settings> change) {
    Settings copy = new Settings();
    copy.chains = chains;
    copy.warmup = warmup;
    copy.draws = draws;
    copy.thin = thin;
    copy.thinGiven = thinGiven;
    copy.untilEss = untilEss;
    copy.maxDraws = maxDraws;
    copy.keep = keep;
    copy.streaming = streaming;
    copy.checkpoint = checkpoint;
    copy.checkpointInterval = checkpointInterval;
    copy.resume = resume;
    copy.cancelled = cancelled;
    copy.seed = seed;
    copy.sampler = sampler;
    copy.start = start;
    copy.metric = metric;
    copy.stepSize = stepSize;
    copy.saveWarmup = saveWarmup;
    copy.targetAcceptance = targetAcceptance;
    copy.device = device;
    copy.gpu = gpu;
    copy.threads = threads;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }

  static void requireAtLeast(int least, int value, String what) {
    if (value < least) {
      throw new InputException(what + " must be at least " + least + ", but is " + value);
    }
  }

  static void requireAtMost(int most, int value, String what) {
    if (value > most) {
      throw new InputException(what + " must be at most " + most + ", but is " + value);
    }
  }
}
