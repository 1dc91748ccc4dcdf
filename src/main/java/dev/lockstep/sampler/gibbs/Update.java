package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Field;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Transition;
import java.util.Optional;

/** One step of a sweep. It moves some coordinates of the model's chains, given the others. */
public interface Update extends Transition {
  /** Makes an update of the chains that hold the whole model. */
  interface Factory {
    Update create(Chains chains, Request request);
  }

  /** How the latest Metropolis test went, with the meanings that {@link Chains} gives. */
  record Test(Field logRatio, Field accepted) {
    static Test allocate(Groups groups) {
      return new Test(groups.field(1), groups.field(1));
    }
  }

  /** Nothing for an update that makes no test. */
  default Optional<Test> test() {
    return Optional.empty();
  }

  /** Whether it reads the chains' log density. */
  default boolean needsDensity() {
    return false;
  }

  /** Whether the chains' log density is up to date after it. */
  default boolean leavesDensity() {
    return false;
  }

  /** Its turn while the chains approach the bulk. One that takes small steps has none. */
  default Stage approach(Chains chains) {
    return tuning(chains);
  }

  /** Its turn in the rest of warm-up. */
  default Stage tuning(Chains chains) {
    return iteration -> chains.iterate(this, iteration);
  }
}
