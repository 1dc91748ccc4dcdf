package dev.lockstep.sampler;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.stream.LongStream;

/** The sampling phase: a frozen transition, with draws and tallies kept on the backend. */
public final class Sampling {
  /** The checkpoint's entry for the iterations so far. */
  public static final String DONE = "iterations";

  /** Threads meet this many times in a run, to report progress. */
  private static final int BATCHES = 50;

  /** Unless time is short, a tile makes this many iterations while it is in the cache. */
  private static final int SHORTEST_BATCH = 10;

  /** A batch is never longer, so that a long run still answers an interrupt. */
  private static final int LONGEST_BATCH = 100;

  private static final long LONGEST_BATCH_NANOS = 250_000_000;

  private final Chains chains;
  private final Sink sink;
  private final int thin;
  private final Field tallies;
  private final Step tally;
  private int done;
  private int batch = 1;

  /** Where the draws go. */
  public interface Sink {
    void keep(Tile tile, long iteration, int draw);

    /** The number of draws after which all tiles are to stop for {@link #pause}. */
    long nextPause();

    void pause();
  }

  /**
   * Totals over all iterations of the chains that are kept.
   *
   * @param gradients these include the chains that only serve the others
   * @param acceptance the mean probability of acceptance
   * @param moves the proposals that were accepted
   */
  public record Totals(long gradients, long divergences, double acceptance, long moves) {}

  /** Keeps the first of every {@code thin} iterations. */
  public Sampling(Chains chains, Sink sink, int thin) {
    this.chains = chains;
    this.sink = sink;
    this.thin = thin;
    tallies = chains.ensemble().field(3);
    Step.Writer writer = Step.writer(chains.ensemble(), "tally");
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

  /** The draws that so many iterations give, if the first of every {@code thin} is kept. */
  public static int thinned(int iterations, int thin) {
    return iterations == 0 ? 0 : (iterations - 1) / thin + 1;
  }

  /** The iterations so far. */
  public int done() {
    return done;
  }

  /** The draws of each chain so far. */
  public int draws() {
    return draws(done);
  }

  public int draws(int iterations) {
    return thinned(iterations, thin);
  }

  /**
   * Runs one batch of transitions toward a total of {@code end}. They are numbered from {@code
   * first}. Where batches end has no effect on the draws.
   */
  public void advance(Transition transition, long first, int end) {
    int size =
        transition.meets()
            ? 1
            : Math.max(1, Math.min(batch, Math.max(SHORTEST_BATCH, end / BATCHES)));
    long pause = (sink.nextPause() - 1) * thin + 1;
    int from = done;
    int to = (int) Math.min(pause, from + Math.min(size, end - from));
    long start = System.nanoTime();
    transition.meet(first + from);
    chains
        .ensemble()
        .forEachTile(
            tile -> {
              for (int i = from; i < to; i++) {
                transition.advance(tile, first + i);
                tally.run(tile);
                boolean kept = i % thin == 0;
                if (kept || i == to - 1) {
                  transition.complete(tile, kept);
                }
                if (kept) {
                  sink.keep(tile, first + i, i / thin);
                }
              }
            });
    done = to;
    if (done == pause) {
      sink.pause();
    }
    boolean brisk = System.nanoTime() - start < LONGEST_BATCH_NANOS;
    batch = brisk ? Math.min(LONGEST_BATCH, 2 * batch) : Math.max(1, size / 2);
  }

  /** The totals of the first {@code kept} chains so far. */
  public Totals totals(Transition transition, long first, int kept) {
    long each = LongStream.range(first, first + done).map(transition::gradients).sum();
    return new Totals(
        each * chains.count() + transition.countedGradients(),
        transition.canDiverge() ? (long) total(0, kept) : 0,
        total(1, kept) / kept / done,
        (long) total(2, kept));
  }

  /** Saves or restores the number of iterations and the tallies. */
  public void exchange(Archive archive) {
    done = archive.count(DONE, done, 0, Integer.MAX_VALUE);
    archive.field("tally.divergences", chains.ensemble(), tallies.row(0));
    archive.field("tally.acceptance", chains.ensemble(), tallies.row(1));
    archive.field("tally.moves", chains.ensemble(), tallies.row(2));
  }

  private double total(int row, int kept) {
    return Arrays.stream(chains.ensemble().read(tallies.row(row)), 0, kept).sum();
  }
}
