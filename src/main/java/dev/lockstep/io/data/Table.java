package dev.lockstep.io.data;

import dev.lockstep.error.Location;
import java.util.List;
import java.util.stream.Stream;

/**
 * A header and the rows under it, which all have a cell for each of its names.
 *
 * @param fileMarks what each column shows in the whole file, if these are only some of its rows
 */
record Table(
    String file, char separator, Row header, List<Row> rows, List<DecimalMarks> fileMarks) {
  /** Cells without the spaces around them, and the line on which they start. */
  record Row(int line, List<String> cells) {
    /** The number of cells, less the empty ones at the end. */
    int used() {
      int used = cells.size();
      while (used > 0 && cells.get(used - 1).isEmpty()) {
        used--;
      }
      return used;
    }

    boolean isBlank() {
      return used() == 0;
    }

    /** How many of the first cells are numbers or missing. */
    long values(int width) {
      return cells.stream().limit(width).filter(Row::isValue).count();
    }

    /** How many cells are text. */
    long names() {
      return cells.stream().filter(cell -> !cell.isEmpty() && !isValue(cell)).count();
    }

    private static boolean isValue(String cell) {
      return !cell.isEmpty() && (ValueWords.isMissing(cell) || Numeral.of(cell).isNumber());
    }

    boolean startsWithHash() {
      return cells.get(0).startsWith("#");
    }

    /** A row of data may start with # too, as a label or a spreadsheet's #DIV/0! does. */
    boolean isRemark(int width) {
      if (!startsWithHash()) {
        return false;
      }
      boolean misfit = cells.size() != width;
      boolean onlyText = values(cells.size()) == 0;
      return cells.get(0).matches("(?s)#+(\\s.*)?") ? misfit || onlyText : misfit && onlyText;
    }
  }

  Location at(Row row) {
    return new Location(file, row.line(), 0);
  }

  Stream<String> column(int index) {
    return rows.stream().map(row -> row.cells().get(index));
  }
}
