package dev.lockstep.engine.draws;

import dev.lockstep.error.InputException;
import dev.lockstep.io.data.MemberName;
import dev.lockstep.io.data.Spelling;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A relabelling worked out for each draw of a fit. */
public final class LabelPermutation {
  /**
   * What to relabel.
   *
   * @param key the variable whose order gives the labels
   * @param axes for each variable that is permuted, the dimensions that run over the components
   * @param firstLabels for each variable that holds labels, the first of them
   */
  public record Rule(
      String key, Map<String, List<Integer>> axes, Map<String, Integer> firstLabels) {}

  /** A variable's columns, which are consecutive, with the first index fastest. */
  private record Extent(int first, List<Integer> sizes) {
    int stride(int axis) {
      return sizes.subList(0, axis).stream().reduce(1, (a, b) -> a * b);
    }
  }

  private final Rule rule;
  private final List<String> names;
  private final IntFunction<double[]> original;
  private final Map<String, Extent> extents = new LinkedHashMap<>();
  private final int components;

  /** For each new label, the old one in each draw. */
  private final int[][] oldLabels;

  public LabelPermutation(Rule rule, List<String> names, IntFunction<double[]> original) {
    this.rule = rule;
    this.names = names.stream().map(MemberName::indicesLast).toList();
    this.original = original;
    for (int column = 0; column < names.size(); column++) {
      // The indices of a variable's last column are its sizes.
      extents.merge(
          stem(column),
          new Extent(column, indices(column)),
          (first, later) -> new Extent(first.first, later.sizes));
    }
    Extent key = extent(rule.key());
    if (key.sizes.size() != 1) {
      throw new InputException(
          "cannot order by "
              + rule.key()
              + ": it must be a vector with an element for each component");
    }
    components = key.sizes.get(0);
    rule.axes().forEach((variable, axes) -> axes.forEach(axis -> requireAxis(variable, axis)));
    rule.firstLabels().keySet().forEach(this::extent);
    oldLabels =
        order(
            IntStream.range(key.first, key.first + components)
                .mapToObj(original)
                .toArray(double[][]::new));
  }

  /** The relabelled draws of a column, in the order of the original ones. */
  public double[] column(int column) {
    String variable = stem(column);
    List<Integer> axes = rule.axes().get(variable);
    double[] values = axes == null ? original.apply(column) : permuted(column, axes);
    Integer firstLabel = rule.firstLabels().get(variable);
    if (firstLabel != null) {
      Arrays.setAll(values, draw -> renumbered(column, draw, values[draw], firstLabel));
    }
    return values;
  }

  private static int[][] order(double[][] keys) {
    int[][] labels = new int[keys.length][keys[0].length];
    Integer[] sorted = new Integer[keys.length];
    for (int i = 0; i < keys[0].length; i++) {
      int draw = i;
      Arrays.setAll(sorted, label -> label);
      Arrays.sort(sorted, Comparator.comparingDouble(label -> keys[label][draw]));
      for (int label = 0; label < keys.length; label++) {
        labels[label][draw] = sorted[label];
      }
    }
    return labels;
  }

  private double[] permuted(int column, List<Integer> axes) {
    Extent extent = extent(stem(column));
    int[] sources = new int[oldLabels[0].length];
    Arrays.fill(sources, column);
    for (int axis : axes) {
      int label = indices(column).get(axis) - 1;
      int stride = extent.stride(axis);
      Arrays.setAll(sources, draw -> sources[draw] + stride * (oldLabels[label][draw] - label));
    }
    Map<Integer, double[]> read = new HashMap<>();
    return IntStream.range(0, sources.length)
        .mapToDouble(draw -> read.computeIfAbsent(sources[draw], original::apply)[draw])
        .toArray();
  }

  private double renumbered(int column, int draw, double value, int firstLabel) {
    for (int label = 0; label < components; label++) {
      if (oldLabels[label][draw] + firstLabel == value) {
        return label + firstLabel;
      }
    }
    if (Double.isNaN(value)) {
      return value;
    }
    throw new InputException(
        names.get(column)
            + " takes the value "
            + value
            + ", but the labels run from "
            + firstLabel
            + " to "
            + (firstLabel + components - 1));
  }

  private void requireAxis(String variable, int axis) {
    List<Integer> sizes = extent(variable).sizes;
    if (axis < 0 || axis >= sizes.size() || sizes.get(axis) != components) {
      throw new InputException(
          "cannot permute dimension "
              + axis
              + " of "
              + variable
              + (sizes.isEmpty() ? ", which is a scalar" : ", whose sizes are " + sizes)
              + ": it needs an element for each of the "
              + components
              + " components");
    }
  }

  private Extent extent(String variable) {
    Extent extent = extents.get(variable);
    if (extent == null) {
      throw new InputException(
          "no variable is named '" + variable + "'" + Spelling.hint(variable, extents.keySet()));
    }
    return extent;
  }

  private String stem(int column) {
    return names.get(column).replaceFirst("\\[.*", "");
  }

  private List<Integer> indices(int column) {
    return Arrays.stream(names.get(column).split("[\\[,\\]]", 0))
        .skip(1)
        .map(Integer::valueOf)
        .toList();
  }
}
