package dev.lockstep.io.data;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * What a cell of a table means under each convention for the decimal mark.
 *
 * @param withPoint its value if the decimal mark is a point, and commas group thousands
 * @param withComma its value the other way round
 * @param grouped whether a point or comma in it can only be grouping thousands
 */
record Numeral(OptionalDouble withPoint, OptionalDouble withComma, boolean grouped) {
  private static final Pattern POINT = form("\\.", "\\d*+", ",");
  private static final Pattern COMMA = form(",", "\\d++", "\\.");
  private static final Pattern SPACING = Pattern.compile("[\\h'\\u2019]");

  private static Pattern form(String decimal, String decimals, String group) {
    String thousands = "[1-9]\\d{0,2}(?:(?:" + group + "\\d{3})++|(?:[\\h'\\u2019]\\d{3})++)";
    String fraction = "(?:" + decimal + decimals + ")?";
    String plain = "(?:\\d++" + fraction + "|" + decimal + "\\d++)(?:[eE][+-]?\\d++)?";
    return Pattern.compile("[+-]?(?:" + plain + "|" + thousands + fraction + ")");
  }

  static Numeral of(String cell) {
    int mark = plainMark(cell);
    if (mark >= 0) {
      OptionalDouble value = parse(cell);
      return new Numeral(value, mark == cell.length() ? value : OptionalDouble.empty(), false);
    }
    String text = cell.replace('\u2212', '-');
    boolean point = POINT.matcher(text).matches();
    boolean comma = COMMA.matcher(text).matches();
    if (!point && !comma) {
      OptionalDouble word = ValueWords.value(text);
      return new Numeral(word, word, false);
    }
    String bare = SPACING.matcher(text).replaceAll("");
    return new Numeral(
        point ? parse(bare.replace(",", "")) : OptionalDouble.empty(),
        comma ? parse(bare.replace(".", "").replace(',', '.')) : OptionalDouble.empty(),
        point != comma && text.contains(point ? "," : "."));
  }

  /**
   * Most cells are digits with at most a sign and a point that cannot group thousands, and need no
   * pattern. Gives where that point is, or the cell's length if it has none, or -1 for other cells.
   */
  private static int plainMark(String cell) {
    int start = cell.startsWith("-") ? 1 : 0;
    int mark = cell.length();
    for (int i = start; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == '.' && mark == cell.length()) {
        mark = i;
      } else if (c < '0' || c > '9') {
        return -1;
      }
    }
    return mark > start && cell.length() - mark != ".123".length() ? mark : -1;
  }

  private static OptionalDouble parse(String plain) {
    return OptionalDouble.of(NumberInput.parseDouble(plain, true));
  }

  boolean isNumber() {
    return withPoint.isPresent() || withComma.isPresent();
  }

  /** Whether it has two readings, as 1.234 and 1,234 have. */
  boolean isAmbiguous() {
    return withPoint.isPresent() && withComma.isPresent() && !withPoint.equals(withComma);
  }

  /** Whether it is a number only if this is the decimal mark. */
  boolean needs(char mark) {
    return with(mark).isPresent() && with(mark == '.' ? ',' : '.').isEmpty();
  }

  OptionalDouble with(char mark) {
    return mark == '.' ? withPoint : withComma;
  }
}
