package dev.lockstep.benchmarks.ablation;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * A Stan program with its data, and the moments of its posterior if they are known.
 *
 * @param reference each variable's statistics, by name
 */
record Problem(String name, Model model, Map<String, Map<String, Double>> reference) {
  /** A correct fit misses a mean by more in about one check of 1,700,000. */
  private static final double STANDARD_ERRORS = 5;

  /** Reads NAME.stan, and NAME.data.json and NAME.reference.json where they exist. */
  static Problem read(Path program) throws IOException {
    String name = program.getFileName().toString().replace(".stan", "");
    Path values = program.resolveSibling(name + ".data.json");
    DataSet data = Files.exists(values) ? DataSet.read(values) : DataSet.empty();
    Path moments = program.resolveSibling(name + ".reference.json");
    Model model = StanProgram.read(program).withData(data);
    return new Problem(name, model, Files.exists(moments) ? parameters(moments) : Map.of());
  }

  private static Map<String, Map<String, Double>> parameters(Path file) throws IOException {
    Map<String, Map<String, Double>> all = new HashMap<>();
    try (JsonParser json = new JsonFactory().createParser(file.toFile())) {
      while (json.nextToken() != null) {
        String[] path = json.getParsingContext().pathAsPointer().toString().split("/", -1);
        if (json.currentToken().isNumeric() && path.length == 4 && path[1].equals("parameters")) {
          all.computeIfAbsent(path[2], unused -> new HashMap<>())
              .put(path[3], json.getDoubleValue());
        }
      }
    }
    return all;
  }

  /** Whether a mean is out by more than chance, or a standard deviation by that and by a tenth. */
  boolean isWrong(Summary summary) {
    return reference.entrySet().stream()
        .anyMatch(entry -> isWrong(summary.variable(entry.getKey()), entry.getValue()));
  }

  private static boolean isWrong(VariableSummary found, Map<String, Double> wanted) {
    double sd = wanted.getOrDefault("sd", Double.NaN);
    double ofMean =
        STANDARD_ERRORS * Math.hypot(found.mcseMean(), wanted.getOrDefault("mcse_mean", 0.0));
    return Math.abs(found.mean() - wanted.getOrDefault("mean", Double.NaN)) > Math.max(ofMean, 1e-9)
        || Math.abs(found.sd() - sd) > Math.max(0.1 * sd, STANDARD_ERRORS * found.mcseSd());
  }
}
