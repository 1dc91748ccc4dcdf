package dev.lockstep.study;

import static java.util.Objects.requireNonNull;

import dev.lockstep.engine.spec.Options;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The data sets of a study, in order. They are read or made a batch at a time, as a study reaches
 * them. {@link Simulator} gives simulated ones.
 */
public final class Replicates {
  /** One pass over the data sets. */
  interface Cursor extends AutoCloseable {
    Optional<Replicate> next();

    @Override
    default void close() {}
  }

  /** Starts a pass. A simulator needs the seed and the device. */
  interface Source {
    Cursor open(Options options);
  }

  final Source source;
  final OptionalLong count;

  Replicates(Source source, OptionalLong count) {
    this.source = source;
    this.count = count;
  }

  /**
   * The data sets of a file: JSON Lines, a JSON array, or a long CSV or TSV table.
   *
   * <p>A line or an item is a data set in CmdStan's JSON format. It may also have an {@code id}, a
   * {@code scenario}, and an object {@code truth}. Without an id, it has its number among the data
   * sets, from 1. A bad one becomes a failed fit.
   *
   * <p>In a table, the rows with the same {@code id} and {@code scenario} make a data set, and a
   * column such as {@code truth.mu} gives a true value. The table is held in memory as text.
   */
  public static Replicates read(Path file) {
    return read(file, Optional.empty());
  }

  /** The data sets of a long table, which this column tells apart. */
  public static Replicates read(Path table, String idColumn) {
    return read(table, Optional.of(idColumn));
  }

  private static Replicates read(Path file, Optional<String> idColumn) {
    requireNonNull(file);
    return new Replicates(options -> DataSetsFile.open(file, idColumn), OptionalLong.empty());
  }

  /** Any data sets. Each study asks for one iterator, and uses it on the thread that runs it. */
  public static Replicates of(Iterable<Replicate> replicates) {
    return new Replicates(over(replicates), OptionalLong.empty());
  }

  /** The data sets that a function gives for 1 to {@code count}, which are also their ids. */
  public static Replicates of(int count, IntFunction<DataSet> data) {
    if (count < 1) {
      throw new InputException("the number of data sets must be at least 1, but is " + count);
    }
    IntFunction<Replicate> numbered = i -> Replicate.of(Integer.toString(i), data.apply(i));
    return new Replicates(
        over(() -> IntStream.rangeClosed(1, count).mapToObj(numbered).iterator()),
        OptionalLong.of(count));
  }

  private static Source over(Iterable<Replicate> replicates) {
    requireNonNull(replicates);
    return options -> {
      Iterator<Replicate> rest = replicates.iterator();
      return () -> rest.hasNext() ? Optional.of(rest.next()) : Optional.empty();
    };
  }
}
