package dev.lockstep.engine;

import dev.lockstep.chains.Factor;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import java.util.List;
import java.util.Optional;

/**
 * What sampling found for one group.
 *
 * @param posterior its draws, unless the run streams
 * @param escaped the coordinates in which the chains kept spreading out
 * @param settled whether all parameters and kept variables look converged
 */
public record Result(
    Summary summary,
    Optional<Posterior> posterior,
    Factor metric,
    List<String> escaped,
    boolean settled) {}
