package dev.lockstep.access;

import dev.lockstep.Settings;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.run.Course;

/** Lets a study read its settings, which keep their contents out of the public API. */
public final class Courses {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Settings.class);

  /** The calls that only the package of {@link Settings} can make. */
  public interface Accessor {
    Course<Settings> of(Settings settings);
  }

  private Courses() {}

  /** Called once, as {@link Settings} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  public static Course<Settings> of(Settings settings) {
    return ACCESSOR.get().of(settings);
  }
}
