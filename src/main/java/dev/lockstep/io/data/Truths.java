package dev.lockstep.io.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** True values among other names, as R and pandas flatten them: truth.mu, or truth_beta[2]. */
final class Truths {
  private static final int PREFIX = JsonLine.TRUTH.length() + 1;

  private Truths() {}

  /** The variable or the element whose truth a name gives, if it gives one. */
  static Optional<String> subject(String name) {
    boolean prefixed =
        name.length() > PREFIX
            && name.regionMatches(true, 0, JsonLine.TRUTH, 0, PREFIX - 1)
            && "._".indexOf(name.charAt(PREFIX - 1)) >= 0;
    return prefixed
        ? Optional.of(ElementName.of(name.substring(PREFIX)).bracketed())
        : Optional.empty();
  }

  /** The truths among a table's columns. Each element stands alone, so any may be left out. */
  static List<DataEntry> among(Table table) {
    List<DataEntry> truths = new ArrayList<>();
    for (int i = 0; i < table.header().cells().size(); i++) {
      int column = i;
      subject(ColumnNames.name(table.header(), i))
          .ifPresent(name -> truths.add(column(table, name, column)));
    }
    return truths;
  }

  static DataEntry column(Table table, String name, int column) {
    return new Columns(name, table, new int[0], new int[] {column}, true);
  }
}
