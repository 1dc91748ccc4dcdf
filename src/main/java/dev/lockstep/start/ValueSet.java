package dev.lockstep.start;

import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.io.data.MemberName;
import dev.lockstep.io.data.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One set of starting values, read against the parameters of a model. */
final class ValueSet {
  private static final int MOST_NAMED = 5;

  private final DataSet source;
  private final List<Parameter> given;
  private final List<String> omitted;
  private final List<String> strangers;
  private final List<String> derived;
  private final double[] columns;

  ValueSet(TracedModel model, DataSet values) {
    Set<String> parameters =
        model.annotations().parameters().stream().map(Parameter::name).collect(Collectors.toSet());
    source = withElementsJoined(values, model.annotations().parameters());
    List<Parameter> all =
        model.annotations().parameters().stream().filter(p -> p.columns() > 0).toList();
    given = all.stream().filter(p -> source.names().contains(p.name())).toList();
    omitted = all.stream().filter(p -> !given.contains(p)).map(Parameter::name).toList();
    List<String> unused =
        source.names().stream()
            .filter(name -> !parameters.contains(name) && !isOfSampler(name))
            .toList();
    derived = unused.stream().filter(name -> isReported(model, name)).toList();
    strangers = unused.stream().filter(name -> !derived.contains(name)).toList();
    if (given.isEmpty()) {
      Optional<Location> place =
          source.names().stream().findFirst().flatMap(name -> DataSets.location(source, name, 0));
      throw new InputException(
          place.map(at -> new Location(at.file(), 0, 0)).orElse(null),
          "the starting values name none of the model's parameters, which are "
              + list(omitted)
              + hint().orElse(""));
    }
    columns = new double[model.annotations().parameterColumns()];
    given.forEach(this::read);
  }

  /**
   * Some elements of a parameter cannot be a start. In a file that is an error with its place.
   * Elsewhere it is a warning, since a checkpoint's copy of the names must still open.
   */
  static DataSet withElementsJoined(DataSet values, List<Parameter> all) {
    Set<String> names = all.stream().map(Parameter::name).collect(Collectors.toSet());
    DataSet joined = DataSets.withElementsJoined(values, names::contains);
    Set<String> whole = new HashSet<>(names);
    for (Parameter parameter : all) {
      try {
        if (joined.names().contains(parameter.name())) {
          joined.reals(parameter.name(), sizes(parameter));
        }
      } catch (InputException misfit) {
        if (misfit.location().isEmpty()) {
          whole.remove(parameter.name());
        }
      }
    }
    return DataSets.withElementsJoined(values, whole::contains);
  }

  private static int[] sizes(Parameter parameter) {
    return parameter.sizes().stream().mapToInt(Integer::intValue).toArray();
  }

  List<Parameter> given() {
    return given;
  }

  boolean isComplete() {
    return omitted.isEmpty();
  }

  /** The values, laid out as the parameters' columns are. */
  double[] columns() {
    return columns;
  }

  /** Whether both sets give a parameter, and give it the same value. */
  boolean agreesWith(ValueSet other, Parameter parameter) {
    int from = parameter.firstColumn();
    int to = from + parameter.columns();
    return given.contains(parameter)
        && other.given.contains(parameter)
        && Arrays.equals(columns, from, to, other.columns, from, to);
  }

  /** Where a parameter was given, if in a file. */
  @Nullable Location location(Parameter parameter) {
    return DataSets.location(source, parameter.name(), 0).orElse(null);
  }

  /** Names what is not used. Derived values are left out only where the given ones fix them. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    String rest = ", and leave " + list(omitted) + " to start at random";
    if (!strangers.isEmpty()) {
      warnings.add(
          "The starting values name "
              + list(strangers)
              + ", which the model lacks"
              + (omitted.isEmpty()
                  ? "; every parameter has its value, so leave out the other names."
                  : rest + hint().orElse("; check the spelling.")));
    }
    if (!derived.isEmpty() && !omitted.isEmpty()) {
      warnings.add(
          "The starting values name "
              + list(derived)
              + ", which cannot be used"
              + rest
              + "; only whole parameters take values.");
    }
    return warnings;
  }

  /** A row of saved draws has these beside the variables. */
  private static boolean isOfSampler(String name) {
    return name.endsWith("__") || name.startsWith(".");
  }

  private Optional<String> hint() {
    return strangers.stream()
        .map(name -> Spelling.hint(name, omitted))
        .filter(text -> !text.isEmpty())
        .findFirst();
  }

  /** The data set runs with the last index fastest, and the columns with the first. */
  private void read(Parameter parameter) {
    int[] sizes = sizes(parameter);
    double[] values = source.reals(parameter.name(), sizes);
    for (int element = 0; element < values.length; element++) {
      int rest = element;
      int column = 0;
      for (int axis = sizes.length - 1; axis >= 0; axis--) {
        column = column * sizes[axis] + rest % sizes[axis];
        rest /= sizes[axis];
      }
      columns[parameter.firstColumn() + column] = values[element];
    }
  }

  private static boolean isReported(TracedModel model, String name) {
    String stem = name + "[";
    return model.columns().stream()
        .map(MemberName::indicesLast)
        .anyMatch(c -> c.equals(name) || c.startsWith(stem));
  }

  private static String list(List<String> names) {
    return names.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
        + (names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more" : "");
  }
}
