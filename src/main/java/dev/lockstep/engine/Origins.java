package dev.lockstep.engine;

import dev.lockstep.backend.Backend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Prior;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.StartOption;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.optimize.ModeSearch;
import dev.lockstep.start.GivenValues;
import dev.lockstep.start.LaplaceDraws;
import dev.lockstep.start.Origin;
import dev.lockstep.start.PriorDraws;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Carries out a {@link StartOption}. */
final class Origins {
  /** A run on the prior that gives 640 nearly independent draws. */
  private static final Options PRIOR_RUN =
      new Options()
          .with(
              run -> {
                run.chains = OptionalInt.of(64);
                run.draws = OptionalInt.of(200);
                run.thin = OptionalInt.of(20);
              });

  private Origins() {}

  /** The source of the starts, unless they are random. It may use the backend to prepare. */
  static Optional<Origin> of(
      StartOption start, Backend backend, CompiledModel model, int chains, long seed) {
    return switch (start.kind()) {
      case RANDOM -> Optional.empty();
      case GIVEN -> Optional.of(new GivenValues(model.source(), start.values(), chains));
      case PRIOR -> Optional.of(prior(backend, model.source(), seed));
      case LAPLACE -> Optional.of(new LaplaceDraws(ModeSearch.find(backend, model, seed), seed));
    };
  }

  private static Origin prior(Backend backend, TracedModel model, long seed) {
    // Another seed, or the run itself would meet the same random numbers again.
    Options options = PRIOR_RUN.with(run -> run.seed = OptionalLong.of(~seed));
    Result run = Run.on(backend, () -> Prior.of(model), options);
    try (Posterior draws = run.posterior().orElseThrow()) {
      // A cancelled run returns the draws that it has, which are no sample of the prior.
      Cancellation.check();
      double[][] columns =
          model.columns().stream()
              .limit(model.annotations().parameterColumns())
              .map(
                  name ->
                      Arrays.stream(draws.draws(name)).flatMapToDouble(Arrays::stream).toArray())
              .toArray(double[][]::new);
      return new PriorDraws(model, columns, run.escaped(), seed);
    }
  }
}
