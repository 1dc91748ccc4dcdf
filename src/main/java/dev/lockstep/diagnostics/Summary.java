package dev.lockstep.diagnostics;

import dev.lockstep.diagnostics.access.Monitoring;
import dev.lockstep.diagnostics.engine.Row;
import dev.lockstep.error.InputException;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a run found, and whether to trust it. It holds no draws, so it outlives its fit. */
public final class Summary {
  static {
    Monitoring.register(new SummaryAccessor());
  }

  private final Map<String, VariableSummary> variables = new LinkedHashMap<>();
  private final Map<String, List<String>> symptoms = new HashMap<>();
  private final List<String> warnings;
  private final @Nullable RunFacts run;
  private final Statistic shownRhat;
  private final boolean settled;

  Summary(
      List<Findings> findings, List<String> warnings, @Nullable RunFacts run, Statistic shownRhat) {
    findings.forEach(found -> variables.put(found.summary().name(), found.summary()));
    findings.forEach(found -> symptoms.put(found.name(), found.labels()));
    this.settled = findings.stream().allMatch(Findings::isSettled);
    this.warnings = List.copyOf(warnings);
    this.run = run;
    this.shownRhat = shownRhat;
  }

  /** Every scalar variable by name, in the model's order. */
  public Map<String, VariableSummary> variables() {
    return Collections.unmodifiableMap(variables);
  }

  /**
   * One scalar variable, such as {@code mu} or {@code beta[1]}.
   *
   * @throws InputException if there is none of that name
   */
  public VariableSummary variable(String name) {
    VariableSummary variable = variables.get(name);
    if (variable == null) {
      throw unknown(name);
    }
    return variable;
  }

  InputException unknown(String name) {
    String stem = name.replaceFirst("\\[.*", "") + "[";
    List<String> elements = variables.keySet().stream().filter(n -> n.startsWith(stem)).toList();
    List<String> offered = elements.isEmpty() ? List.copyOf(variables.keySet()) : elements;
    return new InputException(
        "no variable is named '" + name + "'; the summary has " + Words.list(offered));
  }

  /** Reasons to distrust the run, one sentence each. A healthy run has none. */
  public List<String> warnings() {
    return warnings;
  }

  /** Whether there is no sign that the chains have yet to converge, or are too short to tell. */
  boolean isSettled() {
    return settled;
  }

  /** How the draws were made, unless they were made elsewhere. */
  public Optional<RunFacts> run() {
    return Optional.ofNullable(run);
  }

  /** The main statistics as a text table, with a line for each variable. */
  public String table() {
    return SummaryTable.of(variables.values(), shownRhat);
  }

  Row row(VariableSummary variable) {
    return new Row(
        SummaryTable.cells(variable, shownRhat), symptoms.getOrDefault(variable.name(), List.of()));
  }

  /** The table, then the warnings. */
  @Override
  public String toString() {
    return table() + warnings.stream().map(w -> "\nWarning: " + w).collect(Collectors.joining());
  }
}
