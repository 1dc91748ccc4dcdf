package dev.lockstep.chains;

import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Tile;

/** Takes each chain along a trajectory, for as many steps as its group asks for. */
public interface Leapfrog {
  /** The trajectories that each group asks for. */
  interface Lengths {
    /** The steps in an iteration, each of which takes one gradient. */
    int gradients(int group, long iteration);

    /** Whether they are steps of {@link Splitting#TWO_STAGE}. */
    default boolean isStride(int group, long iteration) {
      return false;
    }
  }

  /** See {@link Transition#prepare}. */
  default void prepare(long iteration) {}

  void integrate(Tile tile, long iteration);
}
