package dev.lockstep.engine.batch;

import dev.lockstep.model.Model;
import java.util.function.Supplier;

/**
 * One data set to fit.
 *
 * @param id with the seed, it selects the random numbers of the fit
 * @param model binds the model to the data set, as {@code () -> program.withData(data)} does. It is
 *     called once, on any thread. An {@code InputException} from it is this data set's failure
 */
public record Task(long id, Supplier<Model> model) {
  /** A seed for this task alone, by the finaliser of SplitMix64. No two ids of a seed share one. */
  public long seed(long studySeed) {
    return mix(mix(studySeed) + id);
  }

  private static long mix(long value) {
    long z = value + 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
