package dev.lockstep.io.draws;

import com.fasterxml.jackson.core.io.NumberInput;
import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.csv.Cells;
import dev.lockstep.io.data.TextFile;
import dev.lockstep.io.data.ValueWords;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Streams the header and the rows of a CSV file of numbers, and knows the line that it is on. */
final class CsvRecords implements AutoCloseable {
  private static final int MOST_COLUMNS = 1 << 22;
  private static final int LONGEST_ROW = 1 << 27;
  private static final Pattern KNOWN_NAME =
      Pattern.compile("(?i)(?<![\\w.])(?:\\.chain|chain__|lp__)(?![\\w.])");

  private final Path file;
  private final Ending text;
  private final char separator;
  private final int linesAboveHeader;
  private final Iterator<CsvRecord> records;
  private List<String> header = List.of();
  private List<String> cells = List.of();
  private int line;
  private int headerLine;
  private int rowNames = -1;
  private char decimalMark;

  /** Remembers the last character, since a file that was cut short seldom ends a line. */
  private static final class Ending extends FilterReader {
    private char last;

    Ending(Reader text) {
      super(text);
    }

    @Override
    public int read(char[] buffer, int from, int most) throws IOException {
      int count = super.read(buffer, from, most);
      last = count > 0 ? buffer[from + count - 1] : last;
      return count;
    }
  }

  private CsvRecords(Path file, BufferedReader reader, char separator, int linesAboveHeader) {
    this.linesAboveHeader = linesAboveHeader;
    this.file = file;
    this.separator = separator;
    text = new Ending(reader);
    records =
        CsvReader.builder()
            .fieldSeparator(separator)
            .commentStrategy(CommentStrategy.READ)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .trimWhitespacesAroundQuotes(separator != ' ')
            .build(
                CsvRecordHandler.of(c -> c.maxRecordSize(LONGEST_ROW).maxFields(MOST_COLUMNS)),
                text)
            .iterator();
  }

  static CsvRecords open(Path file) {
    BufferedReader reader = TextFile.open(file);
    List<String> lines = TextFile.start(file, reader).lines().toList();
    int header = headerIndex(lines);
    return new CsvRecords(file, reader, separator(header < 0 ? "" : lines.get(header)), header);
  }

  /** Titles may stand above a header that shows itself by its names, as may Excel's sep= line. */
  private static int headerIndex(List<String> lines) {
    int[] rows =
        IntStream.range(0, lines.size())
            .filter(i -> !lines.get(i).isBlank() && !lines.get(i).startsWith("#"))
            .toArray();
    return IntStream.concat(
            Arrays.stream(rows).filter(i -> KNOWN_NAME.matcher(lines.get(i)).find()),
            Arrays.stream(rows).filter(i -> !lines.get(i).matches("\"?sep=.\"?")))
        .findFirst()
        .orElse(-1);
  }

  /** The first separator in the header, outside quotes and brackets. Spaces are a last resort. */
  private static char separator(String header) {
    String names = header.replaceAll("\"[^\"]*+\"|\\[[^\\[\\]]*+]", "_");
    int first = names.chars().filter(c -> ",;\t|".indexOf(c) >= 0).findFirst().orElse(0);
    return first != 0 ? (char) first : names.strip().contains(" ") ? ' ' : ',';
  }

  /** Reads up to the names of the columns, and passes on the comments before them. */
  List<String> readHeader(Consumer<String> comments) {
    if (!advance(comments)) {
      throw InputFiles.fault(file, "there is no header, and there are no draws");
    }
    List<String> names = new ArrayList<>();
    cells.forEach(cell -> names.add(TidyHeader.inUsualCase(Cells.original(TextFile.trim(cell)))));
    while (names.get(names.size() - 1).isEmpty()) {
      names.remove(names.size() - 1);
    }
    if (names.stream().anyMatch(name -> name.contains("\uFFFD"))) {
      throw fault("a name has bytes that are not UTF-8; save the file as UTF-8");
    }
    header = List.copyOf(names);
    headerLine = line;
    return header;
  }

  /** Moves to the next row if there is one, and passes on the comments before it. */
  boolean readRow(Consumer<String> comments) {
    if (!advance(comments)) {
      return false;
    }
    int width = cells.size();
    while (width > header.size() + Math.max(0, rowNames) && isBlank(cells.get(width - 1))) {
      width--;
    }
    if (rowNames < 0) {
      // R's write.table gives the column of row names no cell in the header.
      rowNames = width == header.size() + 1 && separator != ',' ? 1 : 0;
    }
    if (width != header.size() + rowNames) {
      throw fault(
          ("this row has " + (width - rowNames) + " cells, but the header on line " + headerLine)
              + (" has " + header.size() + advice(width)));
    }
    return true;
  }

  private String advice(int width) {
    if (cells.get(0).startsWith("```")) {
      return "; remove the Markdown fence (```) around the draws";
    }
    if (header.stream().anyMatch(name -> name.contains("[") && !name.contains("]"))) {
      return "; put quotes around names that hold a comma";
    }
    return width < header.size() ? "; the file may have been cut short" : "";
  }

  private boolean advance(Consumer<String> comments) {
    try {
      while (records.hasNext()) {
        CsvRecord record = records.next();
        line = (int) record.getStartingLineNumber();
        cells = record.getFields();
        if (record.isComment()) {
          comments.accept(cells.get(0));
        } else if (line > linesAboveHeader && !cells.stream().allMatch(CsvRecords::isBlank)) {
          return true;
        }
      }
      return false;
    } catch (CsvParseException e) {
      line++;
      throw fault("a quoted cell is not closed where it ends, or the row is too long");
    } catch (UncheckedIOException e) {
      throw TextFile.unreadable(file, e.getCause());
    }
  }

  private static boolean isBlank(String cell) {
    return TextFile.trim(cell).isEmpty();
  }

  /** A cell of the current row. R and pandas write NaN as a missing value, so that is NaN. */
  double number(int column) {
    String cell = TextFile.trim(cells.get(column + rowNames)).replace('\u2212', '-');
    // Java would also take hexadecimal numbers, and suffixes such as that of 1f.
    if (!cell.isEmpty() && cell.charAt(cell.length() - 1) <= '9' && cell.indexOf('x') < 0) {
      try {
        return NumberInput.parseDouble(separator == ';' ? withPoint(cell) : cell, true);
      } catch (NumberFormatException e) {
        throw notNumber(column);
      }
    }
    return ValueWords.isMissing(cell)
        ? Double.NaN
        : ValueWords.value(cell).orElseThrow(() -> notNumber(column));
  }

  /** Whether a cell of the current row is neither missing nor any spelling of a number. */
  boolean isText(int column) {
    return ValueWords.isText(TextFile.trim(cells.get(column + rowNames)));
  }

  /** A cell that counts chains or iterations. */
  int whole(int column) {
    double value = number(column);
    if (!Integers.isWhole(value)) {
      String cell = ValueWords.quote(cells.get(column + rowNames));
      throw fault(header.get(column) + " is " + cell + ", but must be a whole number");
    }
    return (int) value;
  }

  /** R's write.csv2 has decimal commas. Beside points, one of them would be grouping thousands. */
  private String withPoint(String cell) {
    char mark = cell.indexOf(',') >= 0 ? ',' : cell.indexOf('.') >= 0 ? '.' : decimalMark;
    if (decimalMark != 0 && mark != decimalMark) {
      throw fault("the numbers have both decimal points and commas; write them with one mark");
    }
    decimalMark = mark;
    return cell.replace(',', '.');
  }

  InputException notNumber(int column) {
    String cell = TextFile.trim(cells.get(column + rowNames));
    return fault(ValueWords.quote(header.get(column)) + " " + ValueWords.problem(cell));
  }

  /** Whether the last line was ended. This is known once there are no more rows. */
  boolean endsWithLineBreak() {
    return text.last == '\n' || text.last == '\r';
  }

  /** The line that was read last. */
  Location place() {
    return new Location(file.toString(), line, 0);
  }

  InputException fault(String problem) {
    return new InputException(place(), problem);
  }

  @Override
  public void close() {
    try {
      text.close();
    } catch (IOException e) {
      throw TextFile.unreadable(file, e);
    }
  }
}
