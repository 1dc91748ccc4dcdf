package dev.lockstep.adapt;

import java.util.OptionalDouble;

/**
 * What is asked of a warm-up.
 *
 * @param stepSize a step size to use as it is
 */
public record Request(
    MetricOption metric,
    OptionalDouble stepSize,
    OptionalDouble targetAcceptance,
    WarmupPolicy policy) {}
