package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The columns of a table that make one variable. They are read only if a model asks for it. */
final class Columns implements DataEntry {
  private final String name;
  private final Table table;
  private final int[] rowShape;
  private final int[] columns;
  private final boolean missingIsNaN;

  /** The columns are in the row-major order of one row's elements. */
  Columns(String name, Table table, int[] rowShape, int[] columns, boolean missingIsNaN) {
    this.name = name;
    this.table = table;
    this.rowShape = rowShape;
    this.columns = columns;
    this.missingIsNaN = missingIsNaN;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int[] shape() {
    return shape(table.rows().size());
  }

  private int[] shape(int rows) {
    return IntStream.concat(IntStream.of(rows), Arrays.stream(rowShape)).toArray();
  }

  @Override
  public boolean isTabular() {
    return true;
  }

  @Override
  public Optional<Location> location(int position) {
    return Optional.of(at(position));
  }

  @Override
  public DataVariable as(int[] declared) {
    int filled = filledRows();
    boolean withoutRows = declared.length == rowShape.length;
    // Empty cells at the end are missing values, unless the declaration has no place for them.
    boolean endsEarly = withoutRows ? filled > 0 : declared.length > 0 && declared[0] == filled;
    int rows = endsEarly ? filled : table.rows().size();
    int[] shape = withoutRows && rows == 1 ? rowShape : shape(rows);
    double[] values = read(shape, rows * columns.length);
    if (withoutRows && missingIsNaN) {
      // Any one row may give a truth.
      double known =
          Arrays.stream(values).filter(x -> !Double.isNaN(x)).findFirst().orElse(Double.NaN);
      values = Arrays.stream(values).map(x -> Double.isNaN(x) ? known : x).toArray();
    }
    if (withoutRows && rowsAreEqual(values)) {
      shape = rowShape;
      values = Arrays.copyOf(values, columns.length);
    }
    return new DataVariable(name, shape, values, table.at(table.header()), this::at);
  }

  private int filledRows() {
    int count = table.rows().size() * columns.length;
    while (count > 0 && cell(count - 1).isEmpty()) {
      count--;
    }
    return (count + columns.length - 1) / columns.length;
  }

  private boolean rowsAreEqual(double[] values) {
    return IntStream.range(0, values.length)
        .allMatch(i -> Double.compare(values[i], values[i % columns.length]) == 0);
  }

  private double[] read(int[] shape, int count) {
    List<Numeral> numerals = IntStream.range(0, count).mapToObj(i -> Numeral.of(cell(i))).toList();
    DecimalMarks own = DecimalMarks.in(numerals);
    for (int i = 0; i < columns.length && !table.fileMarks().isEmpty(); i++) {
      own = own.and(table.fileMarks().get(columns[i]));
    }
    DecimalMarks marks =
        own.areAbsent() && numerals.stream().anyMatch(Numeral::isAmbiguous)
            ? DecimalMarks.in(table)
            : own;
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      int position = i;
      Numeral numeral = numerals.get(i);
      String cell = cell(i);
      if (missingIsNaN && ValueWords.isMissing(cell)) {
        values[i] = Double.NaN;
        continue;
      }
      if (!numeral.isNumber()) {
        throw fault(shape, i, ValueWords.problem(cell));
      }
      if (own.point() && numeral.needs(',')) {
        throw fault(
            shape, i, "is " + cell + ", but other values have a decimal point; use one mark");
      }
      values[i] =
          numeral.isAmbiguous()
              ? marks.settle(cell, numeral).orElseThrow(() -> ambiguity(shape, position))
              : numeral.with(numeral.needs(',') ? ',' : '.').orElseThrow();
      if (Double.isInfinite(values[i]) && cell.chars().anyMatch(Character::isDigit)) {
        throw fault(shape, i, ValueWords.TOO_LARGE);
      }
    }
    return values;
  }

  private InputException ambiguity(int[] shape, int position) {
    String cell = cell(position);
    return fault(
        shape,
        position,
        "is "
            + cell
            + ", which is ambiguous: write "
            + cell.replaceAll("[.,]", "")
            + " if the mark groups thousands, or "
            + cell
            + "0 if it is a decimal mark");
  }

  private InputException fault(int[] shape, int position, String problem) {
    return new InputException(
        at(position), DataVariable.elementName(name, shape, position) + " " + problem);
  }

  private String cell(int position) {
    return table
        .rows()
        .get(position / columns.length)
        .cells()
        .get(columns[position % columns.length]);
  }

  private Location at(int position) {
    return table.at(table.rows().get(position / columns.length));
  }
}
