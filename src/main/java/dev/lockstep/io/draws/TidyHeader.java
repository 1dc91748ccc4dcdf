package dev.lockstep.io.draws;

import dev.lockstep.error.Location;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The names in a table's header that are not those of variables. */
final class TidyHeader {
  static final String CHAIN = ".chain";
  static final String ITERATION = ".iteration";
  static final String DRAW = ".draw";
  static final String SUPERCHAIN = ".superchain";
  static final String WEIGHT = ".log_weight";

  /** Comes between the name of our last column and the provenance. */
  static final String NOTES = "#lockstep ";

  /** With the names that cmdstanpy gives them. */
  static final Set<String> CHAINS = Set.of(CHAIN, "chain__");

  static final Set<String> ITERATIONS = Set.of(ITERATION, "iter__");
  private static final Set<String> OTHERS = Set.of(DRAW, "draw__", WEIGHT);

  private TidyHeader() {}

  static boolean isReserved(String name) {
    return CHAINS.contains(name)
        || ITERATIONS.contains(name)
        || OTHERS.contains(name)
        || name.startsWith(SUPERCHAIN);
  }

  /** A name as it is, or in lower case if it is one of those that count chains and draws. */
  static String inUsualCase(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return CHAINS.contains(lower) || ITERATIONS.contains(lower) || OTHERS.contains(lower)
        ? lower
        : name;
  }

  /** Whether R, pandas or readr would have named a first column of row names so. */
  static boolean isOfRowNames(String name) {
    return name.isEmpty() || name.equals("Unnamed: 0") || name.equals("...1");
  }

  /** R's read.csv mangles the notes, and a table that it wrote back is like any other. */
  static Optional<Provenance> provenance(List<String> header, Location place) {
    String start = SUPERCHAIN + NOTES;
    Map<String, String> fields = new HashMap<>();
    for (String name : header) {
      if (name.startsWith(start)) {
        for (String note : name.substring(start.length()).split(" ", -1)) {
          String[] sides = note.split("=", 2);
          fields.put(sides[0], Provenance.decode(sides[sides.length - 1], place));
        }
      }
    }
    return Provenance.read(fields, place);
  }
}
