package dev.lockstep.engine.draws;

import dev.lockstep.backend.Footprint;
import dev.lockstep.compiler.CompiledModel;
import java.util.BitSet;

/**
 * What is to be kept of a run's draws.
 *
 * @param streaming whether that is only running totals
 * @param warmupLength the draws to keep of each chain's warm-up
 */
public record Retention(KeptColumns columns, boolean streaming, int warmupLength) {
  /** The draws that so many iterations give, if the first of every {@code thin} is kept. */
  public static int thinned(int iterations, int thin) {
    return iterations == 0 ? 0 : (iterations - 1) / thin + 1;
  }

  /** What a run takes whose sampler has {@code stateRows} for each of {@code replicas} lanes. */
  public Footprint footprint(
      CompiledModel model, int chains, int length, long stateRows, int replicas) {
    long rows = stateRows + Accumulators.rows(totalled().cardinality(), chains);
    int kept = columns.kept().cardinality();
    rows += kept < model.source().columns().size() ? kept : 0;
    int draws = (int) Math.min(Integer.MAX_VALUE, (long) length + warmupLength);
    return streaming
        ? new Footprint(chains, rows * replicas, model.programs(), 0, 1)
        : new Footprint(
            chains, rows * replicas, model.programs(), kept + Recorder.MOST_STATISTICS, draws);
  }

  /** The columns of which there are running totals. */
  BitSet totalled() {
    return streaming ? columns.needed() : columns.watched();
  }
}
