package dev.lockstep.study;

import static java.util.Objects.requireNonNull;

import dev.lockstep.Settings;
import dev.lockstep.access.SettingsAccess;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.io.Writer;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Fits one model to many data sets. Each has its own chains, warm-up and diagnostics, and its fit
 * depends only on the settings, the seed, its id and its data. Memory does not grow with their
 * number. A study is immutable: each method gives a changed copy. Several may run at once.
 *
 * <pre>{@code
 * StudySummary summary =
 *     Study.of(model)
 *         .settings(Settings.defaults().seed(1))
 *         .table(Path.of("fits.csv"))
 *         .run(Simulator.of(simulator).vary("N", 20, 200).replications(1000));
 * System.out.println(summary);
 * }</pre>
 */
public final class Study {
  final Binding model;

  // Set only on a fresh copy, before anyone else sees it.
  private Settings settings = Settings.defaults();
  DataSet shared = DataSet.empty();
  double level = Job.SUMMARY_LEVEL;
  boolean convergedOnly;
  boolean calibrates = true;
  @Nullable Path tableFile;
  @Nullable Writer tableWriter;
  Consumer<StudyProgress> progress = ignored -> {};

  private Study(Binding model) {
    this.model = model;
  }

  /** A study of a Stan program. */
  public static Study of(StanProgram program) {
    return new Study(program::withData);
  }

  /**
   * A study of a Java model. The function defines it for one data set, and is called on several
   * threads at once. If it throws, the fit of that data set has failed.
   */
  public static Study of(Function<DataSet, Model> model) {
    requireNonNull(model);
    return new Study((data, seed) -> model.apply(data));
  }

  /**
   * The sampler, chains, warm-up and draws of each data set, and the seed and device of the study.
   * Three more apply to the study as a whole:
   *
   * <ul>
   *   <li>{@link Settings#checkpoint} keeps the finished fits.
   *   <li>{@link Settings#resume} goes on from them, with the same model and data sets, to the
   *       results of an unbroken study.
   *   <li>{@link Settings#cancelWhen} stops it. The table, the checkpoint and the summary then hold
   *       the data sets before the first unfinished one.
   * </ul>
   *
   * <p>A study refuses {@link Settings#streaming}, and has a {@link #progress} of its own.
   */
  public Study settings(Settings choice) {
    return with(copy -> copy.settings = requireNonNull(choice));
  }

  /** The settings in use. */
  public Settings settings() {
    return settings;
  }

  /** Data that the model gets with every data set, unless that has a variable of the same name. */
  public Study data(DataSet common) {
    return with(copy -> copy.shared = requireNonNull(common));
  }

  /** The probability of the central intervals whose coverage is measured. By default, 0.9. */
  public Study interval(double probability) {
    if (!(probability > 0 && probability < 1)) {
      throw new InputException(
          "the interval's probability must be above 0 and below 1, but is " + probability);
    }
    return with(copy -> copy.level = probability);
  }

  /**
   * Whether to leave fits with warnings out of bias, coverage and calibration. By default they are
   * included, since leaving out the hard data sets flatters a method.
   */
  public Study convergedOnly(boolean only) {
    return with(copy -> copy.convergedOnly = only);
  }

  /**
   * Whether to test calibration in the scenarios whose truths vary as draws would. By default, yes.
   * Turn it off if they are drawn from something other than the model's prior on purpose.
   */
  public Study calibrate(boolean test) {
    return with(copy -> copy.calibrates = test);
  }

  /**
   * A CSV file for the table of all fits. It is checked at the start, and replaced in one step at
   * the end.
   */
  public Study table(Path file) {
    return with(copy -> copy.tableFile = requireNonNull(file));
  }

  /** Where to write the table of all fits as they finish. It is flushed, and left open. */
  public Study table(Writer out) {
    return with(copy -> copy.tableWriter = requireNonNull(out));
  }

  /** Something to tell at the start and as fits finish, on the thread that runs the study. */
  public Study progress(Consumer<StudyProgress> listener) {
    return with(copy -> copy.progress = requireNonNull(listener));
  }

  /**
   * Fits every data set. One that cannot be fitted is marked and counted, and the rest go on.
   *
   * @throws InputException for a file that cannot be used, or a mistake in a simulator
   * @throws dev.lockstep.error.LockstepException if the device or the disk fails. Where that costs
   *     only the table's file, it is an {@link UnwrittenTableException}
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted. The
   *     checkpoint is then brought up to date, and the table's file is left as it was. Also if the
   *     study is cancelled while its simulator is first compiled
   */
  public StudySummary run(Replicates replicates) {
    return run(replicates, fit -> {});
  }

  /**
   * Like {@link #run(Replicates)}, and hands over each fit in the order of the data sets, on the
   * calling thread. Those of a resumed checkpoint are among them.
   */
  public StudySummary run(Replicates replicates, Consumer<ReplicateFit> listener) {
    return StudyRun.run(this, replicates, requireNonNull(listener));
  }

  /**
   * The fits in the order of the data sets, made a batch at a time as they are asked for. Close the
   * stream to free the device. It reports no progress, and ends with a {@code
   * CancellationException} where {@link #run} would stop.
   *
   * @throws InputException if the study has a table or a checkpoint, which only a run writes
   */
  public Stream<ReplicateFit> stream(Replicates replicates) {
    Options options = SettingsAccess.options(settings).forStudy();
    if (tableFile != null || tableWriter != null || options.checkpointTarget().isPresent()) {
      throw new InputException("a stream of fits has no table or checkpoint; use run for those");
    }
    Fitting fitting = new Fitting(this, replicates, options);
    return StreamSupport.stream(new FitSpliterator(fitting, options.cancelled), false)
        .onClose(fitting::close);
  }

  private Study with(Consumer<Study> change) {
    Study copy = new Study(model);
    copy.settings = settings;
    copy.shared = shared;
    copy.level = level;
    copy.convergedOnly = convergedOnly;
    copy.calibrates = calibrates;
    copy.tableFile = tableFile;
    copy.tableWriter = tableWriter;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }
}
