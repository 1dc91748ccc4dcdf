package dev.lockstep.engine;

import dev.lockstep.adapt.rescue.Escape;
import dev.lockstep.chains.Archive;
import java.util.List;

/**
 * What one group's warm-up leaves, beside its chains and its tuned transition.
 *
 * @param stragglers how many chains were moved
 * @param widths how far apart the chains were at its end, as {@link Escape} measures that
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Warmed(
    int iterations,
    double stepSize,
    int stragglers,
    long gradients,
    double seconds,
    List<String> warnings,
    double[] widths) {

  /** For a checkpoint to replace. */
  static Warmed blank(int dimension) {
    return new Warmed(0, 0, 0, 0, 0, List.of(), new double[dimension]);
  }

  Warmed exchange(Archive archive) {
    return new Warmed(
        archive.count("iterations", iterations, 0, Integer.MAX_VALUE),
        archive.real("step_size", stepSize),
        archive.count("stragglers", stragglers, 0, Integer.MAX_VALUE),
        archive.integer("gradients", gradients, 0, Long.MAX_VALUE),
        archive.real("seconds", seconds),
        archive.texts("warnings", warnings),
        archive.reals("first_interquartile_ranges", widths));
  }
}
