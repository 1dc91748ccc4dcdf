package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.io.data.Table.Row;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A table whose rows belong to many data sets, by their id and scenario. The rows of one may lie
 * anywhere, so all are held, as text that takes about as much room as the file.
 */
public final class LongTable {
  /** No text file holds this character. */
  private static final String BETWEEN_CELLS = "\0";

  private static final Pattern ZERO_WIDTH = Pattern.compile("[\\u200B\\uFEFF]");
  private static final Pattern SPACES = Pattern.compile("\\h++");

  /** Three zeros may be thousands. */
  private static final Pattern WHOLE_WITH_POINT = Pattern.compile("(-?\\d++)[.,]00?");

  /**
   * One data set.
   *
   * @param gapped the cells of the columns that have an empty one, and so are no whole arrays
   */
  public record Part(
      String id,
      String scenario,
      Location place,
      List<DataEntry> data,
      List<DataEntry> truth,
      List<String> gapped) {}

  private record Key(String id, String scenario) {}

  private final String file;
  private final char separator;
  private final Row header;
  private final List<String> names;
  private final int idColumn;
  private final boolean idWasGiven;
  private final int scenarioColumn;
  private final ColumnNames variables;
  private final List<DecimalMarks> marks;

  /** A column of text says nothing of the decimal mark of the others. */
  private final boolean[] hasText;

  private final Map<Key, StringBuilder> parts = new LinkedHashMap<>();

  /**
   * Reads all rows.
   *
   * @throws InputException for a fault in the table as a whole, or in a row that has no sure owner
   */
  public LongTable(String file, String text, Optional<String> id) {
    this.file = file;
    if (text.isBlank()) {
      throw new InputException(at(0), "the file is empty");
    }
    DataFile.refuseFence(file, text);
    TableReader reader = new TableReader(file, text);
    TableLayout layout = reader.layout();
    separator = layout.separator();
    header = layout.header();
    int width = header.cells().size();
    names = IntStream.range(0, width).mapToObj(i -> ColumnNames.name(header, i)).toList();
    idColumn = IdColumn.find(names, id, at(header.line()));
    idWasGiven = id.isPresent();
    List<String> scenarios = IdColumn.among(names, Set.of("scenario"));
    if (scenarios.size() > 1) {
      throw new InputException(at(header.line()), "two columns give the scenario; rename one");
    }
    scenarioColumn = scenarios.isEmpty() ? -1 : names.indexOf(scenarios.get(0));
    variables = new ColumnNames(header);
    marks = new ArrayList<>(Collections.nCopies(width, DecimalMarks.NONE));
    hasText = new boolean[width];
    reader.forEachRow(layout, this::add);
    if (parts.isEmpty()) {
      throw new InputException(at(header.line()), "there are no rows under this header");
    }
  }

  private void add(Row row) {
    Cancellation.check();
    // Files that were joined may each bring their header.
    if (row.cells().equals(header.cells())) {
      return;
    }
    Key key = new Key(label(row, idColumn), scenarioColumn < 0 ? "" : label(row, scenarioColumn));
    if (key.id().isEmpty()) {
      throw new InputException(
          at(row.line()),
          "this row's " + names.get(idColumn) + " is empty; every row must name its data set");
    }
    StringBuilder part = parts.computeIfAbsent(key, unused -> new StringBuilder());
    part.append(row.line()).append(BETWEEN_CELLS);
    for (int column = 0; column < hasText.length; column++) {
      String cell = row.cells().get(column);
      part.append(cell).append(BETWEEN_CELLS);
      if (!ValueWords.isMissing(cell) && !hasText[column]) {
        Numeral numeral = Numeral.of(cell);
        hasText[column] = !numeral.isNumber();
        marks.set(
            column,
            hasText[column] ? DecimalMarks.NONE : marks.get(column).and(DecimalMarks.of(numeral)));
      }
    }
  }

  /** Spellings that look alike, or that a round trip through pandas leaves, make one data set. */
  private String label(Row row, int column) {
    String cell = row.cells().get(column);
    if (cell.indexOf('\uFFFD') >= 0) {
      throw new InputException(
          at(row.line()),
          "the " + names.get(column) + " is in a legacy code page; save the file as UTF-8");
    }
    String label = Normalizer.normalize(cell, Normalizer.Form.NFC);
    label = SPACES.matcher(ZERO_WIDTH.matcher(label).replaceAll("")).replaceAll(" ");
    Matcher whole = WHOLE_WITH_POINT.matcher(label);
    return whole.matches() ? whole.group(1) : label;
  }

  /** Gives up the next data set, in the order of their first rows. */
  public Optional<Part> next() {
    Iterator<Map.Entry<Key, StringBuilder>> rest = parts.entrySet().iterator();
    if (!rest.hasNext()) {
      return Optional.empty();
    }
    Map.Entry<Key, StringBuilder> part = rest.next();
    Key key = part.getKey();
    Table table = new Table(file, separator, header, rows(part.getValue()), marks);
    rest.remove();
    List<String> gapped =
        IntStream.range(0, names.size())
            .filter(column -> !hasText[column] && table.column(column).anyMatch(String::isEmpty))
            .boxed()
            .flatMap(table::column)
            .toList();
    return Optional.of(
        new Part(
            key.id(),
            key.scenario(),
            table.at(table.rows().get(0)),
            data(table),
            Truths.among(table),
            gapped));
  }

  private List<Row> rows(StringBuilder packed) {
    List<String> cells = List.of(packed.toString().split(BETWEEN_CELLS, -1));
    List<Row> rows = new ArrayList<>();
    for (int from = 0; from + names.size() < cells.size(); from += 1 + names.size()) {
      int line = Integer.parseInt(cells.get(from));
      rows.add(new Row(line, cells.subList(from + 1, from + 1 + names.size())));
    }
    return rows;
  }

  /** If the model reads a column that was only guessed to be the id, the guess was likely wrong. */
  private List<DataEntry> data(Table table) {
    String id = names.get(idColumn);
    return variables.bind(table).stream()
        .map(
            entry ->
                idWasGiven || !entry.name().equals(id)
                    ? entry
                    : new FaultyColumns(
                        id,
                        at(header.line()),
                        "the model reads the column "
                            + id
                            + ", which was taken for the id of the data sets; "
                            + IdColumn.REMEDY))
        .toList();
  }

  private Location at(int line) {
    return new Location(file, line, 0);
  }
}
