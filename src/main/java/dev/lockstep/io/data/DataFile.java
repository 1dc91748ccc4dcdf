package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Heap;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Chooses the reader for a data file, by its extension or else by how its text starts. */
public final class DataFile {
  private static final Pattern R_START =
      Pattern.compile("[\"'`]?[\\w.]+[\"'`]?\\h*(?:<-|=)|(?:structure|list)\\(");

  static final String FENCED = "remove the Markdown fence (```) around the data";

  private DataFile() {}

  /** The file's entries in order, repeated names included. */
  public static List<? extends DataEntry> read(Path path) {
    try {
      return parse(path);
    } catch (OutOfMemoryError e) {
      // How much memory the numbers take does not show in the length of their text.
      throw Heap.exceeded(new Location(path.toString(), 0, 0), "this file");
    }
  }

  static void refuseFence(String file, String text) {
    if (text.stripLeading().startsWith("```")) {
      throw new InputException(new Location(file, 0, 0), FENCED);
    }
  }

  private static List<? extends DataEntry> parse(Path path) {
    String file = path.toString();
    String text = TextFile.read(path);
    String extension = file.substring(file.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    String start =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .findFirst()
            .orElse("");
    if (start.isEmpty() && !extension.equals("json")) {
      throw new InputException(new Location(file, 0, 0), "the file is empty");
    }
    refuseFence(file, start);
    if (List.of("csv", "tsv").contains(extension)) {
      return TableReader.read(file, text);
    }
    if (start.startsWith("{")) {
      return JsonDataReader.read(file, text);
    }
    if (List.of("r", "rdump").contains(extension)
        || (R_START.matcher(start).lookingAt() && !start.matches("sep=.?"))) {
      return DumpReader.read(file, text);
    }
    return extension.equals("json") || start.startsWith("[")
        ? JsonDataReader.read(file, text)
        : TableReader.read(file, text);
  }
}
