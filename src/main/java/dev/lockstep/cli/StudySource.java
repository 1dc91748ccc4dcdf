package dev.lockstep.cli;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.JsonLines;
import dev.lockstep.stan.StanProgram;
import dev.lockstep.study.Replicates;
import dev.lockstep.study.Simulator;
import dev.lockstep.study.Study;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where the data sets of a study come from. */
final class StudySource {
  @Option(
      names = "--datasets",
      paramLabel = "FILE",
      description =
          "The data sets: JSON Lines, a JSON array, or a long CSV table with an id column. Each may have a scenario and a truth.")
  @Nullable Path datasets;

  @Option(
      names = "--id",
      paramLabel = "COLUMN",
      description =
          "The column of the table that tells its data sets apart. Default: id, or the like.")
  @Nullable String idColumn;

  @Option(
      names = "--simulate",
      paramLabel = "SIMULATOR.stan",
      description = "A program whose generated quantities are a data set and its truth.")
  @Nullable Path simulator;

  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "The data sets to simulate in each scenario.")
  @Nullable Integer replications;

  @Option(
      names = "--vary",
      paramLabel = "NAME=X,...",
      description = "A scenario for each value of a number in the data. Repeat it for a grid.")
  List<String> varied = new ArrayList<>();

  @Option(
      names = "--scenarios",
      paramLabel = "FILE.jsonl",
      description = "A scenario for each line, whose values take the place of those of --data.")
  @Nullable Path scenarios;

  /** A study with its data sets. */
  record Prepared(Study study, Replicates replicates) {}

  List<Path> files() {
    return Stream.concat(
            Stream.of(datasets, simulator, scenarios).filter(Objects::nonNull),
            ModelFiles.includedBy(simulator).stream())
        .toList();
  }

  void check() {
    if ((datasets == null) == (simulator == null)) {
      throw new InputException("give either --datasets or --simulate");
    }
    if (datasets == null && idColumn != null) {
      throw new InputException("--id needs --datasets");
    }
    if (simulator != null && replications == null) {
      throw new InputException("--simulate needs --replications");
    }
    if (simulator == null && (replications != null || scenarios != null || !varied.isEmpty())) {
      throw new InputException("--replications, --vary and --scenarios need --simulate");
    }
  }

  /** The shared data goes to the simulator if there is one, which passes it on to the model. */
  Prepared prepare(StanProgram model, DataSet shared) {
    if (datasets != null) {
      return new Prepared(
          Study.of(model).data(shared),
          idColumn == null ? Replicates.read(datasets) : Replicates.read(datasets, idColumn));
    }
    StanProgram program = StanProgram.read(Objects.requireNonNull(simulator));
    List<String> declared =
        Stream.concat(program.dataNames().stream(), model.dataNames().stream()).distinct().toList();
    Simulator grid = Simulator.of(program).data(shared);
    if (scenarios != null) {
      grid = grid.vary(readScenarios(scenarios, declared));
    }
    for (String option : varied) {
      String[] parts = option.split("=", 2);
      if (parts.length < 2) {
        throw new InputException(
            "--vary takes a name and its values, as in N=20,200, not " + option);
      }
      requireDeclared(parts[0].strip(), declared, null);
      double[] values =
          Stream.of(parts[1].split(",", -1)).mapToDouble(text -> number(text, option)).toArray();
      grid = grid.vary(parts[0].strip(), values);
    }
    return new Prepared(Study.of(model), grid.replications(Objects.requireNonNull(replications)));
  }

  private static double number(String text, String option) {
    if (!text.strip().matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      throw new InputException("in --vary " + option + ", '" + text + "' is not a number");
    }
    return Double.parseDouble(text);
  }

  private static Map<String, DataSet> readScenarios(Path file, List<String> declared) {
    Map<String, DataSet> levels = new LinkedHashMap<>();
    try (JsonLines lines = new JsonLines(file)) {
      while (lines.advance()) {
        JsonLines.Entry entry = lines.entry();
        entry.data().names().stream()
            .filter(name -> !name.equals("id") && !name.equals("scenario"))
            .forEach(name -> requireDeclared(name, declared, lines.location()));
        String name = entry.scenario().or(entry::id).orElse(Integer.toString(levels.size() + 1));
        if (levels.put(name, entry.data().merge(entry.truth())) != null) {
          throw new InputException(lines.location(), "the scenario " + name + " is given twice");
        }
      }
    }
    if (levels.isEmpty()) {
      throw new InputException(new Location(file.toString(), 0, 0), "the file is empty");
    }
    return levels;
  }

  /** Data that no program declares is ignored, so a misspelt name would give equal scenarios. */
  private static void requireDeclared(String name, List<String> declared, @Nullable Location at) {
    if (!declared.contains(name)) {
      throw new InputException(
          at,
          "the scenarios vary "
              + name
              + ", which neither the simulator nor the model declares as data; they declare "
              + (declared.isEmpty() ? "none" : String.join(", ", declared)));
    }
  }
}
