package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.io.IOException;
import java.io.Reader;
import java.util.Optional;

/**
 * Cuts a JSON array, or objects that follow one another, into the texts of the items. It holds one
 * at a time and parses none, so that a bad item does not cost those after it.
 */
public final class JsonItems {
  private static final int END = -1;

  /** An item and the line on which it starts. A faulty one has the cause in place of a text. */
  public record Item(int line, String text, boolean faulty) {}

  private final Reader reader;
  private final char[] buffer = new char[1 << 13];
  private int filled;
  private int at;
  private int line = 1;
  private int previous;
  private final boolean isArray;
  private boolean ended;

  /** Takes a text that starts with a bracket, or else with a comment, which it refuses. */
  public JsonItems(String file, Reader reader) throws IOException {
    this.reader = reader;
    int first = skipToItem();
    if (first != '[' && first != '{') {
      throw new InputException(
          new Location(file, line, 0), first == '`' ? DataFile.FENCED : "JSON has no comments");
    }
    isArray = first == '[';
    if (isArray) {
      take();
    }
  }

  /** The line that has been reached. */
  public int line() {
    return line;
  }

  public Optional<Item> next() throws IOException {
    if (ended) {
      return Optional.empty();
    }
    int first = skipToItem();
    if (first == END) {
      ended = true;
      return isArray
          ? fault(line, "the file ends before the ] of its array, so it was cut short")
          : Optional.empty();
    }
    if (first == ']' && isArray) {
      ended = true;
      take();
      return skipToItem() == END
          ? Optional.empty()
          : fault(line, "more text follows the closing ]; put all data sets in one array");
    }
    return first == '{' || first == '[' ? bracketed(first) : stray();
  }

  /** Only the item's own kind of bracket counts, so one that is missing inside it does no harm. */
  private Optional<Item> bracketed(int open) throws IOException {
    int close = open == '{' ? '}' : ']';
    int start = line;
    StringBuilder text = new StringBuilder();
    for (int depth = 0; depth > 0 || text.isEmpty(); ) {
      int c = copy(text);
      if (c == END) {
        ended = true;
        return fault(
            start,
            "the data set that starts here runs to the end of the file; that was cut short, or a"
                + " bracket or a quote is missing");
      }
      depth += c == open ? 1 : c == close ? -1 : 0;
    }
    return Optional.of(new Item(start, text.toString(), false));
  }

  private Optional<Item> stray() throws IOException {
    int start = line;
    StringBuilder text = new StringBuilder();
    do {
      copy(text);
    } while (peek() != END && ",{]".indexOf(peek()) < 0);
    return fault(
        start,
        ValueWords.quote(text.toString().strip())
            + " stands where a data set should; each is a JSON object");
  }

  /** Copies one character, or a whole string, and gives the first character. */
  private int copy(StringBuilder text) throws IOException {
    int first = take();
    text.append((char) first);
    // No string goes on past its line, which confines the harm of a missing quote.
    for (boolean escaped = false, inString = first == '"'; inString && peek() != END; ) {
      int c = take();
      text.append((char) c);
      inString = c != '\n' && c != '\r' && (escaped || c != '"');
      escaped = !escaped && c == '\\';
    }
    return first;
  }

  private int skipToItem() throws IOException {
    while (peek() != END
        && (peek() == ',' || peek() == '\u001A' || TextFile.isSpace((char) peek()))) {
      take();
    }
    return peek();
  }

  private int peek() throws IOException {
    if (at == filled) {
      filled = reader.read(buffer);
      at = 0;
    }
    return filled < 0 ? END : buffer[at];
  }

  private int take() throws IOException {
    int c = peek();
    at += c == END ? 0 : 1;
    line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
    previous = c;
    return c;
  }

  private static Optional<Item> fault(int line, String cause) {
    return Optional.of(new Item(line, cause, true));
  }
}
