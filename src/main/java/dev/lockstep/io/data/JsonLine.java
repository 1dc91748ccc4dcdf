package dev.lockstep.io.data;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of a JSON Lines file, or one item of an array: a data set, with any labels and true
 * values beside it.
 */
public final class JsonLine {
  static final List<String> LABELS = List.of("id", "scenario");
  static final String TRUTH = "truth";
  static final String DATA = "data";

  private static final String TEXT = "\"(?:[^\"\\\\]++|\\\\.)*+\"";
  private static final Pattern ROWS = Pattern.compile("\\s*+\\{");
  private static final Pattern NAMED_MEMBER =
      Pattern.compile("\\s*+(?:\\{\\s*+)?\"(?!1\")[^\"]*+\"\\s*+:");
  private static final Pattern BOXED_TEXT = Pattern.compile("\\s*+(" + TEXT + ")\\s*+]");
  private static final Pattern BOXED =
      Pattern.compile("\\s*+(" + TEXT + "|-?\\d[\\d.eE+-]*+)\\s*+]");

  private final String file;
  private final int number;
  private final boolean isItem;
  private final List<DataEntry> data = new ArrayList<>();
  private final List<DataEntry> truth = new ArrayList<>();
  private final Map<String, String> labels = new HashMap<>();
  private String json = "";

  /** The members that are objects or data frames, and no tuples. */
  private int objects;

  private JsonLine(String file, int number, boolean isItem) {
    this.file = file;
    this.number = number;
    this.isItem = isItem;
  }

  /**
   * Parses the line with this number, counted from 1.
   *
   * @throws InputException unless it is one JSON object
   */
  public static JsonLine parse(String file, int number, String text) {
    JsonLine plain = new JsonLine(file, number, false);
    return PlainLine.read(text, new Location(file, number, 0), plain)
        ? plain
        : parseAny(file, number, text);
  }

  static JsonLine parseAny(String file, int number, String text) {
    if (!text.stripLeading().startsWith("{")) {
      throw new InputException(
          new Location(file, number, 0),
          "this line does not start with {; each line holds one whole JSON object");
    }
    JsonLine line = new JsonLine(file, number, false);
    try {
      line.read(text);
    } catch (InputException e) {
      throw new InputException(
          new Location(file, number, e.location().map(Location::column).orElse(0)),
          e.problem()
              .replace("the file ends too early", "the line ends before its object does")
              .replace("a data file holds", "each line holds"));
    }
    return line;
  }

  /** Parses an item of an array that starts on a line: an object, or the rows of a data frame. */
  public static JsonLine parseItem(String file, int number, String text) {
    JsonLine item = new JsonLine(file, number, true);
    try {
      item.read(text.startsWith("[") ? "{\"" + DATA + "\":" + text + "}" : text);
    } catch (InputException e) {
      int line = Math.max(1, e.location().map(Location::line).orElse(1));
      throw new InputException(new Location(file, number + line - 1, 0), e.problem());
    }
    return item;
  }

  private void read(String text) {
    json = JsonDataReader.quoteSpecialWords(text);
    JsonDataReader.parse(file, text, json, this::member);
    if (objects > 1 && objects == data.size()) {
      throw new InputException(
          "each member of this object is an object or a table; write the data sets as an array, as pandas does with orient=\"records\", and jsonlite with a list that has no names");
    }
  }

  /** A model may have data named id or truth, so the kind of value decides what a member is. */
  private void member(JsonParser parser, String name) throws IOException {
    JsonToken token = parser.nextToken();
    boolean isTruth = name.equals(TRUTH);
    Optional<String> subject = isItem ? Truths.subject(name) : Optional.empty();
    if ((isTruth || name.equals(DATA)) && token == JsonToken.START_OBJECT) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        JsonValueReader value = value(parser, parser.currentName());
        (isTruth ? truth : data).add(isTruth ? value.readTruth() : value.read());
      }
    } else if ((isTruth || name.equals(DATA)) && startsRows(parser)) {
      rows(JsonRows.read(parser, file, number - 1), isTruth);
    } else if (subject.isPresent()) {
      truth.add(value(parser, subject.get()).readTruth());
    } else {
      objects += token.isStructStart() && ahead(parser, NAMED_MEMBER).lookingAt() ? 1 : 0;
      if (LABELS.contains(name)) {
        readLabel(parser, name);
      }
      data.add(value(parser, name).read());
    }
  }

  /** Whether the parser is on an array whose first element is an object. */
  private boolean startsRows(JsonParser parser) {
    return parser.currentToken() == JsonToken.START_ARRAY && ahead(parser, ROWS).lookingAt();
  }

  private void readLabel(JsonParser parser, String name) throws IOException {
    JsonToken token = parser.currentToken();
    String text = token.isNumeric() || token == JsonToken.VALUE_STRING ? parser.getText() : null;
    // Unless it is told otherwise, jsonlite writes a single value as an array of one.
    Matcher boxed = ahead(parser, isItem ? BOXED : BOXED_TEXT);
    if (token == JsonToken.START_ARRAY && boxed.lookingAt()) {
      text = JsonDataReader.scalar(boxed.group(1));
    }
    if (text != null && text.indexOf('\uFFFD') >= 0) {
      throw new InputException("the " + name + " is in a legacy code page; save the file as UTF-8");
    }
    if (text != null) {
      setLabel(name, text);
    }
  }

  /** Matches the text that follows the parser's token. */
  private Matcher ahead(JsonParser parser, Pattern pattern) {
    return pattern
        .matcher(json)
        .region((int) parser.currentLocation().getCharOffset(), json.length());
  }

  private void rows(Table table, boolean areTruths) {
    List<String> names = table.header().cells();
    for (int i = 0; i < names.size(); i++) {
      if (areTruths) {
        truth.add(Truths.column(table, ElementName.of(names.get(i)).bracketed(), i));
      } else if (LABELS.contains(names.get(i)) && table.column(i).distinct().count() == 1) {
        labels.putIfAbsent(names.get(i), table.rows().get(0).cells().get(i));
      }
    }
    if (!areTruths) {
      data.addAll(new ColumnNames(table.header()).bind(table));
      truth.addAll(Truths.among(table));
    }
  }

  void setLabel(String name, String text) {
    labels.put(name, text);
  }

  private JsonValueReader value(JsonParser parser, String name) {
    return new JsonValueReader(parser, file, number - 1, name);
  }

  /** The members of the object, and those of an object or a data frame named {@code data} in it. */
  public List<DataEntry> data() {
    return data;
  }

  /** The members of an object named {@code truth}. A missing value among them is NaN. */
  public List<DataEntry> truth() {
    return truth;
  }

  /** The {@code id} or the {@code scenario} as it was written, if it is one text or number. */
  public Optional<String> label(String name) {
    return Optional.ofNullable(labels.get(name));
  }
}
