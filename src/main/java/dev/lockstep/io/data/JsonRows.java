package dev.lockstep.io.data;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lockstep.error.InputException;
import dev.lockstep.io.data.Table.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads a data frame as jsonlite and pandas write it: an array with an object for each row. */
final class JsonRows {
  private JsonRows() {}

  /** Starts with the parser on the array, in a text that follows some lines of a file. */
  static Table read(JsonParser parser, String file, int linesBefore) throws IOException {
    Set<String> names = new LinkedHashSet<>();
    List<Map<String, String>> records = new ArrayList<>();
    List<Integer> lines = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (parser.currentToken() != JsonToken.START_OBJECT) {
        throw new InputException("row " + (records.size() + 1) + " is not a JSON object");
      }
      lines.add(linesBefore + parser.currentTokenLocation().getLineNr());
      Map<String, String> record = new HashMap<>();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        names.add(name);
        if (record.put(name, cell(parser)) != null) {
          throw new InputException("row " + lines.size() + " gives " + name + " twice");
        }
      }
      records.add(record);
    }
    List<Row> rows = new ArrayList<>();
    for (Map<String, String> record : records) {
      // jsonlite leaves a missing value out of its row.
      List<String> cells = names.stream().map(name -> record.getOrDefault(name, "NA")).toList();
      rows.add(new Row(lines.get(rows.size()), cells));
    }
    return new Table(file, ',', new Row(lines.get(0), List.copyOf(names)), rows, List.of());
  }

  private static String cell(JsonParser parser) throws IOException {
    parser.nextToken();
    String text = parser.getText();
    return parser.currentToken().isStructStart()
        ? text + "..." + parser.skipChildren().getText()
        : text;
  }
}
