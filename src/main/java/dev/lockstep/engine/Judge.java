package dev.lockstep.engine;

import dev.lockstep.adapt.rescue.Escape;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.access.Monitoring;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.engine.spec.RunSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Reads how the chains stand at a pause, and makes of that the facts, the summary and the verdict
 * of any active group. Threads may take a group each.
 */
final class Judge {
  private final Engine engine;
  private final RunSpec spec;
  private final Warmed[] warmed;
  private final double compileSeconds;
  private final double samplingSeconds;
  private final int length;
  private final IntFunction<SamplingLoop.Totals> totals;
  private final double[][] positions;

  Judge(Engine engine, Warmed[] warmed, double compileSeconds, double samplingSeconds) {
    this.engine = engine;
    this.warmed = warmed;
    this.compileSeconds = compileSeconds;
    this.samplingSeconds = samplingSeconds;
    spec = engine.spec;
    length = engine.loop.draws(engine.loop.done());
    totals = engine.loop.totals(spec.chains());
    positions = engine.groups.read(engine.chains.current().position());
    engine.storage.settle(length);
  }

  /**
   * Summarises a group's draws so far. The result may be dropped without closing, if it goes on.
   *
   * @param first the warnings about how the run ended
   */
  Result conclude(int group, boolean interrupted, List<String> first) {
    TracedModel model = engine.groups.model(group).source();
    SamplingLoop.Totals own = totals.apply(group);
    Factor metric = engine.chains.preconditioner().factor(group);
    List<String> escaped =
        Escape.coordinates(model, metric, warmed[group].widths(), positions[group], spec.chains());
    Optional<Summary> watched = engine.storage.watched(length);
    List<String> warnings = new ArrayList<>(first);
    warnings.addAll(warmed[group].warnings());
    if (own.moves() == 0) {
      warnings.add(
          "Sampling failed, since no chain accepted any move; try a longer warm-up, and check that"
              + " the density is not zero almost everywhere.");
    }
    Escape.warning(escaped).ifPresent(warnings::add);
    warnings.addAll(own.warnings());
    watched.stream()
        .flatMap(summary -> summary.warnings().stream())
        .forEach(warning -> warnings.add("Among the parameters that are not kept: " + warning));
    Facts facts = facts(model, warmed[group], own, metric);
    facts.interrupted = interrupted;
    Optional<Posterior> posterior =
        engine.storage.sampling(group, length).map(draws -> posterior(draws, facts, warnings));
    Summary summary =
        posterior
            .map(Posterior::summary)
            .orElseGet(() -> engine.storage.streamed(length, facts, warnings));
    boolean settled =
        Monitoring.isSettled(summary) && watched.map(Monitoring::isSettled).orElse(true);
    return new Result(summary, posterior, metric, escaped, settled);
  }

  private Facts facts(TracedModel model, Warmed warmup, SamplingLoop.Totals own, Factor metric) {
    Facts facts =
        new Facts()
            .backend(engine.device.info().name(), engine.device.info().lanes())
            .sampler(spec.sampler().name(), spec.seed())
            .chains(spec.chains(), spec.superchains().count())
            .iterations(warmup.iterations(), engine.loop.done(), spec.thin())
            .tuning(warmup.stepSize(), metric.form(), warmup.stragglers())
            .sampling(own.gradients(), own.divergences(), own.acceptance())
            .seconds(compileSeconds, warmup.seconds(), samplingSeconds);
    facts.warmupGradients = warmup.gradients();
    facts.keepsMomentum = engine.scheme.transition().keepsMomentum();
    facts.integers = model.annotations().integerVariables();
    facts.settings = new HashMap<>(spec.entries());
    // The other facts give these.
    facts.settings.keySet().removeAll(Set.of("chains", "warmup", "thin", "draws"));
    return facts;
  }

  private Posterior posterior(Phase draws, Facts facts, List<String> warnings) {
    Optional<Phase> warmup = engine.storage.warmup();
    Sample sample =
        new Sample(
            draws,
            warmup,
            spec.superchains(),
            spec.sampler().maxTreeDepth(),
            Optional.of(facts),
            warnings);
    return Posteriors.of(
        sample,
        () -> {
          draws.close();
          warmup.ifPresent(Phase::close);
        });
  }
}
