package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Program;
import dev.lockstep.error.InputException;
import java.util.List;
import java.util.Locale;

/**
 * What a run will ask of a backend's memory.
 *
 * @param stateRows the rows of all its fields together
 * @param programs the large programs that it will load, with their locals and data
 * @param columns the values kept from each draw
 * @param draws the draws kept from each chain
 * @param held how many of those it already holds and will {@link Backend#resize}: its first length,
 *     then what each resizing added
 */
public record Footprint(
    int chains,
    long stateRows,
    List<Program> programs,
    int columns,
    int draws,
    List<Integer> held) {
  /** A column is read into one array, and this is the longest that every JVM allows. */
  private static final int LONGEST_COLUMN = Integer.MAX_VALUE - 32;

  private static final double MEGABYTE = 1 << 20;

  /** For a run that holds nothing yet. */
  public Footprint(int chains, long stateRows, List<Program> programs, int columns, int draws) {
    this(chains, stateRows, programs, columns, draws, List.of());
  }

  /** Refuses a run whose columns are too long for any backend. */
  public void requireColumnsFit() {
    long values = (long) chains * draws;
    if (values > LONGEST_COLUMN) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%d chains of %d draws make %d values in each column, and the most is %d:"
                  + " run fewer chains or keep fewer draws",
              chains,
              draws,
              values,
              LONGEST_COLUMN));
    }
  }

  /** The refusal of this run. What it {@code needs} ends with what there is, before "to give". */
  public InputException refusal(String needs, String remedy) {
    return new InputException(
        String.format(
            Locale.ROOT,
            "%d chains x %d draws x %d columns need %s to give: %s",
            chains,
            draws,
            columns,
            needs,
            remedy));
  }

  /** An amount of memory, as a refusal words it. */
  public static String size(double bytes) {
    return bytes < 1024 * MEGABYTE
        ? String.format(Locale.ROOT, "%.0f MB", bytes / MEGABYTE)
        : String.format(Locale.ROOT, "%.1f GB", bytes / MEGABYTE / 1024);
  }
}
