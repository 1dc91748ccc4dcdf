package dev.lockstep.model.access;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.model.Model;

/** Converts between a {@link Model} and the program inside it. */
public final class Models {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Model.class);

  /** The calls that only the package of {@link Model} can make. */
  public interface Accessor {
    TracedModel traced(Model model);

    Model of(TracedModel traced);
  }

  private Models() {}

  /** Called once, as {@link Model} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  public static TracedModel traced(Model model) {
    return ACCESSOR.get().traced(model);
  }

  public static Model of(TracedModel traced) {
    return ACCESSOR.get().of(traced);
  }
}
