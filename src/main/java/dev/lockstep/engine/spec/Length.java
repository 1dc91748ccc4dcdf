package dev.lockstep.engine.spec;

import java.util.OptionalInt;

/**
 * How long sampling goes on, in iterations of each chain.
 *
 * @param least the whole length if there is no target ESS
 * @param isAsked whether the user gave the target, and so must hear if it is missed
 */
public record Length(int least, OptionalInt ess, OptionalInt most, boolean isAsked) {}
