package dev.lockstep.study;

import static java.util.Objects.requireNonNull;

import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.csv.Cells;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * Makes data sets from the generated quantities of a model without parameters, on the study's
 * device, with a replication in each lane. It is immutable.
 *
 * <p>The fitted model sees the simulator's data and all that it generates. Whatever among them is
 * named like a variable of the fitted model is that variable's truth. A replication depends only on
 * the study's seed, the name of its scenario, and its number.
 *
 * <pre>{@code
 * Replicates grid = Simulator.of(program).vary("N", 20, 200).replications(1000);
 * }</pre>
 */
public final class Simulator {
  private static final int MOST_SCENARIOS = 100_000;

  private final Binding binding;
  private final DataSet data;
  private final List<Scenario> scenarios;

  /** A point of the grid. The only one of a study without a grid has no name. */
  record Scenario(String name, DataSet values) {}

  private Simulator(Binding binding, DataSet data, List<Scenario> scenarios) {
    this.binding = binding;
    this.data = data;
    this.scenarios = scenarios;
  }

  private static Simulator unvaried(Binding binding) {
    return new Simulator(binding, DataSet.empty(), List.of(new Scenario("", DataSet.empty())));
  }

  /** A Stan program. Its transformed data is drawn once, so it suits a fixed design. */
  public static Simulator of(StanProgram program) {
    return unvaried(program::withData);
  }

  /** A Java model, made from the data of each scenario. */
  public static Simulator of(Function<DataSet, Model> model) {
    requireNonNull(model);
    return unvaried((data, seed) -> model.apply(data));
  }

  /** The data that all scenarios share. A scenario's own values take the place of these. */
  public Simulator data(DataSet shared) {
    return new Simulator(binding, requireNonNull(shared), scenarios);
  }

  /** Crosses the scenarios so far with each value of a number, under names such as {@code N=20}. */
  public Simulator vary(String name, double... values) {
    Map<String, DataSet> levels = new LinkedHashMap<>();
    for (double value : values) {
      String level = name + "=" + Cells.real(value).replaceFirst("\\.0$", "");
      if (levels.put(level, DataSet.empty().with(name, value)) != null) {
        throw new InputException("the scenario " + level + " is given twice");
      }
    }
    return vary(levels);
  }

  /** Crosses the scenarios so far with named sets of values, in the order of the map. */
  public Simulator vary(Map<String, DataSet> levels) {
    long count = (long) scenarios.size() * levels.size();
    if (count < 1 || count > MOST_SCENARIOS) {
      throw new InputException(
          "a study takes from 1 to " + MOST_SCENARIOS + " scenarios, but this grid has " + count);
    }
    List<Scenario> crossed = new ArrayList<>();
    for (Scenario scenario : scenarios) {
      levels.forEach(
          (name, values) ->
              crossed.add(
                  new Scenario(
                      scenario.name().isEmpty() ? name : scenario.name() + " " + name,
                      scenario.values().merge(values))));
    }
    return new Simulator(binding, data, List.copyOf(crossed));
  }

  /**
   * Replications 1 to {@code count} of each scenario in turn. Their ids are their numbers, or in a
   * grid such as {@code N=20/17}.
   */
  public Replicates replications(int count) {
    if (count < 1) {
      throw new InputException("the number of replications must be at least 1, but is " + count);
    }
    return replications(1, count);
  }

  /** Replications {@code first} to {@code last} of each scenario, as a part of a larger study. */
  public Replicates replications(int first, int last) {
    if (first < 1 || last < first) {
      throw new InputException("there are no replications from " + first + " to " + last);
    }
    List<Scenario> whole =
        scenarios.stream().map(s -> new Scenario(s.name(), data.overriddenBy(s.values()))).toList();
    return new Replicates(
        options -> new SimulationCursor(binding, whole, first, last, options),
        OptionalLong.of((last - first + 1L) * whole.size()));
  }
}
