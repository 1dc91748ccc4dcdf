package dev.lockstep.cli;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.output.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Refuses, before any work, an output that cannot be written or that would replace another file.
 */
final class OutputPaths {
  private final List<Path> inputs;
  private final Map<Path, String> options = new LinkedHashMap<>();

  OutputPaths(List<Path> inputs) {
    this.inputs = inputs;
  }

  /** Takes the file of an option, if it was given. */
  OutputPaths claim(String option, @Nullable Path file) {
    return claim(option, file, OutputFile::check);
  }

  /** The same for a file or a directory that has a check of its own. */
  OutputPaths claim(String option, @Nullable Path path, Consumer<Path> check) {
    if (path == null) {
      return this;
    }
    if (path.toString().equals("-")) {
      throw new InputException(option + " takes a file, and - does not stand for standard output");
    }
    if (inputs.stream().anyMatch(input -> isSameFile(input, path))) {
      throw new InputException(
          new Location(path.toString(), 0, 0), "is an input of this run, so it is not replaced");
    }
    check.accept(path);
    Path real = real(path.toAbsolutePath());
    options.forEach(
        (other, otherOption) -> {
          if (real.equals(other)) {
            throw new InputException(otherOption + " and " + option + " name the same file");
          }
          if (real.startsWith(other) || other.startsWith(real)) {
            throw new InputException(
                "of "
                    + otherOption
                    + " and "
                    + option
                    + ", one lies in the other's directory,"
                    + " which is replaced whole");
          }
        });
    options.put(real, option);
    return this;
  }

  /** Clears away what a killed command left of these outputs. */
  void deleteDrafts() {
    options.forEach(
        (file, option) -> {
          // Another process may be writing the checkpoint that this one only reads.
          if (!option.equals("--resume")) {
            OutputFile.deleteDrafts(file);
          }
        });
  }

  /** Refuses the first of these options that has claimed a file. */
  void refuse(String reason, String... unwanted) {
    for (String option : unwanted) {
      if (options.containsValue(option)) {
        throw new InputException(option + " " + reason);
      }
    }
  }

  private static boolean isSameFile(Path input, Path output) {
    try {
      return Files.isRegularFile(output) && Files.isSameFile(input, output);
    } catch (IOException e) {
      return false; // Reading the input will say what is wrong with it.
    }
  }

  /** Without links and dots, in as much of the path as exists. */
  private static Path real(Path path) {
    try {
      Path target = OutputFile.target(path);
      Path parent = target.getParent();
      return parent == null || Files.exists(target)
          ? target
          : real(parent).resolve(target.getFileName());
    } catch (IOException e) {
      return path; // Using it will say what is wrong with it.
    }
  }
}
