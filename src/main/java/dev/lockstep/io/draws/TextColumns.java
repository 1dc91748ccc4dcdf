package dev.lockstep.io.draws;

import dev.lockstep.error.InputException;
import dev.lockstep.io.data.ValueWords;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Tells a column of remarks, which holds no number in any row, from a variable with text in place
 * of a number. The first is left out, and the second is refused.
 */
final class TextColumns {
  private static final int MOST_NAMED = 5;

  private final BitSet withNumbers = new BitSet();
  private final SortedMap<Integer, InputException> firstText = new TreeMap<>();

  /** Reads the cells at some positions of the current row, with NaN for a text. */
  void read(CsvRecords records, int[] positions, double[] row) {
    for (int i = 0; i < positions.length; i++) {
      if (!withNumbers.get(i) && records.isText(positions[i])) {
        int position = positions[i];
        firstText.computeIfAbsent(i, unused -> records.notNumber(position));
        row[i] = Double.NaN;
        continue;
      }
      row[i] = records.number(positions[i]);
      if (!withNumbers.get(i) && !Double.isNaN(row[i])) {
        withNumbers.set(i);
        InputException text = firstText.get(i);
        if (text != null) {
          throw text;
        }
      }
    }
  }

  boolean isText(int column) {
    return firstText.containsKey(column);
  }

  /** Refuses the text after all, if there is any. */
  void refuse() {
    if (!firstText.isEmpty()) {
      throw firstText.values().iterator().next();
    }
  }

  /** The note of what is left out, if anything is. */
  static List<String> note(List<String> names, String reason) {
    if (names.isEmpty()) {
      return List.of();
    }
    String some =
        names.stream().limit(MOST_NAMED).map(ValueWords::quote).collect(Collectors.joining(", "));
    return List.of(
        some
            + (names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more" : "")
            + (names.size() == 1
                ? " is left out, since it holds "
                : " are left out, since they hold ")
            + reason
            + ".");
  }
}
