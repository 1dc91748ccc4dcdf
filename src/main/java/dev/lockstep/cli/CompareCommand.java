package dev.lockstep.cli;

import dev.lockstep.Sampler;
import dev.lockstep.Settings;
import dev.lockstep.compare.Comparison;
import dev.lockstep.compare.Contest;
import dev.lockstep.compare.Reference;
import dev.lockstep.compare.Trial;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "compare",
    description = "Runs a model under several samplers, and compares what they cost.",
    footer = {
      "lockstep compare model.stan --data data.json --samplers chees,nuts,meads",
      "lockstep compare model.stan --samplers chees,nuts --reference summary.json \\",
      "    --output runs.csv --report comparison.html"
    })
final class CompareCommand extends Subcommand {
  @Mixin ModelFiles files = new ModelFiles();

  @Option(
      names = "--samplers",
      paramLabel = "NAME",
      split = ",",
      required = true,
      completionCandidates = SettingsOptions.SamplerNames.class,
      description = "Any of ${COMPLETION-CANDIDATES}.")
  List<String> samplers = new ArrayList<>();

  @Option(
      names = "--reference",
      paramLabel = "FILE.json",
      description = "True means and sds, such as a long run's summary, to measure bias against.")
  @Nullable Path reference;

  @Option(names = "--seeds", paramLabel = "N", description = "Runs of each sampler. Default: 3.")
  int seeds = 3;

  @Option(
      names = "--chains",
      paramLabel = "N",
      description = "Any count. Default: each sampler's own.")
  @Nullable Integer chains;

  @Option(
      names = "--warmup",
      paramLabel = "N",
      description = "Warm-up iterations of each chain. Default: until it has settled.")
  @Nullable Integer warmup;

  @Option(
      names = "--draws",
      paramLabel = "N",
      description = "Iterations of each chain after warm-up. Default: each sampler's own.")
  @Nullable Integer draws;

  @Option(
      names = "--rehearsal",
      paramLabel = "SECONDS",
      description = "How long a run may be repeated while the JVM warms up. Default: 30.")
  @Nullable Integer rehearsal;

  @Mixin StartOption init = new StartOption();
  @Mixin RunOptions common = new RunOptions();

  @Option(names = "--output", paramLabel = "FILE.csv", description = "Write a row for each run.")
  @Nullable Path output;

  @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page with plots.")
  @Nullable Path report;

  @Option(names = "--quiet", description = "Show no progress. Warnings are still shown.")
  boolean quiet;

  @Override
  Map<String, String> ownHelp() {
    return Map.of(
        "--seed",
        "The first of each sampler's consecutive seeds. Default: a new one, which is shown.");
  }

  @Override
  void run(PrintWriter out, PrintWriter err) {
    Settings settings = settings();
    List<Sampler> chosen = samplers.stream().map(name -> Sampler.named(name.strip())).toList();
    List<Path> inputs = Stream.concat(init.files.stream(), Stream.ofNullable(reference)).toList();
    files.outputs(inputs).claim("--output", output).claim("--report", report);
    Contest contest = Contest.on(files.model(common.seed)).seeds(common.seed, seeds);
    for (Sampler sampler : chosen) {
      contest = contest.enter(sampler.name(), settings.sampler(sampler));
    }
    contest = reference == null ? contest : contest.reference(Reference.read(reference));
    contest = rehearsal == null ? contest : contest.rehearsal(Duration.ofSeconds(rehearsal));
    if (!quiet) {
      err.println("Timing " + seeds * chosen.size() + " runs, each once the JVM has warmed up");
      contest = contest.progress(trial -> err.println(line(trial)));
    }
    Comparison comparison = contest.run();
    out.println(comparison.table());
    warn(err, comparison.warnings());
    new Deliveries()
        .write(output, comparison::writeCsv)
        .write(report, comparison::writeReport)
        .finish();
  }

  private Settings settings() {
    Settings all = common.applyTo(Settings.defaults()).start(init.start());
    all = chains == null ? all : all.chains(chains);
    all = warmup == null ? all : all.warmup(warmup);
    return draws == null ? all : all.draws(draws);
  }

  private static String line(Trial trial) {
    return trial.sampler() + ", seed " + trial.seed() + ": " + trial.status().key();
  }
}
