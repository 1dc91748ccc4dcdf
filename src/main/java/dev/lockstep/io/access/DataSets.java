package dev.lockstep.io.access;

import dev.lockstep.error.Location;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.data.DataVariable;
import java.util.List;
import java.util.Optional;

/** Where the variables of a {@link DataSet} came from. */
public final class DataSets {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(DataSet.class);

  /** The calls that only the package of {@link DataSet} can make. */
  public interface Accessor {
    DataSet plus(DataSet data, List<DataVariable> variables, List<String> files);

    boolean isTabular(DataSet data, String name);

    Optional<Location> location(DataSet data, String name, int position);
  }

  private DataSets() {}

  /** Called once, as {@link DataSet} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  static DataSet of(List<DataVariable> variables, String file) {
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
