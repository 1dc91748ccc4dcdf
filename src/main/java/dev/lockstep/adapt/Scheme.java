package dev.lockstep.adapt;

import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Transition;

/**
 * A transition together with its warm-up, on one set of {@link Chains}. It allocates all that it
 * needs when it is made, and serves one set of groups after another.
 *
 * @param approach brings the chains to the bulk of the posterior
 * @param tuning tunes the transition there
 */
public record Scheme(Transition transition, Stage approach, Stage tuning) {}
