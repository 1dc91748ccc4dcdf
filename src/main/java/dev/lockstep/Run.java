package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.run.EssGoal;
import dev.lockstep.run.Selection;
import dev.lockstep.run.Storage;
import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Breakage;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Origin;
import dev.lockstep.sampler.Sampling;
import dev.lockstep.sampler.Scheme;
import dev.lockstep.sampler.Starts;
import dev.lockstep.sampler.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;

/** One run, from compiling to the summary. Every front end goes through here. */
final class Run {
  private final Backend backend;
  private final Checkpoints checkpoints;
  private final Observer observer;
  private final Settings settings;
  private final CompiledModel model;
  private final Selection selection;
  private final Plan plan;
  private final Facts facts = new Facts();
  private List<String> escaped = List.of();
  private long lapStart = System.nanoTime();

  /** A run within a larger piece of work, which has no checkpoints of its own. */
  Run(Backend backend, TracedModel traced, Settings settings) {
    this(backend, traced, settings, Checkpoints.none());
  }

  private Run(Backend backend, TracedModel traced, Settings given, Checkpoints checkpoints) {
    this.backend = backend;
    this.checkpoints = checkpoints;
    observer = new Observer(backend.description(), given);
    observer.reportOrStop(Progress.Phase.COMPILING, 0, OptionalInt.empty());
    if (traced.position().size() == 0) {
      throw new InputException("the model has no parameters, so there is nothing to sample");
    }
    model = Compiler.compile(traced);
    settings = checkpoints.adopt(given, backend, model);
    settings.requireConsistent();
    selection = new Selection(traced, settings.keep);
    plan = new Plan(settings, model, backend);
  }

  /** Samples on the backend that the settings or their checkpoint name. */
  static Fit of(Model model, Settings settings) {
    try (Checkpoints checkpoints = Checkpoints.open(settings)) {
      return on(
          Backends.open(checkpoints.backend(settings), settings.threads),
          model,
          settings,
          checkpoints);
    }
  }

  /** Samples on a backend, which passes to the fit, or is closed if there is none. */
  static Fit on(Backend backend, Model model, Settings settings) {
    try (Checkpoints checkpoints = orClose(backend, () -> Checkpoints.open(settings))) {
      return on(backend, model, settings, checkpoints);
    }
  }

  private static Fit on(Backend backend, Model model, Settings settings, Checkpoints checkpoints) {
    return orClose(
        backend,
        () ->
            Cancellation.watching(
                settings.cancelled,
                () -> new Run(backend, Models.traced(model), settings, checkpoints).fit()));
  }

  private static <T> T orClose(Backend backend, Supplier<T> work) {
    try {
      return work.get();
    } catch (RuntimeException | Error failure) {
      try (backend) {
        throw failure;
      }
    }
  }

  /** The coordinates in which the chains kept spreading out, once they have run. */
  List<String> escaped() {
    return escaped;
  }

  Fit fit() {
    Optional<EssGoal> goal = goal();
    int iterations =
        goal.map(g -> g.resumedLength(checkpoints.done(), checkpoints.planned()))
            .orElse(plan.iterations);
    Superchains superchains = checkpoints.superchains(plan);
    int savedWarmup = settings.saveWarmup ? settings.warmup.orElseThrow() : 0;
    Storage.Shape shape =
        new Storage.Shape(
            selection,
            settings.streaming,
            superchains,
            Sampling.thinned(iterations, settings.thin),
            Sampling.thinned(savedWarmup, settings.thin));
    Recipe recipe = plan.sampler.recipe;
    backend.admit(shape.footprint(model, recipe.stateRows(model), recipe.replicas()));
    checkpoints.begin(settings, plan, backend, model, iterations);
    Optional<Archive> stored = checkpoints.state();
    Optional<Origin> origin =
        stored.isPresent()
            ? Optional.empty()
            : Origins.of(settings.start, backend, model, superchains.chains(), plan.seed);
    facts
        .backend(backend.name(), backend.lanes())
        .sampler(plan.sampler.name(), plan.seed)
        .chains(superchains.chains(), superchains.count());
    facts.thin = settings.thin;
    facts.integers = model.source().annotations().integerVariables();
    facts.settings = StoredSettings.describe(StoredSettings.pinned(settings, plan));
    try (Ensemble ensemble = backend.ensemble(plan.lanes, plan.seed, model.data())) {
      // Everything is allocated first, so that a run cannot fail for memory after its warm-up.
      Chains chains = new Chains(ensemble, Target.of(model), plan.room);
      Starts starts = new Starts(chains, model);
      Scheme scheme = plan.scheme.create(chains, plan.request);
      Storage storage = new Storage(backend, chains, model, scheme, shape);
      Sampling sampling = new Sampling(chains, storage, settings.thin);
      facts.compileSeconds = lap();
      RunState.Warmed tuned;
      if (stored.isPresent()) {
        tuned = restore(chains, scheme, stored.get());
      } else {
        starts.place(plan.leaders(), origin, superchains.chains());
        tuned = warmUp(chains, scheme, storage, origin);
      }
      RunState state = new RunState(backend, model, plan, chains, storage, sampling, tuned, facts);
      Fit fit = new SamplingPhase(state, goal, iterations, checkpoints, observer).finish();
      escaped = state.escaped();
      return fit;
    }
  }

  private Optional<EssGoal> goal() {
    int slowness = plan.sampler.recipe.slowness().applyAsInt(model.dimension());
    EssGoal.Scale scale =
        new EssGoal.Scale(
            plan.superchains.chains(), selection.keptNames().size(), settings.thin, slowness);
    return settings.untilEss.stream()
        .mapToObj(ess -> new EssGoal(ess, settings.draws.orElse(1), settings.maxDraws, scale))
        .findAny();
  }

  private RunState.Warmed warmUp(
      Chains chains, Scheme scheme, Storage storage, Optional<Origin> origin) {
    observer.reportOrStop(Progress.Phase.WARMUP, 0, settings.warmup);
    scheme.begin();
    while (!scheme.isTuned()) {
      int iteration = facts.warmup++;
      scheme.tune(iteration);
      Breakage.check(chains, model);
      if (settings.saveWarmup && iteration % settings.thin == 0) {
        chains
            .ensemble()
            .forEachTile(tile -> storage.keepWarmup(tile, iteration, iteration / settings.thin));
      }
      observer.reportOrStop(Progress.Phase.WARMUP, facts.warmup, settings.warmup);
    }
    Scheme.Tuned tuned = scheme.freeze();
    facts.stepSize = tuned.stepSize();
    facts.stragglers = tuned.stragglers();
    facts.warmupGradients = chains.gradients();
    facts.warmupSeconds = lap();
    checkpoints.noteWarmedUp(chains);
    List<String> warnings = new ArrayList<>(plan.warnings);
    origin.ifPresent(source -> warnings.addAll(source.warnings()));
    plan.unmetMetric(chains.preconditioner().factor()).ifPresent(warnings::add);
    warnings.addAll(scheme.warmupWarnings());
    return new RunState.Warmed(tuned.transition(), warnings);
  }

  /** A warm-up of no iterations gives a transition, whose tuning the checkpoint then replaces. */
  private static RunState.Warmed restore(Chains chains, Scheme scheme, Archive stored) {
    chains.exchangePoint(stored.within(RunState.CHAINS));
    scheme.begin();
    return new RunState.Warmed(scheme.freeze().transition(), List.of());
  }

  /** The seconds since the last call. */
  private double lap() {
    long start = lapStart;
    lapStart = System.nanoTime();
    return (lapStart - start) / 1e9;
  }
}
