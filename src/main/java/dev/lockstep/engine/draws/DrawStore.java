package dev.lockstep.engine.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Tile;
import dev.lockstep.error.InputException;

/** Holds the draws of each group after warm-up. */
interface DrawStore {
  /** Forgets all draws. */
  default void clear() {}

  void record(Tile tile, int draw);

  /** The number of draws at which all tiles must have stopped for a {@link #settle}. */
  default long nextPause() {
    return Integer.MAX_VALUE;
  }

  /** Makes the first {@code length} draws of each active group ready for {@link #pages}. */
  default void settle(int length) {}

  /** A group's first draws. They are valid until it is asked for another length, or grows. */
  Recorder.Pages pages(int group, int length);

  /** Makes room for a longer run, unless memory does not allow it and its summary. */
  boolean growTo(int length);

  /** Whether a backend has the memory for a run. */
  static boolean admits(Backend backend, Footprint footprint) {
    try {
      backend.admit(footprint);
      return true;
    } catch (InputException tooLarge) {
      return false;
    }
  }
}
