package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.schedule.Tunable;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Transition;

/**
 * The Metropolis-adjusted Langevin algorithm, which is HMC with a single step (Neal 2011). It is
 * tuned toward the optimal scaling of Roberts and Rosenthal (1998).
 */
public record Mala() implements Algorithm {
  @Override
  public String name() {
    return "mala";
  }

  @Override
  public int slowness(int dimension) {
    return 1 + (int) Math.min(9, StrictMath.cbrt(dimension));
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Transition transition =
        new Hamiltonian(chains, chains.stepSizes().field()) {
          @Override
          public int gradients(int group, long iteration) {
            return 1;
          }
        };
    int dimension = chains.dimension();
    double step = 1.65 / StrictMath.pow(dimension, 1 / 6.0);
    return new Tunable(transition, step, 0.574, slowness(dimension)).scheme(chains, request);
  }
}
