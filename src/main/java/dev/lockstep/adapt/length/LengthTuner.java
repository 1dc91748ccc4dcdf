package dev.lockstep.adapt.length;

import dev.lockstep.adapt.stepsize.PooledAcceptance;
import dev.lockstep.backend.Tile;

/** Tunes the length of each group's trajectories. The defaults suit a transition with none. */
public interface LengthTuner {
  LengthTuner NONE = new LengthTuner() {};

  /** Starts afresh. */
  default void begin(int group) {}

  /** Readies the transition for a step size, with trajectories of at most about so many steps. */
  default void configure(int group, double stepSize, int mostSteps) {}

  /** The acceptance that the step size is tuned on. */
  default double acceptance(int group, PooledAcceptance pooled) {
    return pooled.mean();
  }

  /** Looks at a tile just after its transition. */
  default void observe(Tile tile) {}

  /** Takes in what {@link #observe} found on all tiles, and each group's log ratios. */
  default void learn(long iteration, double[][] logRatios) {}

  /** Starts trying other moves in some iterations, under the final metric. */
  default void beginTrial(int group) {}

  default boolean isTrial(int group, long iteration) {
    return false;
  }

  /** Whether the trial has seen enough. */
  default boolean isDecided(int group) {
    return true;
  }

  /** Keeps the moves that did better. */
  default void endTrial(int group) {}
}
