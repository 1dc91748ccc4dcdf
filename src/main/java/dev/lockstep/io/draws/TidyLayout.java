package dev.lockstep.io.draws;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A table whose rows name their chain and iteration, and so may come in any order. */
final class TidyLayout implements CsvLayout {
  private final CsvRecords records;
  private final Location headerPlace;
  private final int chainPosition;
  private final int iterationPosition;
  private final List<Column> columns = new ArrayList<>();
  private final Optional<Provenance> provenance;

  TidyLayout(CsvRecords records, List<String> header) {
    this.records = records;
    headerPlace = records.place();
    provenance = TidyHeader.provenance(header, headerPlace);
    chainPosition = position(header, TidyHeader.CHAINS, TidyHeader.CHAIN);
    iterationPosition = position(header, TidyHeader.ITERATIONS, TidyHeader.ITERATION);
    if (header.contains(TidyHeader.WEIGHT)) {
      throw records.fault("draws with a .log_weight cannot be diagnosed; leave out that column");
    }
    for (int i = TidyHeader.isOfRowNames(header.get(0)) ? 1 : 0; i < header.size(); i++) {
      if (header.get(i).isEmpty()) {
        throw records.fault("column " + (i + 1) + " has no name");
      }
      if (!TidyHeader.isReserved(header.get(i))) {
        columns.add(new Column(header.get(i), i));
      }
    }
  }

  private int position(List<String> header, Set<String> names, String usualName) {
    int[] found =
        IntStream.range(0, header.size()).filter(i -> names.contains(header.get(i))).toArray();
    if (found.length > 1) {
      throw records.fault("two columns give the " + usualName);
    }
    if (found.length == 0) {
      throw records.fault(
          ("this header has no column " + usualName + "; draws are a table with .chain and")
              + " .iteration, CmdStan's CSV files, or ArviZ's NetCDF");
    }
    return found[0];
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public Optional<Provenance> provenance() {
    return provenance;
  }

  @Override
  public OptionalInt maxTreeDepth() {
    return OptionalInt.empty();
  }

  @Override
  public List<Chain> readRows(int[] positions, Spool spool, TextColumns text) {
    // Each key is an iteration above a row of this file, so that sorting puts a chain in order.
    Map<Integer, LongStream.Builder> keys = new TreeMap<>();
    IntStream.Builder lines = IntStream.builder();
    int first = spool.rows();
    double[] row = new double[positions.length];
    while (records.readRow(comment -> {})) {
      keys.computeIfAbsent(records.whole(chainPosition), unused -> LongStream.builder())
          .add(((long) records.whole(iterationPosition) << 32) | (spool.rows() - first));
      lines.add(records.place().line());
      text.read(records, positions, row);
      spool.add(row, 0);
    }
    if (provenance.isPresent()) {
      checkWhole(provenance.get(), spool.rows() - first);
    }
    int[] lineOfRow = lines.build().toArray();
    List<Chain> chains = new ArrayList<>();
    keys.forEach((id, some) -> chains.add(chain(id, some.build().sorted(), first, lineOfRow)));
    return chains;
  }

  private Chain chain(int id, LongStream sorted, int first, int[] lineOfRow) {
    long[] keys = sorted.toArray();
    Location place = line(lineOfRow[(int) keys[keys.length - 1]]);
    for (int i = 1; i < keys.length; i++) {
      if (keys[i] >> 32 == keys[i - 1] >> 32) {
        throw new InputException(
            line(lineOfRow[(int) keys[i]]),
            ("iteration " + (keys[i] >> 32) + " of chain " + id + " is also on line ")
                + lineOfRow[(int) keys[i - 1]]);
      }
    }
    int[] rows = Arrays.stream(keys).mapToInt(key -> first + (int) key).toArray();
    return new Chain("chain " + id, OptionalInt.empty(), place, new int[0], rows);
  }

  private void checkWhole(Provenance run, int rows) {
    if (rows < (long) run.chains() * run.kept()) {
      throw records.fault(
          ("the file ends after " + rows + " rows, but was written with " + run.chains())
              + (" chains of " + run.kept() + " draws, so it was cut short; if rows were left out")
              + " on purpose, also leave out the column .superchain");
    }
  }

  private Location line(int number) {
    return new Location(headerPlace.file(), number, 0);
  }
}
