package dev.lockstep.io.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A name such as {@code X[2,3]} or {@code X.2.3}, taken apart. Any other name has no indices. */
record ElementName(String variable, List<Integer> index) {
  static final String INCOMPLETE = "indices must count from 1, with none left out";

  /** The order of the elements of one array. */
  static final Comparator<ElementName> ROW_MAJOR =
      Comparator.comparing(
          name -> name.index.stream().mapToInt(Integer::intValue).toArray(), Arrays::compare);

  private static final Pattern INDEXED =
      Pattern.compile(
          "(\\w+)(?:\\[ *(\\d{1,9}(?: *, *\\d{1,9})*+) *]|\\.(\\d{1,9}(?:\\.\\d{1,9})*+))");

  static ElementName of(String name) {
    Matcher indexed = INDEXED.matcher(name);
    if (!indexed.matches()) {
      return MemberName.of(name)
          .map(it -> new ElementName(it.member(), it.index()))
          .orElse(new ElementName(name, List.of()));
    }
    String digits = indexed.group(indexed.group(2) != null ? 2 : 3);
    return new ElementName(
        indexed.group(1), Arrays.stream(digits.split("\\D+", -1)).map(Integer::valueOf).toList());
  }

  /** Whether the names have as many indices as each other, and no two are the same. */
  static boolean areDistinct(List<ElementName> names) {
    return names.stream().allMatch(name -> name.index.size() == names.get(0).index.size())
        && names.stream().distinct().count() == names.size();
  }

  /**
   * The sizes of the array that {@linkplain #areDistinct distinct} names fill, if they fill one.
   */
  static Optional<int[]> shape(List<ElementName> names) {
    int[] shape = new int[names.get(0).index.size()];
    for (ElementName name : names) {
      Arrays.setAll(shape, axis -> Math.max(shape[axis], name.index.get(axis)));
    }
    boolean full =
        names.stream().noneMatch(name -> name.index.contains(0))
            && Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) == names.size();
    return full ? Optional.of(shape) : Optional.empty();
  }

  /** The name as a summary has it. */
  String bracketed() {
    return index.isEmpty()
        ? variable
        : index.stream().map(String::valueOf).collect(Collectors.joining(",", variable + "[", "]"));
  }
}
