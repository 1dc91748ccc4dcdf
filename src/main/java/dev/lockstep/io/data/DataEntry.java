package dev.lockstep.io.data;

import dev.lockstep.error.Location;
import java.util.Optional;
import java.util.stream.Stream;

/** What a data set holds under one name. How a table's columns read depends on the declaration. */
public interface DataEntry {
  String name();

  /** This entry, or in a tuple's place its members at any depth, named as in {@code t.2.1}. */
  default Stream<DataEntry> leaves() {
    return Stream.of(this);
  }

  /** The sizes as written. A table's rows come first. */
  int[] shape();

  /** Whether this is one or more columns of a table. */
  boolean isTabular();

  /** The variable that a declaration with these sizes reads. It may not fit them. */
  DataVariable as(int[] declared);

  /** Where the element at a row-major position was written. */
  Optional<Location> location(int position);

  /** Tables often share a column that no model uses, so they conflict only once it is read. */
  static DataEntry merge(DataEntry first, DataEntry later) {
    return first instanceof DataVariable a && later instanceof DataVariable b
        ? a.mergedWith(b)
        : new RepeatedEntry(first, later);
  }
}
