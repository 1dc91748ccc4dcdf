package dev.lockstep.io.data;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lockstep.error.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the value of one member of a JSON data file, and works out its shape. A tuple's members
 * have readers of their own, each of which goes on through an array of tuples.
 */
final class JsonValueReader {
  private static final int UNKNOWN = -1;
  private static final String NO_TUPLE = "is a JSON object, not a number or an array";

  private final JsonParser parser;
  private final String file;
  private final int linesBefore;
  private final String name;
  private final DoubleStream.Builder values = DoubleStream.builder();
  private final List<Integer> shape = new ArrayList<>();
  private final List<Integer> indices = new ArrayList<>();
  private final Map<String, JsonValueReader> members = new LinkedHashMap<>();

  /** What messages call the value that is being read, such as {@code t[3].2}. */
  private String subject;

  private int width = UNKNOWN;
  private int rank = UNKNOWN;
  private int count;
  private boolean missingIsNaN;
  private @Nullable DataVariable failure;

  // Each line that holds values, with the position of its first one.
  private final IntStream.Builder lines = IntStream.builder();
  private final IntStream.Builder lineStarts = IntStream.builder();
  private int lastLine;

  /** Starts with the parser on the member's name, in a text that follows some lines of a file. */
  JsonValueReader(JsonParser parser, String file, int linesBefore, String name) {
    this.parser = parser;
    this.file = file;
    this.linesBefore = linesBefore;
    this.name = name;
    this.subject = name;
  }

  /** Reads a true value, in which what is missing is unknown, as NaN is. */
  DataVariable readTruth() throws IOException {
    missingIsNaN = true;
    return read();
  }

  DataVariable read() throws IOException {
    Location start = here();
    if (parser.currentToken() == JsonToken.FIELD_NAME) {
      parser.nextToken();
    }
    value();
    return variable(start, List.of());
  }

  /** What has been read, inside arrays of tuples with the given sizes. */
  private DataVariable variable(Location start, List<Integer> outer) {
    if (failure != null) {
      return failure;
    }
    List<Integer> sizes = Stream.concat(outer.stream(), shape.stream()).toList();
    if (!members.isEmpty()) {
      return DataVariable.tuple(
          name,
          start,
          members.values().stream().map(member -> member.variable(start, sizes)).toList());
    }
    int[] lineNumbers = lines.build().toArray();
    int[] starts = lineStarts.build().toArray();
    String source = file;
    return new DataVariable(
        name,
        sizes.stream().mapToInt(Integer::intValue).toArray(),
        values.build().toArray(),
        start,
        index -> {
          int found = Arrays.binarySearch(starts, index);
          int line = found >= 0 ? found : -found - 2;
          return line < 0 ? start : new Location(source, lineNumbers[line], 0);
        });
  }

  private void value() throws IOException {
    if (failure != null) {
      parser.skipChildren();
    } else if (parser.currentToken() == JsonToken.START_ARRAY) {
      array();
    } else if (parser.currentToken() == JsonToken.START_OBJECT) {
      object();
    } else {
      element();
    }
  }

  /** The only objects that are data are tuples, whose keys are the numbers of their members. */
  private void object() throws IOException {
    Set<String> keys = new HashSet<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      parser.nextToken();
      if (!key.matches("[1-9]\\d{0,8}")) {
        fail(NO_TUPLE);
      } else if (!keys.add(key)) {
        fail("has the member " + key + " twice");
      }
      if (failure != null) {
        parser.skipChildren();
        continue;
      }
      JsonValueReader member =
          members.computeIfAbsent(
              key, unused -> new JsonValueReader(parser, file, linesBefore, name + "." + key));
      member.subject = place() + "." + key;
      member.missingIsNaN = missingIsNaN;
      member.value();
    }
    if (keys.isEmpty() && members.isEmpty() && missingIsNaN && indices.isEmpty()) {
      // jsonlite writes NULL as {}.
      values.add(Double.NaN);
    } else if (keys.isEmpty()) {
      fail(NO_TUPLE);
    } else if (count > 0 || indices.size() < shape.size()) {
      fail("is a tuple, but the elements before it are not");
    } else if (keys.size() != members.size() || (width != UNKNOWN && width != keys.size())) {
      fail("has other members than the tuples before it");
    }
    width = keys.size();
    rank = indices.size();
  }

  private void array() throws IOException {
    int depth = indices.size();
    if (depth == rank) {
      fail(
          "is an array, but the elements before it are "
              + (members.isEmpty() ? "numbers" : "tuples"));
    }
    if (depth == shape.size()) {
      shape.add(UNKNOWN);
    }
    int length = 0;
    indices.add(0);
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      indices.set(depth, ++length);
      value();
    }
    indices.remove(depth);
    int expected = shape.set(depth, length);
    if (expected != UNKNOWN && expected != length) {
      fail("has length " + length + ", but the rows before it have length " + expected);
    }
  }

  private void element() throws IOException {
    values.add(number());
    if (indices.size() < shape.size()) {
      fail("is a number, but the elements before it are arrays");
    } else if (!members.isEmpty()) {
      fail("is a number, but the elements before it are tuples");
    }
    rank = indices.size();
    int line = linesBefore + parser.currentTokenLocation().getLineNr();
    if (line != lastLine) {
      lines.add(line);
      lineStarts.add(count);
      lastLine = line;
    }
    count++;
  }

  private double number() throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isBoolean()) {
      return token == JsonToken.VALUE_TRUE ? 1 : 0;
    }
    if (token.isNumeric()) {
      double number = parser.getDoubleValue();
      return Double.isFinite(number) ? number : fail(ValueWords.TOO_LARGE);
    }
    String text = parser.getText();
    if (missingIsNaN && ValueWords.isMissing(text)) {
      return Double.NaN;
    }
    return ValueWords.nonFinite(text).orElseGet(() -> fail(ValueWords.problem(text)));
  }

  /** Keeps the first fault, and gives a stand-in for the value. */
  private double fail(String problem) {
    if (failure == null) {
      failure = new DataVariable(name, here(), place() + " " + problem);
    }
    return Double.NaN;
  }

  private String place() {
    String index = indices.stream().map(String::valueOf).collect(Collectors.joining(","));
    return indices.isEmpty() ? subject : subject + "[" + index + "]";
  }

  private Location here() {
    return new Location(file, linesBefore + parser.currentTokenLocation().getLineNr(), 0);
  }
}
