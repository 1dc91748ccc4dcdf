package dev.lockstep.io;

import dev.lockstep.error.Location;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.io.data.DataEntry;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Makes the package-private calls that {@link DataSets} offers to other packages. */
final class DataSetAccessor implements DataSets.Accessor {
  @Override
  public DataSet plus(DataSet data, List<DataEntry> variables, List<String> files) {
    return data.plus(variables, files);
  }

  @Override
  public DataSet withElementsJoined(DataSet data, Predicate<String> wanted) {
    return data.withElementsJoined(wanted);
  }

  @Override
  public boolean isTabular(DataSet data, String name) {
    return data.isTabular(name);
  }

  @Override
  public Optional<Location> location(DataSet data, String name, int position) {
    return data.location(name, position);
  }
}
