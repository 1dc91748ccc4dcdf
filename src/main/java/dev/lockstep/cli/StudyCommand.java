package dev.lockstep.cli;

import dev.lockstep.Metric;
import dev.lockstep.Settings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.study.ReplicateFit;
import dev.lockstep.study.Study;
import dev.lockstep.study.StudySummary;
import dev.lockstep.study.UnwrittenTableException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "study",
    description = {
      "Fits many data sets, and measures bias, coverage and calibration.",
      "It needs --datasets or --simulate. The options of a run, such as --chains and",
      "--draws, apply to each data set."
    },
    footer = {
      "lockstep study model.stan --datasets data.jsonl --output fits.csv",
      "lockstep study model.stan --simulate simulator.stan --replications 1000 \\",
      "    --vary N=10,100 --output fits.csv --report study.html"
    })
final class StudyCommand extends Subcommand {
  /** Every data set runs the model's print statements anew. */
  private static final int MOST_PRINTED_LINES = 20;

  @Mixin ModelFiles files = new ModelFiles();
  @Mixin StudySource source = new StudySource();
  @Mixin SettingsOptions options = new SettingsOptions();

  @Option(
      names = "--metric",
      paramLabel = "FORM",
      completionCandidates = MetricOptions.Names.class,
      description = "One of ${COMPLETION-CANDIDATES}. Default: auto.")
  String metric = "auto";

  @Mixin RunControlOptions course = new RunControlOptions();
  @Mixin StartOption init = new StartOption();
  @Mixin RunOptions common = new RunOptions();

  @Option(
      names = "--interval",
      paramLabel = "P",
      description = "The probability of the intervals whose coverage is measured. Default: 0.9.")
  @Nullable Double interval;

  @Option(
      names = "--converged-only",
      description = "Leave fits with warnings out of bias, coverage and calibration.")
  boolean convergedOnly;

  @Option(
      names = "--no-calibration",
      description = "Skip the test of the ranks, for truths that are not from the model's prior.")
  boolean skipCalibration;

  @Option(
      names = "--output",
      paramLabel = "FILE.csv",
      description = "The table of all fits. Default: standard output.")
  @Nullable Path output;

  @Option(
      names = "--performance",
      paramLabel = "FILE.csv",
      description = "Write bias, RMSE, coverage and width, with their Monte Carlo errors.")
  @Nullable Path performance;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write a page with the performance and the calibration plots.")
  @Nullable Path report;

  @Option(names = "--quiet", description = "Show no progress. Warnings are still shown.")
  boolean quiet;

  @Override
  Map<String, String> ownHelp() {
    return Map.of(
        "--data",
        "Data that all data sets share, as JSON, an R dump, CSV or TSV. Repeat it for several"
            + " files.",
        "--chains",
        "The chains of each data set. Default: 8, or 32 for meads.",
        "--seed",
        "Repeats a study. Default: a new seed, which is shown.",
        "--draws",
        "Iterations of each chain after warm-up. Default: enough to keep 1600 draws of a data set,"
            + " and more while its ESS is low.",
        "--keep",
        "Report only these variables or elements, such as beta,Sigma[1,2].",
        "--checkpoint",
        "Keep the finished fits in this file. If it holds an unfinished study, go on from there.");
  }

  @Override
  void run(PrintWriter out, PrintWriter err) {
    source.check();
    Settings settings = settings();
    checkOutputs();
    StudySource.Prepared prepared =
        source.prepare(
            files.program().printingTo(firstDistinctLines(err)),
            DataSet.read(files.data.toArray(Path[]::new)));
    // A line that overwrites itself would garble a table on the same terminal.
    boolean overwrites = Launcher.terminalColumns() > 0 && output != null;
    try (CommandCheckpoint checkpoint = new CommandCheckpoint(course.file());
        Interrupts interrupts = new Interrupts(err)) {
      interrupts.protectResults();
      Settings stoppable = settings.cancelWhen(() -> interrupts.received() || out.checkError());
      Study study = configure(prepared.study().settings(stoppable), out);
      Deliveries deliveries = new Deliveries();
      StudySummary summary;
      try (StudyDisplay display = new StudyDisplay(err, overwrites)) {
        summary = (quiet ? study : study.progress(display)).run(prepared.replicates());
      } catch (UnwrittenTableException failure) {
        deliveries.note(failure);
        summary = failure.summary();
      } catch (CancellationException e) {
        err.println("Interrupted before the first fit.");
        status = interrupts.status();
        return;
      }
      conclude(summary, deliveries, checkpoint, out, err);
      status = interrupts.status();
    }
  }

  /** Without --seed, the study takes that of its checkpoint or picks one. */
  private Settings settings() {
    Settings settings =
        course.applyTo(options.settings()).start(init.start()).metric(Metric.named(metric));
    return spec.commandLine().getParseResult().hasMatchedOption("--seed")
        ? common.applyTo(settings)
        : common.device.applyTo(settings);
  }

  private void checkOutputs() {
    List<Path> inputs = new ArrayList<>(source.files());
    inputs.addAll(init.files);
    OutputPaths outputs = files.outputs(inputs);
    outputs.claim("--output", output).claim("--performance", performance).claim("--report", report);
    course.claim(outputs);
  }

  private Study configure(Study given, PrintWriter out) {
    Study study = given.convergedOnly(convergedOnly).calibrate(!skipCalibration);
    study = interval == null ? study : study.interval(interval);
    return output == null ? study.table(out) : study.table(output);
  }

  /** The summary stays out of standard output when the table is there. */
  private void conclude(
      StudySummary summary,
      Deliveries deliveries,
      CommandCheckpoint checkpoint,
      PrintWriter out,
      PrintWriter err) {
    (output == null ? err : out).println(summary.table());
    warn(err, summary.warnings());
    if (summary.interrupted()) {
      course.file().ifPresent(file -> err.println("To go on, repeat this with --resume " + file));
    }
    if (summary.count() > 0) {
      deliveries.write(performance, summary::writePerformance).write(report, summary::writeReport);
    }
    if (summary.interrupted()) {
      deliveries.finish();
      return;
    }
    checkpoint.finish(deliveries, out, err);
    if (summary.count() > 0 && summary.count(ReplicateFit.Status.FAILED) == summary.count()) {
      throw new InputException("no data set could be fitted");
    }
  }

  private static Consumer<String> firstDistinctLines(PrintWriter err) {
    Set<String> printed = new HashSet<>();
    return line -> {
      synchronized (printed) {
        if (printed.size() < MOST_PRINTED_LINES && printed.add(line)) {
          err.println(line);
        }
      }
    };
  }
}
