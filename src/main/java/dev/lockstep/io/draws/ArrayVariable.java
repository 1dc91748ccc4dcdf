package dev.lockstep.io.draws;

import dev.lockstep.io.data.MemberName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Scalar columns gathered into the array that they are the elements of.
 *
 * @param pattern the name, or for a member of an array of tuples its {@link MemberName#pattern}
 * @param storedName the name, or a stand-in if a format cannot hold it
 * @param shape empty for a scalar
 * @param columns the column of each element, with the first index fastest
 */
public record ArrayVariable(
    String name, String pattern, String storedName, List<Integer> shape, List<Integer> columns) {
  private static final Pattern ELEMENT =
      Pattern.compile("([^\\[]++)\\[([1-9]\\d{0,8}+(?:,[1-9]\\d{0,8}+){0,29}+)]");

  /** NetCDF's names may have 256 bytes, and those of the dimensions are longer than ours. */
  private static final int LONGEST_NAME = 60;

  private static final Pattern IDENTIFIER =
      Pattern.compile("\\p{L}[\\p{L}\\p{N}_]{0," + (LONGEST_NAME - 1) + "}+(?<!__)");

  /**
   * Gathers names such as {@code S[1,2]}. The elements of an array that is not complete stay apart,
   * each a scalar under its full name.
   *
   * @param reserved the identifiers that a format has another use for
   */
  public static List<ArrayVariable> gather(List<String> names, Predicate<String> reserved) {
    Map<String, Integer> numbers = new HashMap<>();
    Map<String, List<String>> families = new LinkedHashMap<>();
    for (String name : names) {
      numbers.put(name, numbers.size());
      families.computeIfAbsent(stem(name), unused -> new ArrayList<>()).add(name);
    }
    Set<String> taken = new HashSet<>(families.keySet());
    List<ArrayVariable> variables = new ArrayList<>();
    families.forEach(
        (stem, members) -> {
          Set<String> patterns =
              members.stream().map(ArrayVariable::pattern).collect(Collectors.toSet());
          Optional<List<Integer>> whole =
              patterns.size() == 1
                  ? shape(stem, members.stream().map(MemberName::indicesLast).toList())
                  : Optional.empty();
          List<Integer> shape = whole.orElse(List.of());
          for (String name : whole.isPresent() ? List.of(stem) : members) {
            String pattern = whole.isPresent() ? patterns.iterator().next() : name;
            // A member's dots are kept, unless its tuple's name is also that of another variable.
            String identifier =
                MemberName.of(name)
                    .filter(
                        it ->
                            it.index().isEmpty()
                                && name.length() <= LONGEST_NAME
                                && !families.containsKey(it.variable()))
                    .map(MemberName::variable)
                    .orElse(name);
            boolean fits = IDENTIFIER.matcher(identifier).matches() && !reserved.test(name);
            List<Integer> columns =
                elementNames(pattern, shape).stream().map(numbers::get).toList();
            variables.add(
                new ArrayVariable(
                    name, pattern, fits ? name : standIn(name, taken), shape, columns));
          }
        });
    return variables;
  }

  /** The name without its indices. */
  public static String stem(String name) {
    Matcher element = ELEMENT.matcher(MemberName.indicesLast(name));
    return element.matches() ? element.group(1) : name;
  }

  private static String pattern(String name) {
    return name.contains("].")
        ? MemberName.of(name).map(MemberName::pattern).orElse(name)
        : stem(name);
  }

  /** Stan's names of an array's elements, with the first index fastest. */
  static List<String> elementNames(String pattern, List<Integer> shape) {
    return shape.isEmpty()
        ? List.of(pattern)
        : indices(shape, ",").stream().map(index -> elementName(pattern, index)).toList();
  }

  /** The name of one element, given its indices with commas between. */
  static String elementName(String pattern, String index) {
    if (pattern.contains("#].")) {
      String[] parts = index.split(",", -1);
      if (pattern.chars().filter(c -> c == '#').count() == parts.length) {
        return MemberName.fill(pattern, parts);
      }
    }
    return pattern + "[" + index + "]";
  }

  /** The indices of each element, which count from 1, with the first index fastest. */
  private static List<String> indices(List<Integer> shape, String separator) {
    List<String> indices = new ArrayList<>();
    for (int element = 0; element < size(shape); element++) {
      indices.add(
          Arrays.stream(index(element, shape))
              .mapToObj(i -> Integer.toString(i + 1))
              .collect(Collectors.joining(separator)));
    }
    return indices;
  }

  /** For each element with the first index fastest, its place when the last index is fastest. */
  static int[] rowMajorPlaces(List<Integer> shape) {
    int[] places = new int[size(shape)];
    for (int element = 0; element < places.length; element++) {
      int[] index = index(element, shape);
      for (int axis = 0; axis < index.length; axis++) {
        places[element] = places[element] * shape.get(axis) + index[axis];
      }
    }
    return places;
  }

  /** The column of each element, with the last index fastest. */
  public int[] rowMajorColumns() {
    int[] places = rowMajorPlaces(shape);
    int[] ordered = new int[places.length];
    IntStream.range(0, places.length).forEach(i -> ordered[places[i]] = columns.get(i));
    return ordered;
  }

  private static int[] index(int element, List<Integer> shape) {
    int[] index = new int[shape.size()];
    int rest = element;
    for (int axis = 0; axis < index.length; axis++) {
      index[axis] = rest % shape.get(axis);
      rest /= shape.get(axis);
    }
    return index;
  }

  private static int size(List<Integer> shape) {
    return shape.stream().reduce(1, Math::multiplyExact);
  }

  /** The shape that distinct names fill exactly, if there is one. */
  private static Optional<List<Integer>> shape(String stem, List<String> members) {
    if (members.contains(stem)) {
      return members.size() == 1 ? Optional.of(List.of()) : Optional.empty();
    }
    List<Integer> shape = new ArrayList<>();
    for (String member : members) {
      String[] index = member.substring(stem.length() + 1, member.length() - 1).split(",", -1);
      if (shape.isEmpty()) {
        Arrays.stream(index).forEach(unused -> shape.add(0));
      } else if (shape.size() != index.length) {
        return Optional.empty();
      }
      for (int axis = 0; axis < index.length; axis++) {
        shape.set(axis, Math.max(shape.get(axis), Integer.parseInt(index[axis])));
      }
    }
    double size = shape.stream().mapToDouble(n -> n).reduce(1, (a, b) -> a * b);
    return size == members.size() ? Optional.of(List.copyOf(shape)) : Optional.empty();
  }

  /** Such as {@code beta_2_} for {@code beta[2]}, and {@code draw_} for {@code draw}. */
  private static String standIn(String name, Set<String> taken) {
    String words = name.replaceAll("[^A-Za-z0-9]+", " ").trim().replace(' ', '_');
    String base = words.matches("[A-Za-z].*") ? words : "v" + words;
    base = base.substring(0, Math.min(base.length(), LONGEST_NAME)).replaceFirst("_$", "");
    String standIn = base + "_";
    for (int copy = 2; !taken.add(standIn); copy++) {
      standIn = base + "_" + copy + "_";
    }
    return standIn;
  }
}
