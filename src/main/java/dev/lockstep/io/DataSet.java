package dev.lockstep.io;

import static java.util.Objects.requireNonNull;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.io.data.DataEntry;
import dev.lockstep.io.data.DataFile;
import dev.lockstep.io.data.DataVariable;
import dev.lockstep.io.data.Elements;
import dev.lockstep.io.data.JsonDataReader;
import dev.lockstep.io.data.MemberName;
import dev.lockstep.io.data.Spelling;
import dev.lockstep.io.data.TextFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Named numbers and rectangular arrays: the data of a model, from files or from Java arrays. It is
 * immutable. Giving one name two different values is an {@link InputException}. A tuple is held as
 * its members, {@code t.1}, {@code t.2} and so on, each with the sizes of any array of tuples
 * before its own.
 *
 * <pre>{@code
 * DataSet fromFile = DataSet.read(Path.of("schools.json"));
 * DataSet inMemory = DataSet.empty().with("N", 2).with("y", new double[] {0.5, 1.5});
 * }</pre>
 */
public final class DataSet {
  static {
    DataSets.register(new DataSetAccessor());
  }

  private static final DataSet EMPTY = new DataSet(Map.of(), List.of());

  private final Map<String, DataEntry> variables;
  private final List<String> files;

  private DataSet(Map<String, DataEntry> variables, List<String> files) {
    this.variables = variables;
    this.files = files;
  }

  /** The data set without variables. */
  public static DataSet empty() {
    return EMPTY;
  }

  /** Reads and merges files, each of them CmdStan's JSON, an R dump, or a CSV or TSV table. */
  public static DataSet read(Path... files) {
    DataSet merged = EMPTY;
    for (Path file : files) {
      merged = merged.plus(DataFile.read(file), List.of(file.toString()));
    }
    return merged;
  }

  /** Reads text in CmdStan's JSON format. Messages call it by the given name. */
  public static DataSet parseJson(String name, String text) {
    return EMPTY.plus(JsonDataReader.read(name, TextFile.clean(text)), List.of(name));
  }

  /** The variables of both data sets. */
  public DataSet merge(DataSet other) {
    return plus(other.variables.values(), other.files);
  }

  /** The variables of both data sets, with those of {@code other} standing where both have one. */
  public DataSet overriddenBy(DataSet other) {
    Map<String, DataEntry> kept = new LinkedHashMap<>(variables);
    kept.keySet().removeAll(other.variables.keySet());
    return new DataSet(kept, files).merge(other);
  }

  /** This data set and a number, which serves as an integer if it is whole. */
  public DataSet with(String name, double value) {
    return with(name, new int[0], new double[] {value});
  }

  /** This data set and a vector or array. */
  public DataSet with(String name, double[] values) {
    return with(name, new int[] {values.length}, values);
  }

  /** This data set and an array of integers. */
  public DataSet with(String name, int[] values) {
    return with(name, Arrays.stream(values).asDoubleStream().toArray());
  }

  /** This data set and a matrix or two-dimensional array. */
  public DataSet with(String name, double[][] rows) {
    int columns = rows.length == 0 ? 0 : rows[0].length;
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != columns) {
        throw new InputException(
            name + "[" + (i + 1) + "] has length " + rows[i].length + ", not " + columns);
      }
    }
    int[] shape = rows.length == 0 ? new int[] {0} : new int[] {rows.length, columns};
    return with(name, shape, Stream.of(rows).flatMapToDouble(Arrays::stream).toArray());
  }

  /** This data set and an array of any shape, whose values are in row-major order. */
  public DataSet with(String name, int[] shape, double[] values) {
    if (Arrays.stream(shape).anyMatch(size -> size < 0)
        || Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) != values.length) {
      throw new InputException(
          name + " has " + values.length + " values, but the shape " + Arrays.toString(shape));
    }
    DataVariable added =
        new DataVariable(requireNonNull(name), shape.clone(), values.clone(), null, i -> null);
    return plus(List.of(added), List.of());
  }

  /** The variables' names, in the order given. */
  public Set<String> names() {
    return Collections.unmodifiableSet(variables.keySet());
  }

  /**
   * A variable's sizes as they were given. For columns of a table, the first is the number of rows.
   *
   * @throws InputException if it is absent or is no rectangular array
   */
  public int[] shape(String name) {
    return variable(name).shape();
  }

  DataSet withElementsJoined(Predicate<String> wanted) {
    return EMPTY.plus(Elements.join(variables.values(), wanted), files);
  }

  boolean isTabular(String name) {
    return variables.containsKey(name) && variable(name).isTabular();
  }

  /**
   * A variable's values in row-major order. One that has no elements need not be present.
   *
   * @param shape the sizes that it must have; none for a single number
   * @throws InputException if it is absent, has another shape or holds anything but numbers
   */
  public double[] reals(String name, int... shape) {
    return isOmitted(name, shape) ? new double[0] : variable(name).as(shape).reals(shape);
  }

  /** As {@link #reals}, for values that must be whole numbers within the range of an int. */
  public int[] integers(String name, int... shape) {
    return isOmitted(name, shape) ? new int[0] : variable(name).as(shape).integers(shape);
  }

  Optional<Location> location(String name, int position) {
    return variable(name).location(position);
  }

  private boolean isOmitted(String name, int[] shape) {
    return !variables.containsKey(name) && Arrays.stream(shape).anyMatch(size -> size == 0);
  }

  private DataEntry variable(String name) {
    DataEntry variable = variables.get(name);
    if (variable == null) {
      requireSameNesting(name);
      String nearest =
          Spelling.nearest(name, names())
              .map(
                  other ->
                      "; the nearest name there is \""
                          + other
                          + (other.equalsIgnoreCase(name) ? "\", and case matters" : "\""))
              .orElse(files.isEmpty() ? "; no data was given" : "");
      throw new InputException(
          files.isEmpty() ? null : new Location(String.join(", ", files), 0, 0),
          "the data has no variable " + name + nearest + columnAdvice(name));
    }
    return variable;
  }

  /** Explains an absent name by a tuple where none is declared, or by none where one is. */
  private void requireSameNesting(String name) {
    for (DataEntry given : variables.values()) {
      boolean isOuter = name.startsWith(given.name() + ".") && MemberName.of(name).isPresent();
      boolean isInner =
          given.name().startsWith(name + ".") && MemberName.of(given.name()).isPresent();
      if (isOuter) {
        given.shape(); // A fault of its own is the better account.
      }
      if (isOuter || isInner) {
        throw new InputException(
            given.location(0).orElse(null),
            isOuter
                ? given.name()
                    + " is declared with tuples, which JSON writes as {\"1\": 0.5, \"2\": [1, 2]}, but the data has none"
                : name
                    + " is not declared as a tuple, but the data has its member "
                    + given.name());
      }
    }
  }

  /** Columns X1 and X2 may be variables of their own, so they are never taken for X. */
  private String columnAdvice(String name) {
    return isTabular(name + "1") || isTabular(name + "_1")
        ? "; columns make an array when they are named " + name + ".1, " + name + ".2 and so on"
        : "";
  }

  DataSet plus(Collection<? extends DataEntry> added, List<String> addedFiles) {
    Map<String, DataEntry> merged = new LinkedHashMap<>(variables);
    added.stream()
        .flatMap(DataEntry::leaves)
        .forEach(variable -> merged.merge(variable.name(), variable, DataEntry::merge));
    return new DataSet(
        merged, Stream.concat(files.stream(), addedFiles.stream()).distinct().toList());
  }
}
