package dev.lockstep.access;

import dev.lockstep.Settings;
import dev.lockstep.batch.Fitter;
import dev.lockstep.friend.AccessorSlot;

/** Opens the engine under studies. */
public final class Fitters {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Settings.class);

  /** The calls that only the package of {@link Settings} can make. */
  public interface Accessor {
    Fitter open(Settings settings);
  }

  private Fitters() {}

  /** Called once, as {@link Settings} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /**
   * Opens the device that the settings name. Their chains, warm-up and draws are those of each data
   * set, and their progress listener is not called.
   *
   * @throws dev.lockstep.error.LockstepException if the device or a setting cannot be used
   */
  public static Fitter open(Settings settings) {
    return ACCESSOR.get().open(settings);
  }
}
