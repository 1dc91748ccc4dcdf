package dev.lockstep.study;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.access.JsonLines;
import java.nio.file.Path;
import java.util.Optional;

/** The data sets of a JSON file. */
final class LineCursor implements Replicates.Cursor {
  private final Path file;
  private final JsonLines lines;
  private long count;

  LineCursor(Path file, JsonLines lines) {
    this.file = file;
    this.lines = lines;
  }

  @Override
  public Optional<Replicate> next() {
    if (!lines.advance()) {
      if (count == 0) {
        throw new InputException(new Location(file.toString(), 0, 0), "the file is empty");
      }
      return Optional.empty();
    }
    String number = Long.toString(++count);
    try {
      JsonLines.Entry entry = lines.entry();
      return Optional.of(Replicate.of(entry.id().orElse(number), entry));
    } catch (InputException e) {
      return Optional.of(Replicate.failed(number, String.valueOf(e.getMessage())));
    }
  }

  @Override
  public void close() {
    lines.close();
  }
}
