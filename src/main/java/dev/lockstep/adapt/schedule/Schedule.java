package dev.lockstep.adapt.schedule;

import dev.lockstep.adapt.ClosingPolicy;
import dev.lockstep.adapt.PoolingPolicy;
import dev.lockstep.adapt.WarmupPolicy;
import dev.lockstep.chains.Hamiltonian;
import java.util.OptionalInt;

/** Where one group is in the tuning stage. It holds no chains: it is told how each step went. */
final class Schedule {
  /** What an iteration is for. */
  enum Phase {
    /** The metric is learnt, window by window. */
    POOLING,
    /** The step size and the length settle under the final metric. */
    SETTLING,
    /** The settled step size is tried out. */
    REHEARSING
  }

  private final PoolingPolicy pooling;
  private final ClosingPolicy closing;
  private final boolean hasLength;
  private final int chains;
  private final int slowness;
  private final int settling;
  private int done;
  private int poolingEnd;
  private int window;

  private int windowEnd;
  private int windows;

  /** Takes the stage's exact length, if the user gave one. */
  Schedule(WarmupPolicy policy, OptionalInt length, int chains, int slowness) {
    this.chains = chains;
    this.slowness = slowness;
    pooling = policy.pooling();
    closing = policy.closing();
    hasLength = length.isPresent();
    int last = (int) ((length.orElse(0) + 3L) / 4);
    settling = hasLength ? last / 2 : span(96, closing.shortest(), closing.longest());
    poolingEnd = hasLength ? length.getAsInt() - last : pooling.longest() * slowness;
    window = span(512, 5, 25);
    openWindow();
  }

  /** The iterations in which the chains make about so many moves of HMC, within bounds. */
  private int span(int moves, int shortest, int longest) {
    return Math.max(shortest, Math.min(longest, moves * slowness / chains));
  }

  private void openWindow() {

    // A remainder too short to be a window of its own joins this one.
    windowEnd = poolingEnd - done < 2L * window ? poolingEnd : done + window;
  }

  Phase phase() {
    return done < poolingEnd ? Phase.POOLING : rehearsed() < 0 ? Phase.SETTLING : Phase.REHEARSING;
  }

  /** The iterations of the rehearsal so far. It is negative before that. */
  int rehearsed() {
    return done - poolingEnd - settling;
  }

  /** The limit on a trajectory's steps, which doubles with each window but the last. */
  int mostSteps() {
    return windowEnd < poolingEnd
        ? (int) Math.min(Hamiltonian.MOST_STEPS, Math.scalb(pooling.firstSteps(), windows))
        : Hamiltonian.MOST_STEPS;
  }

  /** The iterations of this window that come after the present one. */
  int leftInWindow() {
    return windowEnd - done - 1;
  }

  /** Counts an iteration, and says whether it ended a window. */
  boolean advance() {
    return ++done == windowEnd;
  }

  /** Opens the next window, or ends pooling if the one that has ended shows all to be settled. */
  void closeWindow(boolean settled) {
    windows++;
    if (settled && !hasLength) {
      poolingEnd = done;
    }
    window += window / 2;
    openWindow();
  }

  /** Whether the rehearsal is over, given whether it has shown the transition to be safe. */
  boolean isOver(boolean trusted) {
    return rehearsed()
        >= (trusted
            ? closing.shortest()
            : span(closing.mostTransitions(), closing.shortest(), closing.longest()));
  }
}
