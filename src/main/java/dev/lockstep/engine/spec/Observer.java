package dev.lockstep.engine.spec;

import java.util.OptionalInt;

/** Hears how far a run has come. */
public interface Observer {
  Observer NONE = (device, phase, done, total) -> {};

  /** The phases of a run, under the names that the public API gives them. */
  enum Phase {
    COMPILING,
    WARMUP,
    SAMPLING,
    DIAGNOSTICS
  }

  void report(String device, Phase phase, int done, OptionalInt total);
}
