package dev.lockstep.io.data;

import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;

/** The words that stand in the place of a number, which mean the same in every format. */
public final class ValueWords {
  static final String TOO_LARGE = "is too large for a real number";

  private static final Set<String> MISSING =
      Set.of("", "null", "na", "n/a", "#n/a", "<na>", "na_integer_", "na_real_");
  private static final int LONGEST_QUOTE = 40;

  private ValueWords() {}

  /** The value of a word for an infinity or for NaN. */
  static OptionalDouble nonFinite(String word) {
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "nan", "+nan", "-nan" -> OptionalDouble.of(Double.NaN);
      case "inf", "+inf", "infinity", "+infinity" -> OptionalDouble.of(Double.POSITIVE_INFINITY);
      case "-inf", "-infinity" -> OptionalDouble.of(Double.NEGATIVE_INFINITY);
      default -> OptionalDouble.empty();
    };
  }

  /** As {@link #nonFinite}, and 1 and 0 for true and false. */
  public static OptionalDouble value(String word) {
    if (word.equalsIgnoreCase("true") || word.equalsIgnoreCase("false")) {
      return OptionalDouble.of(word.equalsIgnoreCase("true") ? 1 : 0);
    }
    return nonFinite(word);
  }

  public static boolean isMissing(String word) {
    return MISSING.contains(word.toLowerCase(Locale.ROOT));
  }

  /** Whether a cell is neither missing nor a number, with any decimal mark. */
  public static boolean isText(String cell) {
    return !isMissing(cell) && !Numeral.of(cell).isNumber();
  }

  /** Says, after an element's name, why its text is no number. */
  public static String problem(String text) {
    return isMissing(text)
        ? "is missing ("
            + (text.isEmpty() ? "empty" : text)
            + "); leave missing values out, or model them as parameters"
        : "is the text " + quote(text) + ", not a number";
  }

  /** A user's text, short and on one line. */
  public static String quote(String text) {
    String start = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return '"' + start.replaceAll("\\p{Cc}", " ") + '"';
  }
}
