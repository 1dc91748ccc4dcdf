package dev.lockstep.io.data;

import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An R value as it is read: numbers in column-major order, or the members of a list. */
final class DumpValue {
  /** A definition, an argument or a member of a list. The name may be empty. */
  record Named(String name, int line, DumpValue value) {}

  /** What is wrong, said after the name of the element at a position, or of the {@code WHOLE}. */
  private record Problem(int position, int line, String text) {}

  private static final int WHOLE = -1;

  final List<Named> members = new ArrayList<>();
  private double[] values = new double[1];
  private int[] lines = new int[1];
  private int count;
  private int @Nullable [] dimensions;
  private @Nullable Problem problem;

  static DumpValue of(double number, int line) {
    DumpValue value = new DumpValue();
    value.add(number, line);
    return value;
  }

  /** One element that is no number. */
  static DumpValue badElement(int line, String problem) {
    DumpValue value = of(Double.NaN, line);
    value.problem = new Problem(0, line, problem);
    return value;
  }

  /** Marks the whole value as unusable. */
  DumpValue refuse(int line, String reason) {
    problem = new Problem(WHOLE, line, reason);
    return this;
  }

  void add(double number, int line) {
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
      lines = Arrays.copyOf(lines, 2 * count);
    }
    values[count] = number;
    lines[count++] = line;
  }

  void append(DumpValue other) {
    Problem theirs = other.problem;
    if (problem == null && theirs != null) {
      int position = theirs.position == WHOLE ? WHOLE : count + theirs.position;
      problem = new Problem(position, theirs.line, theirs.text);
    }
    for (int i = 0; i < other.count; i++) {
      add(other.values[i], other.lines[i]);
    }
  }

  /** Converts to integers or to logicals, which have no NaN: R makes it a missing value. */
  DumpValue convert(DoubleUnaryOperator conversion) {
    for (int i = 0; i < count; i++) {
      values[i] = conversion.applyAsDouble(values[i]);
      if (problem == null && Double.isNaN(values[i])) {
        problem = new Problem(i, lines[i], ValueWords.problem("NA"));
      }
    }
    return this;
  }

  /** The elements, if they are all whole numbers within the range of an int. */
  int @Nullable [] integers() {
    boolean whole = Arrays.stream(values, 0, count).allMatch(value -> value == (int) value);
    return problem == null && whole
        ? Arrays.stream(values, 0, count).mapToInt(value -> (int) value).toArray()
        : null;
  }

  void setDimensions(DumpValue given, int line) {
    int[] sizes = given.integers();
    if (given.problem != null && given.problem.position == WHOLE) {
      refuse(given.problem.line, given.problem.text);
    } else if (sizes == null || Arrays.stream(sizes).anyMatch(size -> size < 0)) {
      refuse(line, "has dimensions that are not counts");
    } else if (Arrays.stream(sizes).asDoubleStream().reduce(1, (a, b) -> a * b) == count) {
      dimensions = sizes;
    } else if (problem == null || problem.position != WHOLE) {
      refuse(line, "has " + count + " values, but the dimensions " + Arrays.toString(sizes));
    }
  }

  DataVariable toVariable(String name, int line, IntFunction<Location> place) {
    int[] shape = dimensions != null ? dimensions : count == 1 ? new int[0] : new int[] {count};
    if (problem != null) {
      String subject =
          problem.position == WHOLE
              ? name
              : DataVariable.elementName(name, shape, rowMajor(shape, problem.position));
      return new DataVariable(name, place.apply(problem.line), subject + " " + problem.text);
    }
    double[] ordered = new double[count];
    int[] orderedLines = new int[count];
    for (int i = 0; i < count; i++) {
      int position = rowMajor(shape, i);
      ordered[position] = values[i];
      orderedLines[position] = lines[i];
    }
    return new DataVariable(
        name, shape, ordered, place.apply(line), position -> place.apply(orderedLines[position]));
  }

  private static int rowMajor(int[] shape, int columnMajor) {
    int position = 0;
    int rest = columnMajor;
    for (int size : shape) {
      position = position * size + rest % size;
      rest /= size;
    }
    return position;
  }
}
