package dev.lockstep;

import static java.util.Objects.requireNonNull;

import dev.lockstep.access.SettingsAccess;
import dev.lockstep.engine.spec.Options;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * How to sample. Settings are immutable: each method gives a changed copy, and throws {@link
 * dev.lockstep.error.InputException} for a value out of range.
 */
public final class Settings {
  static {
    SettingsAccess.register(settings -> settings.options);
  }

  final Options options;

  private Settings(Options options) {
    this.options = options;
  }

  /** Settings that suit most models. Each method tells its default. */
  public static Settings defaults() {
    return new Settings(new Options());
  }

  /** The number of chains. By default, enough to fill the device. */
  public Settings chains(int count) {
    return with(copy -> copy.chains = OptionalInt.of(count));
  }

  /** The warm-up iterations of each chain. By default, warm-up ends when it has settled. */
  public Settings warmup(int iterations) {
    return with(copy -> copy.warmup = OptionalInt.of(iterations));
  }

  /**
   * The iterations of each chain after warm-up, before thinning. By default, from 100 for many
   * chains to 1000 for a few; a random walk takes more. With {@link #untilEss}, it is the least
   * number.
   */
  public Settings draws(int iterations) {
    return with(copy -> copy.draws = OptionalInt.of(iterations));
  }

  /** Keeps the first of every {@code period} draws. By default, all are kept. */
  public Settings thin(int period) {
    return with(copy -> copy.thin = OptionalInt.of(period));
  }

  /**
   * Samples until the chains have converged, and the bulk and tail ESS of every kept variable that
   * is not constant reach {@code target}; if {@link #streaming}, the ESS of its mean. The draws are
   * those of a fixed run of the same length. A run ends with a warning if it reaches {@link
   * #maxDraws} or the memory's limit first, or if more draws are not helping. By default, the
   * length is fixed.
   */
  public Settings untilEss(int target) {
    return with(copy -> copy.untilEss = OptionalInt.of(target));
  }

  /**
   * The most iterations of each chain under {@link #untilEss}. By default, 100 for each effective
   * draw that a chain has to give, and at least 10,000; a random walk gets more.
   */
  public Settings maxDraws(int iterations) {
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
    return with(copy -> copy.start = origin.option);
  }

  /** The algorithm. By default, {@link Sampler#auto()}. */
  public Settings sampler(Sampler algorithm) {
    return with(copy -> copy.sampler = algorithm.algorithm);
  }

  /** The metric, or how to learn it. By default, {@link Metric#auto}. */
  public Settings metric(Metric choice) {
    return with(copy -> copy.metric = choice.option);
  }

  /**
   * The acceptance rate that the step size is tuned toward. Raise it if transitions diverge. By
   * default it is 0.8 for Hamiltonian samplers, 0.85 for tempering, 0.574 for MALA, and from 0.44
   * down to 0.234 for a random walk. A run refuses it beside a {@link #stepSize}.
   */
  public Settings targetAcceptance(double rate) {

    return with(copy -> copy.targetAcceptance = OptionalDouble.of(rate));
  }

  /**
   * A step size to use as it is; for a random walk, the proposal's scale. By default it is tuned.
   */
  public Settings stepSize(double size) {

    return with(copy -> copy.stepSize = OptionalDouble.of(size));
  }

  /** Whether to keep the draws of a warm-up, whose length must then be given. By default, not. */
  public Settings saveWarmup(boolean save) {
    return with(copy -> copy.saveWarmup = save);
  }

  /** Where to run. By default, {@link Device#AUTO}. */
  public Settings device(Device choice) {
    return with(copy -> copy.backend = choice.label());
  }

  /**
   * Runs on the CUDA GPU with this number, counted from 0 among those that the process may use, and
   * fails if it does not work. By default, the first that works is used.
   */
  public Settings gpu(int ordinal) {
    return device(Device.CUDA).with(copy -> copy.gpu = OptionalInt.of(ordinal));
  }

  /** The threads that the CPU backend uses. By default, one for each processor. */
  public Settings threads(int count) {
    return with(copy -> copy.threads = count);
  }

  /** Something to tell of the run's progress. It is called on the thread that started the run. */
  public Settings progress(Consumer<Progress> listener) {
    requireNonNull(listener);
    return with(
        copy ->
            copy.observer =
                (device, phase, done, total) ->
                    listener.accept(
                        new Progress(device, Progress.Phase.valueOf(phase.name()), done, total)));
  }

  private Settings with(Consumer<Options> change) {
    return new Settings(options.with(change));
  }
}
