package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Finds the column of a long table that tells its data sets apart. */
final class IdColumn {
  static final String REMEDY =
      "name the column that tells the data sets apart with --id, or in Replicates.read";

  /** In lower case, and without dots, underscores and spaces. */
  private static final Set<String> USUAL =
      Set.of(
          "id",
          "dataset",
          "datasetid",
          "sim",
          "simid",
          "simulation",
          "rep",
          "replicate",
          "replication");

  /** Beside an id, this is only a description. */
  private static final Set<String> LAST_RESORT = Set.of("name");

  private IdColumn() {}

  /** Where two could be meant it refuses, since one may number the subjects within a data set. */
  static int find(List<String> names, Optional<String> given, Location header) {
    List<String> found =
        given.isPresent()
            ? names.stream().filter(given.get()::equals).toList()
            : among(names, among(names, USUAL).isEmpty() ? LAST_RESORT : USUAL);
    if (found.size() == 1) {
      return names.indexOf(found.get(0));
    }
    if (found.size() > 1) {
      throw new InputException(
          header,
          "the columns "
              + ValueWords.quote(String.join(", ", found))
              + " could each be the id; "
              + (found.stream().distinct().count() == 1 ? "rename all but one" : REMEDY));
    }
    throw new InputException(
        header,
        "the header "
            + ValueWords.quote(String.join(", ", names))
            + " has no column "
            + given.map(name -> name + Spelling.hint(name, names)).orElse("id; " + REMEDY));
  }

  static List<String> among(List<String> names, Set<String> wanted) {
    return names.stream()
        .filter(name -> wanted.contains(name.toLowerCase(Locale.ROOT).replaceAll("[._ ]", "")))
        .toList();
  }
}
