package dev.lockstep.cli;

import dev.lockstep.Lockstep;
import dev.lockstep.SavedDraws;
import dev.lockstep.Settings;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.io.access.Summaries;
import dev.lockstep.io.draws.InputFiles;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "diagnose",
    description = "Summarises and judges the saved draws of any sampler.",
    footer = {
      "lockstep diagnose draws.nc",
      "lockstep diagnose output_1.csv output_2.csv --report report.html",
      "lockstep diagnose draws.csv --superchains 8 --summary summary.json"
    })
final class DiagnoseCommand extends Subcommand {
  @Parameters(
      paramLabel = "DRAWS",
      arity = "1..*",
      description =
          "Lockstep's own output, CmdStan's CSV files or their directory, a table with .chain and"
              + " .iteration, or ArviZ's NetCDF.")
  List<Path> paths = new ArrayList<>();

  @Option(
      names = "--superchains",
      paramLabel = "K",
      description =
          "The groups of consecutive chains that shared a start. Default: what Lockstep's own"
              + " files say, or else one for each chain.")
  @Nullable Integer superchains;

  @Option(
      names = "--summary",
      paramLabel = "FILE.json",
      description = "Also write every statistic to this file.")
  @Nullable Path summaryFile;

  @Mixin ReportOption report = new ReportOption();
  @Mixin DeviceOptions device = new DeviceOptions();

  @Override
  void run(PrintWriter out, PrintWriter err) {
    new OutputPaths(InputFiles.of(paths))
        .claim("--summary", summaryFile)
        .claim("--report", report.file);
    SavedDraws saved = SavedDraws.of(paths.toArray(Path[]::new));
    try (Posterior posterior =
        Lockstep.diagnose(
            superchains == null ? saved : saved.superchains(superchains),
            device.applyTo(Settings.defaults()))) {
      Summary summary = posterior.summary();
      out.println(heading(posterior));
      out.println();
      out.println(summary.table());
      warn(err, summary.warnings());
      Deliveries deliveries = new Deliveries();
      deliveries.write(summaryFile, file -> Summaries.writeWithoutRun(summary, file));
      report.write(() -> posterior, paths, deliveries);
      deliveries.finish();
    }
  }

  private static String heading(Posterior posterior) {
    int groups = posterior.superchains();
    int warmup = posterior.warmupDrawsPerChain();
    String origin =
        posterior
            .summary()
            .run()
            .map(run -> run.sampler() + " on " + run.backend() + ", seed " + run.seed() + ": ")
            .orElse("");
    return origin
        + (count(posterior.chains(), "chain") + " of " + count(posterior.drawsPerChain(), "draw"))
        + (groups == posterior.chains() ? "" : " in " + count(groups, "superchain"))
        + (warmup == 0 ? "" : ", leaving out " + count(warmup, "draw") + " of warm-up");
  }

  private static String count(int number, String thing) {
    return number + " " + thing + (number == 1 ? "" : "s");
  }
}
