package dev.lockstep.io.draws;

import dev.lockstep.error.InputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** The CSV files that Stan writes beside its chains: its diagnostic_file and its profile_file. */
final class SideFiles {
  private static final List<String> PROFILE = List.of("name", "thread_id", "total_time");

  private SideFiles() {}

  /** The files without those, unless there are no others. */
  static List<Path> leftOutOf(List<Path> files) {
    if (files.size() == 1) {
      return files;
    }
    List<Path> chains = files.stream().filter(file -> !isSideFile(file)).toList();
    return chains.isEmpty() ? files : chains;
  }

  /** It goes by the header, since the files may have any names. */
  private static boolean isSideFile(Path file) {
    // A pipe can be read only once.
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (CsvRecords records = CsvRecords.open(file)) {
      List<String> header = records.readHeader(comment -> {});
      return header.stream().limit(PROFILE.size()).toList().equals(PROFILE)
          || (header.get(0).equals("lp__") && hasMomentaAndGradients(header));
    } catch (InputException e) {
      return false; // Reading it as draws will say what is wrong with it.
    }
  }

  private static boolean hasMomentaAndGradients(List<String> header) {
    List<String> names = header.stream().filter(name -> !Statistics.isStatistic(name)).toList();
    int count = names.size() / 3;
    return count > 0
        && names.size() == 3 * count
        && IntStream.range(0, count)
            .allMatch(
                i ->
                    names.get(count + i).equals("p_" + names.get(i))
                        && names.get(2 * count + i).equals("g_" + names.get(i)));
  }
}
