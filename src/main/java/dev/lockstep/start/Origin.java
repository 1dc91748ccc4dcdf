package dev.lockstep.start;

import dev.lockstep.error.InputException;
import java.util.List;

/** A source of starting points on the host. */
public interface Origin {
  /**
   * Turns a random unconstrained position into a start for a chain. It is asked again, with another
   * position, if it throws or the density is not finite there.
   *
   * @throws InputException if this attempt fails
   */
  void adjust(int chain, double[] position);

  /** Chains of one group may take each other's starts. */
  default int group(int chain) {
    return 0;
  }

  /** The error for a chain whose every start was unsound, given what was wrong with the last. */
  InputException refusal(int chain, InputException cause);

  /** What the user should know, one sentence each. */
  default List<String> warnings() {
    return List.of();
  }
}
