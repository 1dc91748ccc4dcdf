package dev.lockstep.sampler;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.error.InputException;
import java.util.OptionalInt;

/**
 * All that the engine knows of a sampler: its name and option, the settings that it accepts, what
 * it needs, and how to make its transition and warm-up. It is immutable.
 */
public interface Algorithm {
  /** A bound on the field rows that the usual warm-up takes for each coordinate. */
  int WARMUP_ROWS = 9;

  /** The name in a run's facts. */
  String name();

  /** Makes the transition and its warm-up, for the groups of some chains. */
  Scheme create(Chains chains, Request request);

  /** Its name and any option, as a checkpoint holds them. */
  default String description() {
    return name();
  }

  /** The sampler whose {@link #description} ends with this number. */
  default Algorithm withOption(int option) {
    throw new InputException("the sampler " + name() + " has no option");
  }

  /** The sampler that will run where so many chains advance together. */
  default Algorithm forChains(int chains) {
    return this;
  }

  /** Throws an {@link InputException} for a setting that it would have to ignore. */
  default void refuseIgnored(Request request) {}

  /** About how many iterations do what one of HMC does, for sizing default runs. */
  default int slowness(int dimension) {
    return 1;
  }

  /** A bound on the field rows that it allocates for each coordinate. */
  default int rowsPerDimension() {
    return WARMUP_ROWS;
  }

  /** The lanes that each chain takes. Those of the kept chains come first in their group. */
  default int replicas() {
    return 1;
  }

  /** The fewest chains that it should get by default. */
  default int fewestUsualChains() {
    return 1;
  }

  /** The richest metric that it may need. */
  default MetricRoom room(MetricOption metric, int dimension) {
    return metric.room(dimension);
  }

  /** Whether its warm-up is to be given the posterior's mode. */
  default boolean needsMode() {
    return false;
  }

  /** The limit on {@code treedepth__}, if it reports that. */
  default OptionalInt maxTreeDepth() {
    return OptionalInt.empty();
  }
}
