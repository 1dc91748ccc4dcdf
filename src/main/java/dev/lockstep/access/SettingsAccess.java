package dev.lockstep.access;

import dev.lockstep.Settings;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.friend.AccessorSlot;

/** Lets the rest of Lockstep read settings, which keep their contents out of the public API. */
public final class SettingsAccess {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Settings.class);

  /** The calls that only the package of {@link Settings} can make. */
  public interface Accessor {
    Options options(Settings settings);
  }

  private SettingsAccess() {}

  /** Called once, as {@link Settings} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  public static Options options(Settings settings) {
    return ACCESSOR.get().options(settings);
  }
}
