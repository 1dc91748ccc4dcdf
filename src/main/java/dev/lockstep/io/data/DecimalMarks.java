package dev.lockstep.io.data;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What some columns show of their decimal mark, which is all that may settle 1.234 or 1,234. */
record DecimalMarks(boolean point, boolean comma, boolean grouping) {
  static final DecimalMarks NONE = new DecimalMarks(false, false, false);

  static DecimalMarks of(Numeral numeral) {
    return new DecimalMarks(numeral.needs('.'), numeral.needs(','), numeral.grouped());
  }

  static DecimalMarks in(List<Numeral> numerals) {
    return numerals.stream().map(DecimalMarks::of).reduce(NONE, DecimalMarks::and);
  }

  DecimalMarks and(DecimalMarks other) {
    return new DecimalMarks(point || other.point, comma || other.comma, grouping || other.grouping);
  }

  /** The marks in the columns that hold only numbers. A comma between cells implies a point. */
  static DecimalMarks in(Table table) {
    DecimalMarks all =
        (table.fileMarks().isEmpty() ? ofNumericColumns(table) : table.fileMarks().stream())
            .reduce(NONE, DecimalMarks::and);
    return new DecimalMarks(all.point || table.separator() == ',', all.comma, false);
  }

  private static Stream<DecimalMarks> ofNumericColumns(Table table) {
    return IntStream.range(0, table.header().cells().size())
        .mapToObj(
            index ->
                table
                    .column(index)
                    .filter(cell -> !ValueWords.isMissing(cell))
                    .map(Numeral::of)
                    .toList())
        .filter(column -> column.stream().allMatch(Numeral::isNumber))
        .map(DecimalMarks::in);
  }

  boolean areAbsent() {
    return !point && !comma;
  }

  /** The value of an ambiguous cell. It counts thousands only where others plainly do. */
  OptionalDouble settle(String cell, Numeral numeral) {
    char mark = point ? '.' : ',';
    return point != comma && (grouping || cell.indexOf(mark) >= 0)
        ? numeral.with(mark)
        : OptionalDouble.empty();
  }
}
