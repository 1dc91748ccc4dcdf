package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One named array of a data set, in any format. A value that is no array of numbers is kept with
 * its fault, which matters only if a model asks for that name.
 */
public final class DataVariable implements DataEntry {
  private final String name;
  private final int[] shape;
  private final double[] values;
  private final @Nullable Location location;
  private final IntFunction<@Nullable Location> elementLocations;
  private final @Nullable String fault;
  private final List<DataVariable> members;
  private boolean isMember;

  /** Keeps the arrays. The values are in row-major order. */
  public DataVariable(
      String name,
      int[] shape,
      double[] values,
      @Nullable Location location,
      IntFunction<@Nullable Location> elementLocations) {
    this.name = name;
    this.shape = shape;
    this.values = values;
    this.location = location;
    this.elementLocations = elementLocations;
    this.fault = null;
    this.members = List.of();
  }

  /** A variable that cannot be used. */
  public DataVariable(String name, @Nullable Location location, String fault) {
    this(name, location, fault, List.of());
  }

  private DataVariable(
      String name, @Nullable Location location, String fault, List<DataVariable> members) {
    this.members = members;
    this.name = name;
    this.shape = new int[0];
    this.values = new double[0];
    this.location = location;
    this.elementLocations = index -> location;
    this.fault = fault;
  }

  /** A tuple, or an array of them. Only its members have values. */
  static DataVariable tuple(String name, Location location, List<DataVariable> members) {
    members.forEach(member -> member.isMember = true);
    return new DataVariable(
        name, location, name + " is a tuple, not a number or an array", members);
  }

  /**
   * Whether it was written in a tuple, so that its name {@code t.1} is not that of {@code t[1]}.
   */
  boolean isMember() {
    return isMember;
  }

  @Override
  public Stream<DataEntry> leaves() {
    return members.isEmpty() ? Stream.of(this) : members.stream().flatMap(DataVariable::leaves);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int[] shape() {
    if (fault != null) {
      throw new InputException(location, fault);
    }
    return shape.clone();
  }

  @Override
  public boolean isTabular() {
    return false;
  }

  @Override
  public DataVariable as(int[] declared) {
    return this;
  }

  @Override
  public Optional<Location> location(int index) {
    return Optional.ofNullable(elementLocations.apply(index));
  }

  /** The variable that stands when a later definition has the same name. */
  DataVariable mergedWith(DataVariable later) {
    String conflict =
        name
            + " is given twice, with different values"
            + (location == null ? "" : "; the first is at " + location);
    if (fault != null || later.fault != null) {
      return fault != null ? this : later;
    }
    if (!fits(later.shape) || !Arrays.equals(values, later.values)) {
      throw new InputException(later.location, conflict);
    }
    return this;
  }

  /** A copy of the values, which must have the declared shape. */
  public double[] reals(int[] declared) {
    if (fault != null) {
      throw new InputException(location, fault);
    }
    if (!fits(declared)) {
      boolean transposed =
          shape.length == 2 && Arrays.equals(declared, new int[] {shape[1], shape[0]});
      throw new InputException(
          location,
          name
              + " is declared as "
              + describe(declared)
              + ", but the data has "
              + describe(shape)
              + (transposed ? "; its rows and columns are swapped" : ""));
    }
    return values.clone();
  }

  /** The values, which must have the declared shape and be whole numbers of 32 bits. */
  public int[] integers(int[] declared) {
    double[] reals = reals(declared);
    int[] integers = new int[reals.length];
    for (int i = 0; i < reals.length; i++) {
      integers[i] = (int) reals[i];
      if (integers[i] != reals[i]) {
        boolean whole = Double.isFinite(reals[i]) && reals[i] == Math.rint(reals[i]);
        throw new InputException(
            elementLocations.apply(i),
            elementName(name, declared, i)
                + " is "
                + (whole && Math.abs(reals[i]) < 1e15 ? Long.toString((long) reals[i]) : reals[i])
                + (whole
                    ? ", outside the range of an int (-2147483648 to 2147483647)"
                    : ", but it is declared as an int"));
      }
    }
    return integers;
  }

  /** Names the element at a row-major position as Stan does, such as {@code x[2,3]}. */
  public static String elementName(String name, int[] shape, int position) {
    int[] indices = new int[shape.length];
    int rest = position;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      indices[axis] = rest % shape[axis] + 1;
      rest /= shape[axis];
    }
    return shape.length == 0 ? name : name + "[" + join(indices, ",") + "]";
  }

  private boolean fits(int[] declared) {
    if (values.length > 0) {
      // R cannot tell a number from an array of one, and drops the sizes of 1 when it indexes.
      return addsOnlyOnes(shape, declared) || addsOnlyOnes(declared, shape);
    }
    // Nothing shows the sizes that follow a zero, and [] stands for any empty array.
    return Arrays.stream(declared).anyMatch(size -> size == 0)
        && (shape.length == 1
            || (shape.length <= declared.length
                && Arrays.equals(shape, Arrays.copyOf(declared, shape.length))));
  }

  /** Whether sizes of 1 are all that has to be put into some sizes to give others. */
  private static boolean addsOnlyOnes(int[] fewer, int[] more) {
    int matched = 0;
    for (int size : more) {
      if (matched < fewer.length && fewer[matched] == size) {
        matched++;
      } else if (size != 1) {
        return false;
      }
    }
    return matched == fewer.length;
  }

  private static String describe(int[] sizes) {
    if (sizes.length == 0) {
      return "a single number";
    }
    return join(sizes, " x ") + (Arrays.equals(sizes, new int[] {1}) ? " value" : " values");
  }

  private static String join(int[] numbers, String separator) {
    return Arrays.stream(numbers)
        .mapToObj(Integer::toString)
        .collect(Collectors.joining(separator));
  }
}
