package dev.lockstep.backend.cpu.draws;

import dev.lockstep.backend.Pool;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** One thread's working memory. Column-sized arrays are reused, since fresh ones cost a pass. */
final class Workspace {
  /** A study summarises thousands of small fits, whose memory then stays in the cache. */
  private static final int LARGEST_SPARE = 1 << 13;

  private static final Queue<Workspace> SPARES = new ConcurrentLinkedQueue<>();

  final Pool<double[]> reals;
  final Pool<int[]> places;
  final RadixSort sorter = new RadixSort();
  final FftLaggedProducts spectrum = new FftLaggedProducts();
  final double[] scores;
  private final int size;
  private @Nullable ChainSums chainSums;
  private double @Nullable [] column;

  private Workspace(int size, double[] scores) {
    this.reals = new Pool<>(() -> new double[size]);
    this.places = new Pool<>(() -> new int[size]);
    this.scores = scores;
    this.size = size;
  }

  /** One that an earlier summary has given back, if it suits, and else a new one. */
  static Workspace borrow(int size, double[] scores) {
    // One without scores serves a single question, and must not displace a summary's.
    Workspace spare = scores.length == 0 ? null : SPARES.poll();
    return spare != null && spare.size == size && spare.scores == scores
        ? spare
        : new Workspace(size, scores);
  }

  /** Follows {@link #releaseAll}. */
  void giveBack() {
    if (size <= LARGEST_SPARE && scores.length > 0) {
      SPARES.add(this);
    }
  }

  /** Room for the column under study. It is outside the pool, so no release can lend it out. */
  double[] column() {
    if (column == null) {
      column = new double[size];
    }
    return column;
  }

  ChainSums chainSums(int chains) {
    if (chainSums == null || chainSums.chains() != chains) {
      chainSums = new ChainSums(chains);
    }
    return chainSums;
  }

  void releaseAll() {
    reals.releaseAll();
    places.releaseAll();
  }
}
