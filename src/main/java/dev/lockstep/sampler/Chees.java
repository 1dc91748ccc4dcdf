package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.length.CheesLength;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.adapt.schedule.Tunable;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.JitteredHmc;

/** ChEES-HMC (Hoffman, Radul and Sountsov 2021): jittered trajectories of a tuned length. */
public record Chees() implements Algorithm {
  @Override
  public String name() {
    return "chees";
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    JitteredHmc transition = new JitteredHmc(chains);
    return new Tunable(
            transition,
            Approach.naturalStep(chains.dimension()),
            Hamiltonian.USUAL_ACCEPTANCE,
            1,
            geometry -> new CheesLength(chains, transition, geometry, request.policy()))
        .scheme(chains, request);
  }
}
