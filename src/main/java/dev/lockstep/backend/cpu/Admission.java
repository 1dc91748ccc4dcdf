package dev.lockstep.backend.cpu;

import static dev.lockstep.backend.Footprint.size;

import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.cpu.draws.CpuDraws;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Routines;
import dev.lockstep.backend.cpu.jvm.HeapArena;
import dev.lockstep.error.limit.Heap;

/** Refuses a run that would exhaust the heap, before it starts. Sizes are doubles, for range. */
final class Admission {
  private static final double MEGABYTE = 1 << 20;

  private Admission() {}

  static void check(Footprint run, Engine engine, int threads) {
    run.requireColumnsFit();
    double column = (double) run.chains() * run.draws();
    double draws = run.columns() * arrayBytes(column);
    // Room for one column and its table of scores: more are summarised at once only if they fit.
    double working = CpuDraws.workingColumns(run.chains(), run.draws(), !run.held().isEmpty());
    double diagnostics = (1.0 + working) * arrayBytes(column);
    int added = run.draws();
    double gaps = 0;
    for (int stretch : run.held()) {
      added -= stretch;
      gaps += run.columns() * uncountedBytes((double) run.chains() * stretch);
    }
    double more = run.columns() * arrayBytes((double) run.chains() * added);
    double needed = more + gaps + diagnostics + samplingBytes(run, engine, threads);
    double spare = Heap.spare(needed);
    if (needed > spare) {
      long megabytes = (long) Math.ceil(1.1 * Heap.grownBy(needed - spare) / MEGABYTE);
      throw run.refusal(
          size(needed)
              + " of memory ("
              + size(draws)
              + " for the draws), and the Java heap has "
              + size(spare),
          "run fewer chains, keep fewer draws, or start Java with -Xmx" + megabytes + "m");
    }
  }

  private static double samplingBytes(Footprint run, Engine engine, int threads) {
    double tiles = Math.ceil((double) run.chains() / engine.target().chains());
    int workspace =
        run.programs().stream()
            .mapToInt(program -> Routines.of(program, engine).rows())
            .max()
            .orElse(0);
    double rows = tiles * run.stateRows() + Math.min(threads, tiles) * workspace;
    // These may lie outside the heap, whose limit still stands for what the user can spare.
    // Twice over, for host copies of the state, and for a workspace that replaces a smaller one.
    return 2.0 * rows * engine.target().chains() * Double.BYTES + HeapArena.SLAB_BYTES;
  }

  /** The JVM counts as free the end of a region that is too short for one more small array. */
  private static double uncountedBytes(double doubles) {
    double bytes = doubles * Double.BYTES;
    return bytes > HeapArena.SLAB_BYTES / 2.0 ? 0 : arrayBytes(doubles) - bytes;
  }

  /** G1 gives a large array whole regions, and lets no small one straddle two. */
  private static double arrayBytes(double doubles) {
    double bytes = 16 + doubles * Double.BYTES;
    double region = HeapArena.SLAB_BYTES;
    return bytes > region / 2
        ? Math.ceil(bytes / region) * region
        : region / Math.floor(region / bytes);
  }
}
