package dev.lockstep.engine;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.backend.Backend;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.optimize.Mode;
import dev.lockstep.start.Origin;
import java.util.ArrayList;
import java.util.Optional;

/**
 * The posterior that one group is to sample, with what was found out about it beforehand.
 *
 * @param origin the source of its starts, unless they are random
 * @param mode present if the sampler or the metric needs it
 */
public record Member(CompiledModel model, long seed, Optional<Origin> origin, Optional<Mode> mode) {
  /** It may use the backend, for a search for the mode or a run on the prior. */
  public static Member of(Backend backend, CompiledModel model, RunSpec spec, long seed) {
    Optional<Mode> mode = Optional.empty();
    if (spec.sampler().needsMode() || spec.request().metric().form() == MetricOption.Form.LAPLACE) {
      // The run gives the warnings about its starts itself.
      mode = Optional.of(Approximation.mode(backend, model, spec.start(), seed, new ArrayList<>()));
    }
    return new Member(
        model, seed, Origins.of(spec.start(), backend, model, spec.chains(), seed), mode);
  }

  /** The metric to use as it is, unless warm-up is to learn one. */
  Optional<Factor> fixedMetric(MetricOption option) {
    return option.form() == MetricOption.Form.LAPLACE
        ? mode.map(MetricOption::laplace)
        : option.fixed(model.dimension());
  }
}
