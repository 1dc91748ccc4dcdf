package dev.lockstep.cli;

import dev.lockstep.Metric;
import dev.lockstep.Settings;
import dev.lockstep.engine.checkpoint.RunFile;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a metric, and that save the tuned one. */
final class MetricOptions {
  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Metric.names().iterator();
    }
  }

  @Option(
      names = "--metric",
      paramLabel = "FORM|FILE.json",
      completionCandidates = Names.class,
      description = "One of ${COMPLETION-CANDIDATES}, or a saved metric. Default: auto.")
  @Nullable String choice;

  @Option(
      names = "--save-metric",
      paramLabel = "FILE.json",
      description = "Write the tuned metric, for --metric.")
  @Nullable Path destination;

  /** Only the tuned metric may replace the one that the run started from. */
  void claim(OutputPaths outputs) {
    outputs.claim("--save-metric", destination);
    if (choice != null
        && isFile(choice)
        && (destination == null || !RunFile.isSame(Path.of(choice), destination))) {
      outputs.claim("--metric", Path.of(choice), unchecked -> {});
    }
  }

  private static boolean isFile(String choice) {
    return choice.toLowerCase(Locale.ROOT).endsWith(".json");
  }

  Settings apply(Settings settings, int dimension) {
    if (choice == null) {
      return settings;
    }
    return settings.metric(
        isFile(choice) ? read(Path.of(choice), dimension) : Metric.named(choice));
  }

  static void save(Metric metric, Path file) {
    boolean diagonal = metric.isDiagonal();
    double[][] rows =
        diagonal
            ? new double[][] {metric.variances().orElseThrow()}
            : metric.covariance().orElseThrow();
    MetricFile.write(rows, diagonal, file);
  }

  private static Metric read(Path file, int dimension) {
    DataSet data = DataSet.read(file);
    if (dimension == 1) {
      double[] only = data.reals(MetricFile.KEY, 1);
      return blaming(file, () -> Metric.of(only));
    }
    double[] entries;
    try {
      entries = data.reals(MetricFile.KEY, dimension, dimension);
    } catch (InputException notAMatrix) {
      double[] variances = data.reals(MetricFile.KEY, dimension);
      return blaming(file, () -> Metric.of(variances));
    }
    double[][] rows = new double[dimension][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(entries, i * dimension, (i + 1) * dimension));
    return blaming(file, () -> Metric.of(rows));
  }

  private static Metric blaming(Path file, Supplier<Metric> metric) {
    try {
      return metric.get();
    } catch (InputException invalid) {
      throw new InputException(new Location(file.toString(), 0, 0), invalid.problem());
    }
  }
}
