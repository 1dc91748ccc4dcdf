package dev.lockstep.io.draws;

import dev.lockstep.diagnostics.engine.Phase;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What a reader made of its files.
 *
 * @param provenances those of the runs of ours that the files come from
 * @param foreign whether any file is another sampler's
 * @param notes what was left out
 */
record Found(
    Phase sampling,
    Optional<Phase> warmup,
    OptionalInt maxTreeDepth,
    List<Provenance> provenances,
    boolean foreign,
    List<String> notes) {}
