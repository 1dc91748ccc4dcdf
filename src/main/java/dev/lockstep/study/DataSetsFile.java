package dev.lockstep.study;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Heap;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.io.access.JsonLines;
import dev.lockstep.io.data.LongTable;
import dev.lockstep.io.data.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** Opens a file of data sets as JSON or as a long table. It reads it once, so a pipe will do. */
final class DataSetsFile {
  private DataSetsFile() {}

  static Replicates.Cursor open(Path file, Optional<String> idColumn) {
    BufferedReader reader = TextFile.open(file);
    Location place = new Location(file.toString(), 0, 0);
    boolean isTable = isTable(file, TextFile.start(file, reader));
    if (!isTable && idColumn.isEmpty()) {
      return new LineCursor(file, new JsonLines(file, reader));
    }
    try (reader) {
      if (!isTable) {
        throw new InputException(
            place, "only a table has an id column; in JSON, a data set's id is its member id");
      }
      LongTable table = new LongTable(file.toString(), TextFile.read(file, reader), idColumn);
      return () -> table.next().map(DataSetsFile::replicate);
    } catch (IOException e) {
      throw TextFile.unreadable(file, e);
    } catch (OutOfMemoryError e) {
      throw Heap.exceeded(place, "this table");
    }
  }

  /** The first lines of JSON Lines may be bad ones. */
  private static boolean isTable(Path file, String start) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return name.endsWith(".csv")
        || name.endsWith(".tsv")
        || !(name.matches("(?s).*\\.(json|jsonl|ndjson)")
            || start.stripLeading().startsWith("[")
            || start.lines().anyMatch(line -> line.stripLeading().startsWith("{")));
  }

  private static Replicate replicate(LongTable.Part part) {
    String place = part.place().file();
    return Replicate.of(part.id(), DataSets.of(part.data(), place))
        .scenario(part.scenario())
        .truth(DataSets.of(part.truth(), place))
        .withGappedCells(part.gapped());
  }
}
