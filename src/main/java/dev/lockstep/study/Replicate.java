package dev.lockstep.study;

import static java.util.Objects.requireNonNull;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.JsonLines;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One data set of a study, with its id and what is known of where it came from. Immutable. */
public final class Replicate {
  final String id;
  final String scenario;
  final DataSet data;
  final DataSet truth;
  final @Nullable String fault;

  /** The values that a {@link Simulator} made it from, if one did. */
  final @Nullable DataSet design;

  /** The cells of a table's columns that are no whole arrays, for its {@link Identity}. */
  final List<String> gappedCells;

  private Replicate(
      String id,
      String scenario,
      DataSet data,
      DataSet truth,
      @Nullable String fault,
      @Nullable DataSet design) {
    this(id, scenario, data, truth, fault, design, List.of());
  }

  private Replicate(
      String id,
      String scenario,
      DataSet data,
      DataSet truth,
      @Nullable String fault,
      @Nullable DataSet design,
      List<String> gappedCells) {
    this.gappedCells = gappedCells;
    this.id = requireNonNull(id);
    this.scenario = requireNonNull(scenario);
    this.data = requireNonNull(data);
    this.truth = requireNonNull(truth);
    this.fault = fault;
    this.design = design;
  }

  /** A data set. Its id and the study's seed select the random numbers of its fit. */
  public static Replicate of(String id, DataSet data) {
    return new Replicate(id, "", data, DataSet.empty(), null, null);
  }

  /**
   * A data set from a JSON object, as in a line of {@link Replicates#read}, but with this id. A bad
   * text gives one that has {@link #failed}.
   */
  public static Replicate parseJson(String id, String text) {
    try {
      return of(id, JsonLines.parse(new Location("data set " + id, 1, 0), text));
    } catch (InputException e) {
      return failed(id, String.valueOf(e.getMessage()));
    }
  }

  static Replicate of(String id, JsonLines.Entry entry) {
    return new Replicate(id, entry.scenario().orElse(""), entry.data(), entry.truth(), null, null);
  }

  /** A data set that could not be made or read. It keeps its place, and counts as a failed fit. */
  public static Replicate failed(String id, String cause) {
    return new Replicate(id, "", DataSet.empty(), DataSet.empty(), requireNonNull(cause), null);
  }

  /**
   * This data set with the true values of any of the model's variables, under their names. Other
   * names are ignored.
   */
  public Replicate truth(DataSet values) {
    return new Replicate(id, scenario, data, values, fault, design);
  }

  /** This data set as part of a scenario. Bias, coverage and calibration are given for each. */
  public Replicate scenario(String name) {
    return new Replicate(id, name, data, truth, fault, design);
  }

  Replicate simulatedFrom(DataSet values) {
    return new Replicate(id, scenario, data, truth, fault, values);
  }

  /** The last step in making one. */
  Replicate withGappedCells(List<String> cells) {
    return new Replicate(id, scenario, data, truth, fault, design, cells);
  }

  Replicate withData(DataSet values) {
    return new Replicate(id, scenario, values, truth, fault, design);
  }
}
