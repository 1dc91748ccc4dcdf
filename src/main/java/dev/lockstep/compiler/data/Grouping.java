package dev.lockstep.compiler.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/** A partition of rows, whose groups are numbered in the order of their first rows. */
final class Grouping {
  private final int[] groups;
  private final int[] firsts;

  private Grouping(int[] groups, int[] firsts) {
    this.groups = groups;
    this.firsts = firsts;
  }

  static Grouping whole(int rows) {
    return new Grouping(new int[rows], new int[1]);
  }

  /** Parts the rows that differ in a column, unless that makes more than {@code most} groups. */
  Optional<Grouping> splitBy(double[] column, int most) {
    List<Map<Double, Integer>> numbers = new ArrayList<>();
    int[] finer = new int[groups.length];
    int[] starts = new int[most];
    int found = 0;
    for (int row = 0; row < groups.length; row++) {
      if (groups[row] == numbers.size()) {
        numbers.add(new HashMap<>(2));
      }
      Integer known = numbers.get(groups[row]).putIfAbsent(column[row], found);
      if (known != null) {
        finer[row] = known;
      } else if (found == most) {
        return Optional.empty();
      } else {
        starts[found] = row;
        finer[row] = found++;
      }
    }
    return Optional.of(new Grouping(finer, Arrays.copyOf(starts, found)));
  }

  int count() {
    return firsts.length;
  }

  /** A column's entry in the first row of each group. */
  double[] firsts(double[] column) {
    return Arrays.stream(firsts).mapToDouble(row -> column[row]).toArray();
  }

  double[] sizes() {
    return sums(row -> 1);
  }

  /**
   * Each group's mean. It is taken around the first row, so that a large offset costs no digits.
   */
  double[] means(double[] column) {
    double[] means = firsts(column);
    double[] excess = sums(row -> column[row] - means[groups[row]]);
    double[] sizes = sizes();
    Arrays.setAll(means, group -> means[group] + excess[group] / sizes[group]);
    return means;
  }

  /** Each group's sum of squared distances from its mean. */
  double[] scatter(double[] column) {
    double[] means = means(column);
    return sums(row -> (column[row] - means[groups[row]]) * (column[row] - means[groups[row]]));
  }

  private double[] sums(IntToDoubleFunction entry) {
    double[] sums = new double[count()];
    for (int row = 0; row < groups.length; row++) {
      sums[groups[row]] += entry.applyAsDouble(row);
    }
    return sums;
  }
}
