package dev.lockstep.io.access;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Heap;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.data.JsonItems;
import dev.lockstep.io.data.JsonItems.Item;
import dev.lockstep.io.data.JsonLine;
import dev.lockstep.io.data.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Streams the data sets of a JSON file: its lines that are not blank, the items of its array, or
 * its indented objects, as jq prints them.
 */
public final class JsonLines implements AutoCloseable {
  private static final Pattern SPANS_LINES =
      Pattern.compile("(?:\\s*+(?:#|//|/\\*|```).*+)*+\\s*+(?:\\[|\\{\\h*+\\R\\s*+\")");

  private final String file;
  private final BufferedReader reader;
  private final boolean spansLines;
  private @Nullable JsonItems items;
  private Item current = new Item(0, "", false);

  /** What a line or an item holds. */
  public record Entry(
      Optional<String> id, Optional<String> scenario, DataSet data, DataSet truth) {}

  public JsonLines(Path path) {
    this(path, TextFile.open(path));
  }

  /** Takes over a reader of which nothing has been read. */
  public JsonLines(Path path, BufferedReader reader) {
    file = path.toString();
    this.reader = reader;
    spansLines = SPANS_LINES.matcher(TextFile.start(path, reader)).lookingAt();
  }

  /** Moves to the next data set, if there is one. */
  public boolean advance() {
    try {
      Optional<Item> next = spansLines ? nextItem() : nextLine();
      current = next.orElse(current);
      return next.isPresent();
    } catch (IOException e) {
      throw unreadable(e);
    } catch (OutOfMemoryError e) {
      throw tooLarge(items == null ? current.line() + 1 : items.line());
    }
  }

  private Optional<Item> nextItem() throws IOException {
    if (items == null) {
      items = new JsonItems(file, reader);
    }
    return items.next();
  }

  private Optional<Item> nextLine() throws IOException {
    for (String line; (line = reader.readLine()) != null; ) {
      // Joined files may each bring a byte-order mark.
      current = new Item(current.line() + 1, TextFile.clean(line), false);
      if (!current.text().isBlank()) {
        return Optional.of(current);
      }
    }
    return Optional.empty();
  }

  /**
   * Parses the current data set.
   *
   * @throws InputException if it is bad, after which the next can still be read
   */
  public Entry entry() {
    if (current.faulty()) {
      throw new InputException(location(), current.text());
    }
    try {
      return spansLines
          ? entry(JsonLine.parseItem(file, current.line(), current.text()), location())
          : parse(location(), current.text());
    } catch (OutOfMemoryError e) {
      throw tooLarge(current.line());
    }
  }

  /** Parses one JSON object, which messages place at a line of a file. */
  public static Entry parse(Location place, String text) {
    return entry(JsonLine.parse(place.file(), place.line(), text), place);
  }

  private static Entry entry(JsonLine line, Location place) {
    return new Entry(
        line.label("id"),
        line.label("scenario"),
        DataSets.of(line.data(), place.toString()),
        DataSets.of(line.truth(), place.toString()));
  }

  /** The file, and the line on which the current data set starts. */
  public Location location() {
    return new Location(file, current.line(), 0);
  }

  private InputException tooLarge(int line) {
    return Heap.exceeded(new Location(file, line, 0), spansLines ? "this data set" : "this line");
  }

  private InputException unreadable(IOException cause) {
    return new InputException(location(), "cannot read this file: " + cause.getMessage());
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }
}
