package dev.lockstep.io.data;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.Table.Row;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads CSV and TSV. Rows that may or may not be data are refused, never dropped. */
final class TableReader {
  /** The comma is last, so that it loses a tie with its use as a decimal mark. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int ROWS_SURVEYED = 200;
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?:(?:grand |sub)?totals?|sum|mean|average|summe|gesamt):?", Pattern.CASE_INSENSITIVE);

  private final String file;
  private final String text;
  private int rowCount;
  private @Nullable Row lastRow;

  /** The first blank line after a row, or 0. */
  private int gap;

  TableReader(String file, String text) {
    this.file = file;
    this.text = text;
  }

  static List<DataEntry> read(String file, String text) {
    TableReader reader = new TableReader(file, text);
    TableLayout layout = reader.layout();
    List<Row> rows = new ArrayList<>();
    reader.forEachRow(layout, rows::add);
    return new ColumnNames(layout.header())
        .bind(new Table(file, layout.separator(), layout.header(), rows, List.of()));
  }

  /** Passes on the rows of data, each with a cell for every name. It may be called once. */
  void forEachRow(TableLayout layout, Consumer<Row> rows) {
    Row header = layout.header();
    int width = header.cells().size();
    List<String> lines = width == 1 ? (text + "\n").lines().toList() : List.of();
    Consumer<Row> filter =
        row -> {
          if (row.line() <= header.line() || row.isRemark(width)) {
            return;
          }
          // A line with just "" is how pandas writes a missing value in a table of one column.
          if (row.isBlank() && (width > 1 || lines.get(row.line() - 1).isBlank())) {
            gap = gap == 0 && rowCount > 0 ? row.line() : gap;
          } else if (gap > 0 && header.used() == 1) {
            throw fault(
                gap,
                "in a table of one column, a blank line may be a missing value; remove the line");
          } else {
            rows.accept(fitted(row, header, layout.separator()));
            lastRow = row;
            rowCount++;
          }
        };
    refuseBrokenQuotes(split(layout.separator(), Integer.MAX_VALUE, filter));
    if (rowCount > 1) {
      refuseTotals(Objects.requireNonNull(lastRow));
    }
  }

  TableLayout layout() {
    TableLayout best = null;
    for (char separator : SEPARATORS) {
      TableLayout layout = TableLayout.of(separator, surveyed(separator)).orElse(null);
      if (layout != null && (best == null || layout.values() > best.values())) {
        best = layout;
      }
    }
    if (best == null) {
      refuseBrokenQuotes(split(',', ROWS_SURVEYED, row -> {}));
      throw fault(
          0,
          "found no row of names with numbers under it; a table has a header, and commas,"
              + " semicolons or tabs between its cells");
    }
    return best;
  }

  private List<Row> surveyed(char separator) {
    List<Row> rows = new ArrayList<>();
    split(separator, ROWS_SURVEYED, rows::add);
    return rows;
  }

  /** Passes on the rows up to the first whose quotes are broken, and gives its line, or else 0. */
  private int split(char separator, int limit, Consumer<Row> rows) {
    // FastCSV lets an open quote run to the end, which a last row of our own gives away.
    Iterator<CsvRecord> records =
        CsvReader.builder()
            .fieldSeparator(separator)
            .skipEmptyLines(false)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .trimWhitespacesAroundQuotes(true)
            .ofCsvRecord(text + "\n\0")
            .iterator();
    int nextLine = 1;
    try {
      for (int count = 0; count < limit && records.hasNext(); count++) {
        CsvRecord record = records.next();
        int line = (int) record.getStartingLineNumber();
        String last = record.getField(record.getFieldCount() - 1);
        if (last.endsWith("\0")) {
          return last.length() == 1 ? 0 : line;
        }
        rows.accept(new Row(line, record.getFields().stream().map(TextFile::trim).toList()));
        nextLine = line + 1;
      }
    } catch (CsvParseException e) {
      return nextLine;
    }
    return 0;
  }

  private void refuseBrokenQuotes(int brokenLine) {
    if (brokenLine > 0) {
      throw fault(
          brokenLine,
          "a quoted cell is not closed where it ends; write a quote inside one as \"\"");
    }
  }

  /** A row may differ from the header only by empty cells at the end of either. */
  private Row fitted(Row row, Row header, char separator) {
    int width = header.cells().size();
    if (row.used() > header.used() || row.cells().size() < header.used()) {
      int found = row.used() > header.used() ? row.used() : row.cells().size();
      throw fault(
          row.line(),
          "this row has "
              + found
              + (found == 1 ? " cell" : " cells")
              + ", but the header on line "
              + header.line()
              + " has "
              + header.used()
              + (found > header.used() && separator == ','
                  ? "; put quotes around a cell that holds a comma"
                  : ""));
    }
    List<String> cells = new ArrayList<>(row.cells());
    while (cells.size() < width) {
      cells.add("");
    }
    return new Row(row.line(), cells);
  }

  /** Its label is in a column that the model ignores, so it would pass for an observation. */
  private void refuseTotals(Row last) {
    String label = last.cells().stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
    if (TOTAL.matcher(label).matches()) {
      throw fault(
          last.line(),
          "the row "
              + ValueWords.quote(label)
              + " looks like a summary of the others; remove it, or rename it if it is data");
    }
  }

  private InputException fault(int line, String problem) {
    return new InputException(new Location(file, line, 0), problem);
  }
}
