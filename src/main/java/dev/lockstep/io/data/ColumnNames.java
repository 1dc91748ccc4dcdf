package dev.lockstep.io.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Makes variables of a table's columns. Those named X[1], X[2] or X.1, X.2 make one array X. */
final class ColumnNames {
  private record Element(int column, ElementName name) {}

  /** Each makes a variable of some rows under the header. */
  private final List<Function<Table, DataEntry>> variables = new ArrayList<>();

  ColumnNames(Table.Row header) {
    Map<String, List<Element>> elements = new LinkedHashMap<>();
    for (int column = 0; column < header.cells().size(); column++) {
      ElementName name = ElementName.of(name(header, column));
      if (!name.variable().isEmpty()) {
        elements
            .computeIfAbsent(name.variable(), key -> new ArrayList<>())
            .add(new Element(column, name));
      }
    }
    elements.forEach((name, some) -> variables.add(variable(name, some)));
  }

  /** NumPy writes its header as a comment. */
  static String name(Table.Row header, int column) {
    return header.cells().get(column).replaceFirst("^#\\h*", "");
  }

  List<DataEntry> bind(Table table) {
    return variables.stream().map(variable -> variable.apply(table)).toList();
  }

  private static Function<Table, DataEntry> variable(String name, List<Element> elements) {
    List<ElementName> names = elements.stream().map(Element::name).toList();
    if (!ElementName.areDistinct(names)) {
      return table ->
          refuse(table, name, elements, "more than one column could be meant; rename the others");
    }
    int[] shape = ElementName.shape(names).orElse(null);
    if (shape == null) {
      return table -> refuse(table, name, elements, ElementName.INCOMPLETE);
    }
    int[] columns =
        elements.stream()
            .sorted(Comparator.comparing(Element::name, ElementName.ROW_MAJOR))
            .mapToInt(Element::column)
            .toArray();
    return table -> new Columns(name, table, shape, columns, false);
  }

  private static DataEntry refuse(Table table, String name, List<Element> elements, String why) {
    List<String> names =
        elements.stream().map(element -> table.header().cells().get(element.column())).toList();
    return new FaultyColumns(
        name,
        table.at(table.header()),
        name + " has the columns " + ValueWords.quote(String.join(", ", names)) + ": " + why);
  }
}
