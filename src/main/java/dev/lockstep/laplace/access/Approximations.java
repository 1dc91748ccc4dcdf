package dev.lockstep.laplace.access;

import dev.lockstep.backend.Backend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.laplace.Laplace;
import dev.lockstep.optimize.Mode;
import java.util.List;

/** Makes a {@link Laplace}, whose package keeps the backend's types out of the public API. */
public final class Approximations {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Laplace.class);

  /** The calls that only the package of {@link Laplace} can make. */
  public interface Accessor {
    Laplace at(Mode mode, Backend backend, CompiledModel model, long seed, List<String> warnings);
  }

  private Approximations() {}

  /** Called once, as {@link Laplace} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** The approximation at a mode. Its warnings begin with those of the search's starts. */
  public static Laplace at(
      Mode mode, Backend backend, CompiledModel model, long seed, List<String> warnings) {
    return ACCESSOR.get().at(mode, backend, model, seed, warnings);
  }
}
