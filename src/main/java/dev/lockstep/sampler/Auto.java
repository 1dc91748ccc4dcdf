package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.chains.Chains;

/** Lockstep's choice of a sampler. */
public record Auto() implements Algorithm {
  /**
   * With fewer chains, few lanes wait for the deepest tree, and NUTS beats a noisily tuned ChEES.
   */
  public static final int FEWEST_FOR_CHEES = 32;

  @Override
  public String name() {
    return "auto";
  }

  @Override
  public Algorithm forChains(int chains) {
    return chains >= FEWEST_FOR_CHEES ? new Chees() : new Nuts();
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    return forChains(chains.groups().size()).create(chains, request);
  }
}
