package dev.lockstep.io.data;

import dev.lockstep.error.Location;
import java.util.Arrays;
import java.util.List;

/**
 * Reads the lines that programs usually write, much faster than a JSON parser: finite numbers, full
 * rectangular arrays of them, and labels without escapes. It declines any other line, right or
 * wrong, so the parser alone decides what those mean and words every error.
 */
final class PlainLine {
  private static final int MOST_DIMENSIONS = 8;
  private static final int LONGEST_TOKEN = 200;

  /** So many digits, and these powers, are exact as reals, so their quotient is rounded once. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private static final char END = 0;

  private final String text;
  private final Location place;
  private final JsonLine line;
  private final int[] shape = new int[MOST_DIMENSIONS];
  private double[] values = new double[64];
  private int count;
  private int rank;
  private int at;
  private long digits;

  private PlainLine(String text, Location place, JsonLine line) {
    this.text = text;
    this.place = place;
    this.line = line;
  }

  /** Fills {@code line} and says so, or leaves it half filled. */
  static boolean read(String text, Location place, JsonLine line) {
    PlainLine reader = new PlainLine(text, place, line);
    if (!reader.object(line.data(), true)) {
      return false;
    }
    reader.skipSpaces();
    return reader.at == text.length();
  }

  private boolean object(List<DataEntry> into, boolean outermost) {
    if (!take('{')) {
      return false;
    }
    do {
      String name = string();
      if (name.isEmpty() || !take(':') || !member(name, into, outermost)) {
        return false;
      }
    } while (take(','));
    return take('}');
  }

  private boolean member(String name, List<DataEntry> into, boolean outermost) {
    char first = skipSpaces();
    if (first == '{') {
      boolean truth = name.equals(JsonLine.TRUTH);
      return outermost
          && (truth || name.equals(JsonLine.DATA))
          && object(truth ? line.truth() : line.data(), false);
    }
    boolean isLabel = outermost && JsonLine.LABELS.contains(name);
    if (first == '"') {
      String word = string();
      if (!isLabel || word.isEmpty() || ValueWords.nonFinite(word).isPresent()) {
        return false;
      }
      line.setLabel(name, word);
      return into.add(new DataVariable(name, place, name + " " + ValueWords.problem(word)));
    }
    int start = at;
    count = 0;
    rank = 0;
    Arrays.fill(shape, 0);
    while (rank < MOST_DIMENSIONS && take('[')) {
      rank++;
    }
    at = start;
    if (!(rank == 0 ? number() : array(0))) {
      return false;
    }
    if (isLabel && rank == 0) {
      line.setLabel(name, text.substring(start, at));
    }
    Location where = place;
    return into.add(
        new DataVariable(
            name, Arrays.copyOf(shape, rank), Arrays.copyOf(values, count), where, i -> where));
  }

  private boolean array(int depth) {
    if (!take('[')) {
      return false;
    }
    int length = 0;
    do {
      if (!(depth + 1 == rank ? number() : array(depth + 1))) {
        return false;
      }
      length++;
    } while (take(','));
    if (shape[depth] == 0) {
      shape[depth] = length;
    }
    return shape[depth] == length && take(']');
  }

  private boolean number() {
    boolean negative = take('-');
    int start = at;
    digits = 0;
    int whole = digitRun();
    if (whole == 0 || (whole > 1 && text.charAt(start) == '0')) {
      return false;
    }
    int decimals = 0;
    if (peek() == '.') {
      at++;
      decimals = digitRun();
      if (decimals == 0) {
        return false;
      }
    }
    boolean scaled = peek() == 'e' || peek() == 'E';
    if (scaled) {
      at++;
      at += peek() == '+' || peek() == '-' ? 1 : 0;
      if (digitRun() == 0) {
        return false;
      }
    }
    if (at - start > LONGEST_TOKEN) {
      return false;
    }
    double size =
        scaled || whole + decimals > EXACT_DIGITS
            ? Double.parseDouble(text.substring(start, at))
            : digits / POWERS[decimals];
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
    }
    values[count++] = negative ? -size : size;
    // Whether the integer -0 has a sign is left to the parser.
    return Double.isFinite(size) && !(negative && size == 0 && at - start == 1);
  }

  /** Appends digits to those so far, and says how many there were. */
  private int digitRun() {
    int start = at;
    for (char c = peek(); c >= '0' && c <= '9'; c = peek()) {
      digits = 10 * digits + (c - '0');
      at++;
    }
    return at - start;
  }

  /** A text of printable ASCII without escapes, or an empty one if something else follows. */
  private String string() {
    if (!take('"')) {
      return "";
    }
    int start = at;
    for (char c = peek(); c != '"'; c = peek()) {
      if (c < ' ' || c > '~' || c == '\\' || at++ - start > LONGEST_TOKEN) {
        return "";
      }
    }
    return text.substring(start, at++);
  }

  private boolean take(char wanted) {
    boolean found = skipSpaces() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private char skipSpaces() {
    while (peek() == ' ') {
      at++;
    }
    return peek();
  }

  private char peek() {
    return at < text.length() ? text.charAt(at) : END;
  }
}
