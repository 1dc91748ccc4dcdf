package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** A move of the chains that leaves each group's posterior unchanged. */
public interface Transition {
  /**
   * What a group's transitions have counted.
   *
   * @param gradients those that {@link #gradients} could not foresee
   * @param warnings what the user should know about how they went, one sentence each
   */
  record Counts(long gradients, List<String> warnings) {
    public static final Counts NONE = new Counts(0, List.of());

    public Counts and(Counts other) {
      return new Counts(
          gradients + other.gradients,
          Stream.concat(warnings.stream(), other.warnings.stream()).toList());
    }
  }

  /**
   * Acts on the whole ensemble before its tiles advance. Sampling leaves this out, so that a tile
   * can take many iterations at once, unless groups share lanes or it {@link #couplesChains}.
   */
  default void prepare(long iteration) {}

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

  /** The gradients that each chain of a group evaluates, when that is known beforehand. */
  default int gradients(int group, long iteration) {
    return 0;
  }

  /** Whether it follows gradients, so that a large loss in the log ratio is a divergence. */
  default boolean canDiverge() {
    return false;
  }

  /** Whether each iteration ends with one trajectory of all coordinates, or a tree of them. */
  default boolean isHamiltonian() {
    return canDiverge();
  }

  /** Whether its momentum persists, so that its energy changes slowly by design. */
  default boolean keepsMomentum() {
    return false;
  }

  /** Whether chains of different tiles interact. */
  default boolean couplesChains() {
    return false;
  }

  /** Single rows to keep with each draw, in order, by name. */
  default Map<String, Field> statistics() {
    return Map.of();
  }

  /** Fails the groups for which a user's rule is wrong, at their starts or once {@code settled}. */
  default void checkRules(boolean settled) {}

  default void resetCounts() {}

  /** Reads the counts since they were reset, and gives those of any group. */
  default IntFunction<Counts> counts() {
    return group -> Counts.NONE;
  }

  /**
   * Saves or restores what tuning gave it, and what lasts from one iteration to the next, apart
   * from what its {@link Chains} hold.
   */
  default void exchange(Archive archive) {}
}
