package dev.lockstep.compiler.conditional;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The elements of one parameter that a value may depend on: a few, or too many to list. */
final class Sources {
  /** Past this, little is saved by updating together the elements that do not meet. */
  private static final int MOST = 16;

  static final Sources NONE = new Sources(new int[0], false);
  static final Sources MANY = new Sources(new int[0], true);

  private final int[] sorted;
  private final boolean many;

  private Sources(int[] sorted, boolean many) {
    this.sorted = sorted;
    this.many = many;
  }

  /** The elements from {@code first} to {@code last}, which may be none. */
  static Sources between(int first, int last) {
    if (last < first) {
      return NONE;
    }
    if (last - first >= MOST) {
      return MANY;
    }
    int[] elements = new int[last - first + 1];
    Arrays.setAll(elements, i -> first + i);
    return new Sources(elements, false);
  }

  boolean isEmpty() {
    return !many && sorted.length == 0;
  }

  boolean isMany() {
    return many;
  }

  /** The elements, unless they are many. The array is not to be changed. */
  int[] elements() {
    return sorted;
  }

  Sources union(Sources other) {
    if (many || other.isEmpty() || (!other.many && Arrays.equals(sorted, other.sorted))) {
      return this;
    }
    if (other.many || isEmpty()) {
      return other;
    }
    int[] both =
        IntStream.concat(Arrays.stream(sorted), Arrays.stream(other.sorted))
            .sorted()
            .distinct()
            .toArray();
    return both.length > MOST ? MANY : new Sources(both, false);
  }
}
