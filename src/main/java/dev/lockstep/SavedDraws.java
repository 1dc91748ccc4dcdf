package dev.lockstep;

import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Ranges;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;

/**
 * Files of draws, for {@link Lockstep#diagnose(SavedDraws)}: those that {@link
 * dev.lockstep.io.DrawsFile} writes, CmdStan's CSV files, tables with the columns {@code .chain}
 * and {@code .iteration}, or one NetCDF file of ArviZ. Instances are immutable.
 */
public final class SavedDraws {
  final List<Path> paths;
  final OptionalInt superchains;

  private SavedDraws(List<Path> paths, OptionalInt superchains) {
    this.paths = paths;
    this.superchains = superchains;
  }

  /**
   * The chains of these files together. A directory stands for the CSV files in it.
   *
   * @throws InputException if there are no paths
   */
  public static SavedDraws of(Path... paths) {
    if (paths.length == 0) {
      throw new InputException("no file of draws was given");
    }
    return new SavedDraws(List.of(paths), OptionalInt.empty());
  }

  /**
   * Says that the chains form this many groups of consecutive chains, each of which started at one
   * point. By default Lockstep's own files tell, and other chains each have their own start.
   */
  public SavedDraws superchains(int count) {
    Ranges.requireAtLeast(1, count, "the number of superchains");
    return new SavedDraws(paths, OptionalInt.of(count));
  }
}
