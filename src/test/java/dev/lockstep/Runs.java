package dev.lockstep;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Backend;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.engine.Run;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.limit.Closing;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.optimize.Mode;
import java.util.Optional;
import java.util.OptionalInt;

/** The ways into the engine for tests that choose the backend themselves. */
public final class Runs {
  private Runs() {}

  /** Samples on a backend, which passes to the fit, or is closed if there is none. */
  static Fit on(Backend backend, Model model, Settings settings) {
    return Closing.onFailure(
        backend::close,
        () -> new Fit(backend, Run.on(backend, () -> Models.traced(model), settings.options)));
  }

  public static RunSpec spec(Settings settings, CompiledModel model) {
    return RunSpec.ofFit(settings.options.seeded(), model.source(), 128);
  }

  /** Takes chains that have their starts through a warm-up, and gives its step size. */
  public static double warmUp(Chains chains, Scheme scheme, RunSpec spec, Optional<Mode> mode) {
    int length = spec.warmup().orElseThrow();
    Optional<Factor> metric = spec.request().metric().fixed(chains.dimension());
    int done = 0;
    scheme.approach().begin(group -> new Stage.Given(OptionalInt.of(length / 2), metric, mode));
    while (done < length / 2 && !scheme.approach().isOver(0)) {
      scheme.approach().iterate(done++);
    }
    scheme.approach().end();
    Stage.Given rest = new Stage.Given(OptionalInt.of(length - done), metric, mode);
    scheme.tuning().begin(group -> rest);
    while (done < length) {
      scheme.tuning().iterate(done++);
    }
    return scheme.tuning().end().apply(0).stepSize();
  }
}
