package dev.lockstep.adapt;

import dev.lockstep.chains.Factor;
import dev.lockstep.optimize.Mode;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * A stage of warm-up. The engine runs it an iteration at a time, so the blocks of a sweep can take
 * turns, and pauses each group for which it is over.
 */
public interface Stage {
  /** A stage that takes no iteration. */
  Stage NONE = iteration -> {};

  /**
   * What is settled for one group before a stage.
   *
   * @param length the iterations that it will get at most, if the user gave the warm-up's length
   * @param metric a metric to use as it is
   * @param mode the posterior's, if the sampler or the metric needs it
   */
  record Given(OptionalInt length, Optional<Factor> metric, Optional<Mode> mode) {}

  /**
   * How a stage went for one group.
   *
   * @param stepSize the one to report, or NaN
   * @param moved the chains that were moved to another's place
   * @param warnings what the user should know, one sentence each
   */
  record Outcome(double stepSize, Set<Integer> moved, List<String> warnings) {
    public static final Outcome NONE = of(Double.NaN);

    public static Outcome of(double stepSize) {
      return new Outcome(stepSize, Set.of(), List.of());
    }

    /** Both together. The first step size that there is stands for them. */
    public Outcome and(Outcome other) {
      Set<Integer> all = new HashSet<>(moved);
      all.addAll(other.moved);
      Set<String> sentences = new LinkedHashSet<>(warnings);
      sentences.addAll(other.warnings);
      return new Outcome(
          Double.isNaN(stepSize) ? other.stepSize : stepSize, all, List.copyOf(sentences));
    }
  }

  /** Starts afresh for every active group. The chains' current points are complete. */
  default void begin(IntFunction<Given> given) {}

  /** Moves the chains once, and learns from it. It may be called after the stage is over. */
  void iterate(long iteration);

  /** Whether a group needs no more iterations. */
  default boolean isOver(int group) {
    return true;
  }

  /** Fixes what was learnt, and gives the outcome of any active group. */
  default IntFunction<Outcome> end() {
    return group -> Outcome.NONE;
  }
}
