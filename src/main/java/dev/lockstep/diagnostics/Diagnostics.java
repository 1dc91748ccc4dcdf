package dev.lockstep.diagnostics;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.NormalScores;
import dev.lockstep.diagnostics.engine.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Summarises draws where a backend holds them. */
final class Diagnostics {
  private Diagnostics() {}

  /** Summarises every column, and judges the run. */
  static Summary summarize(Sample sample) {
    long start = System.nanoTime();
    Draws draws = sample.values().draws();
    Verdict verdict = Verdict.of(sample.superchains(), draws.length(), draws.columns());
    SamplerChecks sampler = new SamplerChecks(sample);
    List<Findings> findings = sampler.withClues(clues -> analyse(sample, verdict, clues));
    List<String> ofVariables = new Warnings(sample.run(), verdict, findings).sentences();
    List<String> warnings = new ArrayList<>(sample.warnings());
    warnings.addAll(sampler.warnings(findings, warnings.isEmpty() && ofVariables.isEmpty()));
    warnings.addAll(ofVariables);
    return new Summary(
        findings,
        warnings,
        sample.run().map(run -> new RunFacts(run, (System.nanoTime() - start) / 1e9)).orElse(null),
        verdict.hasManyChains() ? Statistic.RHAT_NESTED : Statistic.RHAT);
  }

  private static List<Findings> analyse(Sample sample, Verdict verdict, Clues clues) {
    Draws draws = sample.values().draws();
    List<String> names = sample.values().names();
    Findings[] findings = new Findings[names.size()];
    draws.forEachColumn(
        IntStream.range(0, names.size()).toArray(),
        NormalScores.of(draws.chains() * Halves.rankedLength(draws.length())),
        (Series series, int column) ->
            findings[column] = ColumnAnalysis.of(names.get(column), series, verdict, clues));
    return Arrays.asList(findings);
  }
}
