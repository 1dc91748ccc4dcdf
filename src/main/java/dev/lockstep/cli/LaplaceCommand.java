package dev.lockstep.cli;

import dev.lockstep.Lockstep;
import dev.lockstep.Settings;
import dev.lockstep.io.SummaryFile;
import dev.lockstep.laplace.Laplace;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "laplace",
    description = "Finds the posterior mode and the normal approximation there.",
    footer = {
      "lockstep laplace model.stan --data data.json",
      "lockstep laplace model.stan --data data.json --summary laplace.json"
    })
final class LaplaceCommand extends Subcommand {
  @Mixin ModelFiles files = new ModelFiles();
  @Mixin StartOption init = new StartOption();
  @Mixin RunOptions common = new RunOptions();

  @Option(
      names = "--summary",
      paramLabel = "FILE.json",
      description = "Also write the results, with the covariance, to this file.")
  @Nullable Path summaryFile;

  @Override
  Map<String, String> ownHelp() {
    return Map.of(
        "--init",
        "Where the search starts: values in a format of --data, repeated for several sets, or one"
            + " of "
            + String.join(", ", new StartOption.Names())
            + ". Default: random.");
  }

  @Override
  void run(PrintWriter out, PrintWriter err) {
    Settings settings = common.applyTo(Settings.defaults()).start(init.start());
    files.outputs(init.files).claim("--summary", summaryFile);
    Laplace laplace = Lockstep.laplace(files.model(common.seed), settings);
    out.printf(
        Locale.ROOT,
        "Laplace approximation, seed %d: log density %.4f at the mode, log evidence %.4f%n%n%s%n",
        laplace.seed(),
        laplace.logDensity(),
        laplace.logEvidence(),
        laplace.table());
    warn(err, laplace.warnings());
    if (summaryFile != null) {
      SummaryFile.write(laplace, summaryFile);
    }
  }
}
