package dev.lockstep.diagnostics;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Row;
import dev.lockstep.diagnostics.engine.Sample;

/** Makes the package-private calls that {@link Posteriors} offers to other packages. */
final class PosteriorAccessor implements Posteriors.Accessor {
  @Override
  public Posterior of(Sample sample, Runnable release) {
    return Posterior.of(sample, release);
  }

  @Override
  public Posterior load(ForeignDraws draws, Backend backend) {
    return draws.load(backend);
  }

  @Override
  public Sample sample(Posterior posterior) {
    return posterior.sample();
  }

  @Override
  public Row row(Summary summary, VariableSummary variable) {
    return summary.row(variable);
  }
}
