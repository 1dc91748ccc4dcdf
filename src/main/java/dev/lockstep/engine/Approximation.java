package dev.lockstep.engine;

import dev.lockstep.backend.Backend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.StartOption;
import dev.lockstep.laplace.Laplace;
import dev.lockstep.laplace.access.Approximations;
import dev.lockstep.optimize.Mode;
import dev.lockstep.optimize.ModeSearch;
import dev.lockstep.start.Origin;
import dev.lockstep.start.Starts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One Laplace approximation, from compiling to the summary. */
public final class Approximation {
  private Approximation() {}

  public static Laplace on(Backend backend, TracedModel source, Options options) {
    CompiledModel model = Compiler.compile(source);
    long seed = options.seeded().seed.orElseThrow();
    List<String> warnings = new ArrayList<>();
    Mode mode = mode(backend, model, options.start, seed, warnings);
    return Approximations.at(mode, backend, model, seed, warnings);
  }

  /** Searches for the mode from the user's starts, and adds their warnings to a list. */
  static Mode mode(
      Backend backend, CompiledModel model, StartOption start, long seed, List<String> warnings) {
    ModeSearch.requireSuitable(model);
    int count = Math.max(ModeSearch.STARTS, start.values().size());
    Optional<Origin> origin = Origins.of(start, backend, model, count, seed);
    origin.ifPresent(source -> warnings.addAll(source.warnings()));
    List<double[]> starts =
        origin.isEmpty() ? List.of() : Starts.positions(backend, model, origin.get(), count, seed);
    return ModeSearch.find(backend, model, seed, starts);
  }
}
