package dev.lockstep.io.data;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads CmdStan's JSON format: one object whose members are numbers or nested arrays of them. */
public final class JsonDataReader {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern SPECIAL_WORD =
      Pattern.compile("[+-]?(?:inf(?:inity)?|nan|na)\\b", Pattern.CASE_INSENSITIVE);

  /** Reads the value of a member, given the parser on its name. */
  interface Members {
    void read(JsonParser parser, String name) throws IOException;
  }

  private JsonDataReader() {}

  /** The members in file order, repeated names included. */
  public static List<DataVariable> read(String file, String text) {
    if (!text.stripLeading().startsWith("{")) {
      throw new InputException(new Location(file, 0, 0), whyNoObject(text));
    }
    List<DataVariable> variables = new ArrayList<>();
    parse(
        file,
        text,
        quoteSpecialWords(text),
        (parser, name) -> variables.add(new JsonValueReader(parser, file, 0, name).read()));
    return variables;
  }

  /** The text of one JSON string or number. */
  static String scalar(String json) throws IOException {
    try (JsonParser parser = JSON.createParser(json)) {
      parser.nextToken();
      return parser.getText();
    }
  }

  /**
   * Goes through the members of a text that starts with an object.
   *
   * @param json the text as {@link #quoteSpecialWords} leaves it
   */
  static void parse(String file, String text, String json, Members members) {
    String context = "";
    try (JsonParser parser = JSON.createParser(json)) {
      parser.nextToken();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        context = " in " + name;
        members.read(parser, name);
        context = " after " + name;
      }
      int end = (int) parser.currentLocation().getCharOffset();
      if (!json.substring(end).isBlank()) {
        throw new InputException(
            new Location(file, parser.currentLocation().getLineNr(), 0),
            "more text follows the closing }; a data file holds one JSON object");
      }
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      // Added quotes shift the columns.
      int column = at == null || json.length() != text.length() ? 0 : at.getColumnNr();
      throw new InputException(
          new Location(file, at == null ? 0 : at.getLineNr(), column),
          "invalid JSON" + context + ": " + cause(e));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String whyNoObject(String text) {
    if (text.isBlank()) {
      return "the file is empty; a data set without variables is written {}";
    }
    String start = text.stripLeading();
    String cause = "this file does not start with {";
    if (start.startsWith("/") || start.startsWith("#")) {
      cause = "JSON has no comments";
    }
    return cause + "; a data file holds one JSON object, such as {\"N\": 2, \"y\": [0.5, 1.5]}";
  }

  /** Jackson's account of the fault, without its advice to programmers. */
  public static String cause(JsonProcessingException e) {
    String message = e.getOriginalMessage();
    if (e instanceof StreamConstraintsException) {
      return "it is nested too deeply, or a number or name is too long";
    }
    if (message.startsWith("Unexpected end-of-input")) {
      return "the file ends too early";
    }
    if (message.contains("0xfffd")) {
      return "the file is in a legacy code page; save it as UTF-8";
    }
    if (message.contains("comment")) {
      return "JSON has no comments";
    }
    if (message.startsWith("Unexpected character (']'") && message.contains("expected a va")) {
      return "a value is missing before ]; remove the last comma";
    }
    if (message.startsWith("Unexpected character ('}'") && message.contains("double-quote")) {
      return "a name is missing before }; remove the last comma";
    }
    return message.replaceFirst("(?s)(: enable `| \\(for \\w+ starting at).*", "");
  }

  /** CmdStan and R write Inf, NaN and NA bare, which no JSON parser takes in every spelling. */
  static String quoteSpecialWords(String text) {
    StringBuilder quoted = new StringBuilder();
    Matcher word = SPECIAL_WORD.matcher(text);
    int copied = 0;
    boolean inString = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (inString && c == '\\') {
        i++;
      } else if (c == '"') {
        inString = !inString;
      } else if (!inString
          && "+-iInN".indexOf(c) >= 0
          && word.region(i, text.length()).lookingAt()) {
        quoted.append(text, copied, i).append('"').append(word.group()).append('"');
        copied = word.end();
        i = copied - 1;
      }
    }
    return copied == 0 ? text : quoted.append(text, copied, text.length()).toString();
  }
}
