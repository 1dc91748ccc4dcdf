package dev.lockstep.engine;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.LimitWatch;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.engine.draws.Retention;
import dev.lockstep.engine.draws.Storage;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The one loop of sampling: a frozen transition, with draws and tallies kept on the backend. */
final class SamplingLoop {
  /** The number of the first iteration, which is beyond all those of warm-up. */
  private static final long FIRST = 1L << 32;

  /** Threads meet this many times in a run, to report progress. */
  private static final int BATCHES = 50;

  /** Unless time is short, a tile makes this many iterations while it is in the cache. */
  private static final int SHORTEST_BATCH = 10;

  /** A batch is never longer, so that a long run still answers an interrupt. */
  private static final int LONGEST_BATCH = 100;

  private static final long LONGEST_BATCH_NANOS = 250_000_000;

  private final Groups groups;
  private final Transition transition;
  private final Storage storage;
  private final int thin;
  private final Field tallies;
  private final Step tally;
  private int done;
  private int batch = 1;

  /**
   * Totals over all iterations of a group's kept chains.
   *
   * @param gradients these include the chains that only serve the others
   * @param acceptance the mean probability of acceptance
   * @param moves the proposals that were accepted
   * @param warnings that of the limits, and the transition's own
   */
  record Totals(
      long gradients, long divergences, double acceptance, long moves, List<String> warnings) {}

  /** Keeps the first of every {@code thin} iterations. */
  SamplingLoop(Chains chains, Transition transition, Storage storage, int thin) {
    this.transition = transition;
    this.storage = storage;
    this.thin = thin;
    groups = chains.groups();
    tallies = groups.field(3);
    Step.Writer writer = groups.writer("tally");
    Buffer logRatio = writer.reads(chains.logRatio());
    Buffer accepted = writer.reads(chains.accepted());
    Buffer totals = writer.writes(tallies);
    tally =
        writer.compile(
            code -> {
              Value ratio = code.load(logRatio, 0);
              Value sound = Hamiltonian.isSound(code, ratio);
              code.addTo(totals, 0, code.toReal(code.not(sound)));
              code.addTo(totals, 1, Acceptance.probability(code, ratio));
              code.addTo(totals, 2, code.load(accepted, 0));
            });
  }

  /** Starts afresh. */
  void begin() {
    done = 0;
    groups.clear(tallies);
    groups.limits().ifPresent(LimitWatch::reset);
    transition.resetCounts();
    storage.clear();
  }

  /** The iterations so far. */
  int done() {
    return done;
  }

  /** The draws that each chain keeps of so many iterations. */
  int draws(int iterations) {
    return Retention.thinned(iterations, thin);
  }

  /** Runs one batch toward a total of {@code end}. Where batches end has no effect on the draws. */
  void advance(int end) {
    int size = Math.max(1, Math.min(batch, Math.max(SHORTEST_BATCH, end / BATCHES)));
    long pause = (storage.nextPause() - 1) * thin + 1;
    int to = (int) Math.min(pause, done + Math.min(size, end - done));
    long start = System.nanoTime();
    int together = groups.shareLanes() || transition.couplesChains() ? 1 : size;
    for (int from = done; from < to; from += together) {
      int first = from;
      transition.prepare(FIRST + first);
      groups.run(tile -> advance(tile, first, Math.min(to - first, together) + first, to));
    }
    done = to;
    if (done == pause) {
      storage.pause(draws(done));
    }
    boolean brisk = System.nanoTime() - start < LONGEST_BATCH_NANOS;
    batch = brisk ? Math.min(LONGEST_BATCH, 2 * batch) : Math.max(1, size / 2);
  }

  private void advance(Tile tile, int from, int to, int endOfBatch) {
    for (int i = from; i < to; i++) {
      transition.advance(tile, FIRST + i);
      tally.run(tile);
      if (groups.limits().isPresent()) {
        groups.limits().get().count(tile);
      }
      boolean kept = i % thin == 0;
      if (kept || i == endOfBatch - 1) {
        transition.complete(tile, kept);
      }
      if (kept) {
        storage.keep(tile, FIRST + i, i / thin);
      }
    }
  }

  /** Reads the tallies, and gives the totals of the first {@code kept} chains of any group. */
  IntFunction<Totals> totals(int kept) {
    double[][] rows = groups.read(tallies);
    IntFunction<Transition.Counts> counts = transition.counts();
    Optional<IntFunction<Optional<String>>> limits =
        groups.limits().map(watch -> watch.warnings(kept, done));
    return group -> {
      long each = 0;
      for (int i = 0; i < done; i++) {
        each += transition.gradients(group, FIRST + i);
      }
      double[] sums = new double[3];
      for (int k = 0; k < sums.length * kept; k++) {
        sums[k / kept] += rows[group][k / kept * groups.size() + k % kept];
      }
      Transition.Counts own = counts.apply(group);
      return new Totals(
          each * groups.size() + own.gradients(),
          transition.canDiverge() ? (long) sums[0] : 0,
          sums[1] / kept / done,
          (long) sums[2],
          Stream.concat(limits.flatMap(of -> of.apply(group)).stream(), own.warnings().stream())
              .toList());
    };
  }

  /** Saves or restores the tallies, and under a given name the number of iterations. */
  void exchange(Archive archive, String name) {
    done = archive.count(name, done, 0, Integer.MAX_VALUE);
    archive.field("tally.divergences", groups, tallies.row(0));
    archive.field("tally.acceptance", groups, tallies.row(1));
    archive.field("tally.moves", groups, tallies.row(2));
    groups.limits().ifPresent(watch -> watch.exchange(archive));
  }
}
