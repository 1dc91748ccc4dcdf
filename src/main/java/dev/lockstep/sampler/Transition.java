package dev.lockstep.sampler;

import dev.lockstep.backend.Tile;
import java.util.List;

/** A move of the chains that leaves the posterior unchanged. */
public interface Transition {
  /**
   * Moves a tile's chains, and sets their log ratio and whether they moved. The iteration's number
   * selects the random numbers.
   */
  void advance(Tile tile, long iteration);

  /**
   * Does the work that the next iteration does not need. It follows each iteration after which the
   * chains may be read: one whose draw is {@code kept}, or the last of a batch.
   */
  default void complete(Tile tile, boolean kept) {}

  /** The gradients that each chain evaluates in that iteration, when that is known beforehand. */
  int gradients(long iteration);

  /** Whether a large loss in the log ratio means that an integrator diverged. */
  boolean canDiverge();

  /** Whether chains of different tiles interact, so that each iteration starts with a meeting. */
  default boolean meets() {
    return false;
  }

  /** Acts on the whole ensemble before its tiles advance. */
  default void meet(long iteration) {}

  /** Starts the counts behind {@link #countedGradients} and {@link #warnings} afresh. */
  default void resetCounts() {}

  /** The gradients of all chains that {@link #gradients} could not foresee, masked or not. */
  default long countedGradients() {
    return 0;
  }

  /** What the user should know about how the transitions went, one sentence each. */
  default List<String> warnings() {
    return List.of();
  }

  /**
   * Saves or restores what tuning gave it, and what lasts from one iteration to the next, apart
   * from what its {@link Chains} hold.
   */
  default void exchange(Archive archive) {}
}
