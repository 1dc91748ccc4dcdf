package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Footprint;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.engine.Result;
import dev.lockstep.engine.draws.LabelPermutation;
import dev.lockstep.error.InputException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A finished run. Its draws stay on the device that made them until it is closed. */
public final class Fit implements AutoCloseable {
  private final Backend backend;
  private final @Nullable Posterior posterior;
  private final Summary summary;
  private final List<Posterior> relabelled = new ArrayList<>();
  private final Metric metric;
  private boolean closed;

  Fit(Backend backend, Result result) {
    this.backend = backend;
    posterior = result.posterior().orElse(null);
    summary = result.summary();
    metric = Metric.of(result.metric());
  }

  /** The statistics of each variable, and the warnings. It stays valid after closing. */
  public Summary summary() {
    return summary;
  }

  /**
   * The draws, and the diagnostics that are computed on demand. They close with the fit.
   *
   * @throws InputException if the run was {@linkplain Settings#streaming streaming}
   */
  public Posterior posterior() {
    if (posterior == null) {
      throw new InputException("a streaming run keeps no draws");
    }
    return posterior;
  }

  /** The metric that sampling used, for {@link Settings#metric} in a later run. */
  public Metric metric() {
    return metric;
  }

  /**
   * Undoes label switching in a copy of the draws of a mixture, and judges them afresh. The
   * sampler's own warnings carry over. The copy closes with the fit, if not before.
   *
   * @throws InputException if a variable is missing, or does not match the components
   * @throws IllegalStateException if the fit is closed
   */
  public synchronized Posterior relabel(Relabelling relabelling) {
    Sample sample = Posteriors.sample(posterior());
    Draws old = sample.values().draws();
    LabelPermutation labels =
        new LabelPermutation(relabelling.rule(), sample.values().names(), old::read);
    backend.admit(new Footprint(old.chains(), 0, List.of(), old.columns(), old.length()));
    Draws fresh = backend.draws(old.columns(), old.chains(), old.length());
    for (int i = 0; i < old.columns(); i++) {
      fresh.write(i, labels.column(i));
    }
    Posterior copy = Posteriors.of(sample.withValues(fresh), fresh::close);
    relabelled.add(copy);
    return copy;
  }

  /** Frees the draws and the device. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (backend;
          posterior) {
        relabelled.forEach(Posterior::close);
      }
    }
  }
}
