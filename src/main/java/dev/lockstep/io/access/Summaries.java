package dev.lockstep.io.access;

import dev.lockstep.diagnostics.Summary;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.io.SummaryFile;
import java.nio.file.Path;

/** The summary file of {@code lockstep diagnose}. */
public final class Summaries {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(SummaryFile.class);

  /** The calls that only the package of {@link SummaryFile} can make. */
  public interface Accessor {
    void writeWithoutRun(Summary summary, Path file);
  }

  private Summaries() {}

  /** Called once, as {@link SummaryFile} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** Like {@link SummaryFile#write(Summary, Path)}, but leaves out how the draws were made. */
  public static void writeWithoutRun(Summary summary, Path file) {
    ACCESSOR.get().writeWithoutRun(summary, file);
  }
}
