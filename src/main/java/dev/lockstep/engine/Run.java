package dev.lockstep.engine;

import dev.lockstep.backend.Backend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.engine.checkpoint.Checkpoints;
import dev.lockstep.engine.draws.Retention;
import dev.lockstep.engine.spec.Observer;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.error.limit.Closing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** One fit, from compiling to the summary. Every front end goes through here. */
public final class Run {
  private Run() {}

  /**
   * Samples on the backend that the options or their checkpoint name.
   *
   * @param owner takes over the backend, which holds the result's draws
   */
  public static <T> T of(
      Supplier<TracedModel> model, Options options, BiFunction<Backend, Result, T> owner) {
    try (Checkpoints checkpoints = Checkpoints.open(options)) {
      Backend backend = checkpoints.withBackend(options).openBackend();
      return Closing.onFailure(
          backend::close, () -> owner.apply(backend, on(backend, model, options, checkpoints)));
    }
  }

  /** Samples on a backend that stays the caller's. */
  public static Result on(Backend backend, Supplier<TracedModel> model, Options options) {
    try (Checkpoints checkpoints = Checkpoints.open(options)) {
      return on(backend, model, options, checkpoints);
    }
  }

  private static Result on(
      Backend backend, Supplier<TracedModel> source, Options given, Checkpoints checkpoints) {
    return Cancellation.watching(
        given.cancelled,
        () -> {
          TracedModel traced = source.get();
          long start = System.nanoTime();
          Cancellation.check();
          given.observer.report(
              backend.info().description(), Observer.Phase.COMPILING, 0, OptionalInt.empty());
          CompiledModel model = Compiler.compile(traced);
          Options options = checkpoints.adopt(given, backend, model).seeded();
          RunSpec spec = RunSpec.ofFit(options, traced, backend.info().defaultChains());
          return fit(backend, model, spec, checkpoints, given.observer, start);
        });
  }

  /** Samples a data set of a study that cannot share lanes. */
  public static Result alone(Backend backend, TracedModel traced, RunSpec spec) {
    long start = System.nanoTime();
    return fit(backend, Compiler.compile(traced), spec, Checkpoints.none(), Observer.NONE, start);
  }

  private static Result fit(
      Backend backend,
      CompiledModel model,
      RunSpec spec,
      Checkpoints checkpoints,
      Observer observer,
      long start) {
    int iterations = StoppingRule.of(spec).plannedLength(checkpoints.done(), checkpoints.planned());
    int length = Retention.thinned(iterations, spec.thin());
    long rows = spec.stateRows(model.source());
    backend.admit(
        spec.retention().footprint(model, spec.chains(), length, rows, spec.sampler().replicas()));
    checkpoints.begin(spec, backend, model, iterations);
    Optional<Member> member =
        checkpoints.state().isPresent()
            ? Optional.empty()
            : Optional.of(Member.of(backend, model, spec, spec.seed()));
    try (Engine engine = Engine.single(backend, model, spec, iterations)) {
      double compileSeconds = (System.nanoTime() - start) / 1e9;
      Warmed[] warmed = {Warmed.blank(model.dimension())};
      if (member.isPresent()) {
        warmed = new WarmupPhase(engine, List.of(member.get()), observer).run();
        checkpoints.noteWarmedUp(engine.chains);
      }
      List<Result> results = new ArrayList<>();
      new SamplingPhase(engine, warmed, compileSeconds, checkpoints, observer)
          .run(1, (result, group) -> results.add(result));
      return results.get(0);
    }
  }
}
