package dev.lockstep;

import dev.lockstep.error.limit.Cancellation;
import java.util.OptionalInt;

/** The caller's side of a run: it hears of progress. */
record Observer(String backend, Settings settings) {
  void report(Progress.Phase phase, int done, OptionalInt total) {
    settings.progress.accept(new Progress(backend, phase, done, total));
  }

  /** Reports on a phase that has nothing to keep, and so just ends if it is cancelled. */
  void reportOrStop(Progress.Phase phase, int done, OptionalInt total) {
    Cancellation.check();
    report(phase, done, total);
  }
}
