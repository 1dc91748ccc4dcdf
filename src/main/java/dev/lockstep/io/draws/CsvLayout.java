package dev.lockstep.io.draws;

import dev.lockstep.error.Location;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** One CSV file whose header has been read, as a table or as one of Stan's chains. */
interface CsvLayout {
  /** A column that holds a variable or a statistic. */
  record Column(String name, int position) {}

  /**
   * One chain of a file.
   *
   * @param label how a message names it
   * @param id the number that a Stan CSV file gives it
   * @param place its last row
   * @param warmup its rows in the spool, in order, as are those of {@code sampling}
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Chain(String label, OptionalInt id, Location place, int[] warmup, int[] sampling) {}

  List<Column> columns();

  Optional<Provenance> provenance();

  OptionalInt maxTreeDepth();

  /** Adds the rows to a spool, with the cells at some positions, and tells whose they are. */
  List<Chain> readRows(int[] positions, Spool spool, TextColumns text);
}
