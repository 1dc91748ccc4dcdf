package dev.lockstep.study;

import dev.lockstep.io.DataSet;
import dev.lockstep.io.data.MemberName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A whole variable among a model's columns. These run with the first index fastest, and the values
 * of a data set with the last.
 */
final class Variable {
  private final String name;
  private final int[] sizes;
  private final int first;
  private final int count;

  /** The name of the last element gives the sizes. */
  private Variable(String name, String last, int first, int count) {
    this.name = name;
    this.first = first;
    this.count = count;
    this.sizes =
        last.equals(name)
            ? new int[0]
            : Arrays.stream(last.substring(name.length() + 1, last.length() - 1).split(",", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
  }

  static List<Variable> among(List<String> names) {
    List<String> columns = names.stream().map(MemberName::indicesLast).toList();
    List<Variable> variables = new ArrayList<>();
    for (int first = 0, end; first < columns.size(); first = end) {
      int bracket = columns.get(first).indexOf('[');
      String name = bracket < 0 ? columns.get(first) : columns.get(first).substring(0, bracket);
      String stem = name + "[";
      end = first + 1;
      while (end < columns.size() && columns.get(end).startsWith(stem)) {
        end++;
      }
      variables.add(new Variable(name, columns.get(end - 1), first, end - first));
    }
    return variables;
  }

  /**
   * The value that a data set has for each column, under the name of its variable or its own, or
   * else NaN.
   *
   * @throws dev.lockstep.error.InputException if it has a variable in another shape
   */
  static double[] lookUp(List<String> columns, DataSet data) {
    double[] row = new double[columns.size()];
    Arrays.fill(row, Double.NaN);
    for (Variable variable : data.names().isEmpty() ? List.<Variable>of() : among(columns)) {
      boolean whole = data.names().contains(variable.name) && !isUnknown(data, variable.name);
      double[] values = whole ? data.reals(variable.name, variable.sizes) : new double[0];
      for (int i = 0; i < variable.count; i++) {
        int column = variable.column(i);
        if (whole) {
          row[column] = values[i];
        } else if (data.names().contains(columns.get(column))) {
          row[column] = data.reals(columns.get(column))[0];
        }
      }
    }
    return row;
  }

  /** One missing value stands for a whole array of them. */
  private static boolean isUnknown(DataSet data, String name) {
    return Arrays.stream(data.reals(name, data.shape(name))).allMatch(Double::isNaN);
  }

  String name() {
    return name;
  }

  int[] sizes() {
    return sizes;
  }

  /** This variable's values in row-major order, from a value for each column. */
  double[] gather(double[] row) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> row[column(i)]);
    return values;
  }

  private int column(int position) {
    int offset = 0;
    int rest = position;
    for (int axis = sizes.length - 1; axis >= 0; axis--) {
      offset = offset * sizes[axis] + rest % sizes[axis];
      rest /= sizes[axis];
    }
    return first + offset;
  }
}
