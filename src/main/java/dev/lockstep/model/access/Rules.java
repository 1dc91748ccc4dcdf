package dev.lockstep.model.access;

import dev.lockstep.compiler.Annotations;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.friend.AccessorSlot;
import dev.lockstep.model.Distribution;
import dev.lockstep.model.Int;
import dev.lockstep.model.State;
import java.util.function.BiFunction;

/** Reaches the tracing of a user's rule. */
public final class Rules {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(State.class);

  /** The calls that only the package of {@link State} can make. */
  public interface Accessor {
    TracedRule trace(
        Annotations model,
        Parameter parameter,
        BiFunction<State, Int, Distribution> rule,
        boolean byElement);
  }

  private Rules() {}

  /** Called once, as {@link State} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** Traces a rule for the whole parameter, or for each index of its first dimension. */
  public static TracedRule trace(
      Annotations model,
      Parameter parameter,
      BiFunction<State, Int, Distribution> rule,
      boolean byElement) {
    return ACCESSOR.get().trace(model, parameter, rule, byElement);
  }
}
