package dev.lockstep.cli;

import dev.lockstep.Fit;
import dev.lockstep.Lockstep;
import dev.lockstep.Progress;
import dev.lockstep.Settings;
import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.io.SummaryFile;
import dev.lockstep.model.Model;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sample",
    description = {
      "Draws from a model's posterior and summarises the draws.",
      "The table goes to standard output, and warnings to standard error."
    },
    footer = {
      "lockstep sample model.stan --data data.json",
      "lockstep sample model.stan --data data.json --sampler nuts --chains 4 --seed 1",
      "lockstep sample model.stan --data data.json --output draws.nc \\",
      "    --summary summary.json --report report.html",
      "lockstep sample model.stan --data data.json --until-ess 10000 \\",
      "    --checkpoint run.checkpoint"
    })
final class SampleCommand extends Subcommand {
  @Mixin ModelFiles files = new ModelFiles();
  @Mixin SettingsOptions options = new SettingsOptions();
  @Mixin MetricOptions metric = new MetricOptions();
  @Mixin StartOption init = new StartOption();
  @Mixin RunOptions common = new RunOptions();
  @Mixin RunControlOptions course = new RunControlOptions();
  @Mixin DrawsOptions draws = new DrawsOptions();
  @Mixin ReportOption report = new ReportOption();

  @Option(
      names = "--summary",
      paramLabel = "FILE.json",
      description = "Also write every statistic to this file.")
  @Nullable Path summaryFile;

  @Option(
      names = "--stream",
      description = "Keep no draws, and give means, sds, MCSE and nested R-hat in fixed memory.")
  boolean stream;

  @Option(names = "--quiet", description = "Show no progress. Warnings are still shown.")
  boolean quiet;

  @Override
  void run(PrintWriter out, PrintWriter err) {
    OutputPaths outputs = files.outputs(init.files);
    outputs.claim("--summary", summaryFile);
    metric.claim(outputs);
    outputs.claim("--report", report.file);
    draws.claim(outputs);
    course.claim(outputs);
    try (CommandCheckpoint checkpoint = new CommandCheckpoint(course.file())) {
      run(outputs, checkpoint, out, err);
    }
  }

  private void run(
      OutputPaths outputs, CommandCheckpoint checkpoint, PrintWriter out, PrintWriter err) {
    RunControlOptions.Preview preview =
        course.preview(quiet ? new PrintWriter(Writer.nullWriter()) : err);
    if (preview.seed().isPresent()) {
      outputs.deleteDrafts();
    }
    if (stream || preview.streams()) {
      outputs.refuse(
          "needs the draws, and a run with --stream keeps none",
          "--output",
          "--stan-csv",
          "--report");
    }
    if (!spec.commandLine().getParseResult().hasMatchedOption("--seed")) {
      common.seed = preview.seed().orElse(common.seed);
    }
    Settings settings =
        course
            .applyTo(draws.applyTo(common.applyTo(options.settings())))
            .streaming(stream)
            .start(init.start());
    Model model = files.model(common.seed);
    sample(model, metric.apply(settings, model.dimension()), checkpoint, out, err);
  }

  private void sample(
      Model model,
      Settings settings,
      CommandCheckpoint checkpoint,
      PrintWriter out,
      PrintWriter err) {
    try (Interrupts interrupts = new Interrupts(err)) {
      try (Fit fit = sample(model, settings, interrupts, err)) {
        Deliveries deliveries = deliver(fit, out, err);
        if (fit.summary().run().orElseThrow().interrupted()) {
          deliveries.finish();
          status = interrupts.status();
        } else {
          checkpoint.finish(deliveries, out, err);
        }
      } catch (CancellationException e) {
        err.println("Interrupted before the first draw.");
        status = interrupts.status();
      }
      if (status != 0) {
        course.file().ifPresent(file -> err.println("To go on, add --resume " + file));
      }
    }
  }

  private Deliveries deliver(Fit fit, PrintWriter out, PrintWriter err) {
    Summary summary = fit.summary();
    RunFacts run = summary.run().orElseThrow();
    if (!quiet) {
      err.println(times(run));
    }
    out.println(heading(run));
    out.println();
    out.println(summary.table());
    warn(err, summary.warnings());
    Deliveries deliveries = new Deliveries();
    deliveries.write(summaryFile, file -> SummaryFile.write(summary, file));
    deliveries.write(metric.destination, file -> MetricOptions.save(fit.metric(), file));
    draws.write(fit, deliveries);
    report.write(fit::posterior, List.of(files.source), deliveries);
    return deliveries;
  }

  private Fit sample(Model model, Settings settings, Interrupts interrupts, PrintWriter err) {
    try (ProgressDisplay display =
        new ProgressDisplay(err, Launcher.terminalColumns(), System::nanoTime)) {
      Consumer<Progress> listener =
          progress -> {
            if (progress.phase() == Progress.Phase.SAMPLING && progress.done() > 0) {
              interrupts.protectResults();
            }
            if (!quiet) {
              display.accept(progress);
            }
          };
      return Lockstep.sample(model, settings.cancelWhen(interrupts::received).progress(listener));
    }
  }

  /** It has no times in it, so that a seed repeats standard output exactly. */
  private static String heading(RunFacts run) {
    return String.format(
        Locale.ROOT,
        "%s on %s, seed %d: %d %s, %d warm-up and %d sampling iterations%s, acceptance %.2f%s%s%s",
        run.sampler(),
        run.backend(),
        run.seed(),
        run.chains(),
        run.chains() == 1 ? "chain" : "chains",
        run.warmup(),
        run.draws(),
        run.thin() == 1 ? "" : " thinned by " + run.thin(),
        run.acceptance(),
        run.divergences() == 0 ? "" : ", " + run.divergences() + " divergent",
        run.stragglers() == 0 ? "" : ", " + run.stragglers() + " moved in warm-up",
        run.interrupted() ? " (interrupted)" : "");
  }

  private static String times(RunFacts run) {
    return String.format(
        Locale.ROOT,
        "Seconds: compiling %.1f, warm-up %.1f, sampling %.1f, diagnostics %.1f",
        run.compileSeconds(),
        run.warmupSeconds(),
        run.samplingSeconds(),
        run.diagnosticsSeconds());
  }
}
