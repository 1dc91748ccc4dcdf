package dev.lockstep.io.access;

import dev.lockstep.error.Location;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.data.DataEntry;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Where the variables of a {@link DataSet} came from. */
public final class DataSets {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(DataSet.class);

  /** The calls that only the package of {@link DataSet} can make. */
  public interface Accessor {
    DataSet plus(DataSet data, List<DataEntry> variables, List<String> files);

    DataSet withElementsJoined(DataSet data, Predicate<String> wanted);

    boolean isTabular(DataSet data, String name);

    Optional<Location> location(DataSet data, String name, int position);
  }

  private DataSets() {}

  /** Called once, as {@link DataSet} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** The data set in which entries such as x[1] and x[2] make one array, if x is wanted. */
  public static DataSet withElementsJoined(DataSet data, Predicate<String> wanted) {
    return ACCESSOR.get().withElementsJoined(data, wanted);
  }

  public static DataSet of(List<DataEntry> variables, String file) {
    return ACCESSOR.get().plus(DataSet.empty(), variables, List.of(file));
  }

  /** Whether a variable comes from a CSV or TSV table, from which a model infers its sizes. */
  public static boolean isTabular(DataSet data, String name) {
    return ACCESSOR.get().isTabular(data, name);
  }

  /** The file and line of the element at a row-major position, if it came from a file. */
  public static Optional<Location> location(DataSet data, String name, int position) {
    return ACCESSOR.get().location(data, name, position);
  }
}
