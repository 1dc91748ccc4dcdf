package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.cpu.draws.CpuDraws;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.jvm.JvmEngine;
import dev.lockstep.backend.cpu.x86.X86Engine;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.error.InputException;
import java.util.function.IntFunction;

/** Runs chains in the lanes of the CPU's vectors, a tile of them to a thread. */
public final class CpuBackend implements Backend {
  private static final int DEFAULT_CHAINS = 128;

  /** Enough independent vectors to hide the latency of arithmetic. */
  private static final int MOST_VECTORS = 4;

  /**
   * Warming one vector operation up takes about as long as this many runs of its scalar form. By
   * waiting that long, a method never takes much over twice what the better choice would have.
   */
  private static final int PATIENCE = 1 << 24;

  private final int width;
  private final IntFunction<Engine> engines;
  private final Workers workers;
  private final Info info;

  /**
   * Uses the fastest engine and widest vectors that the JVM allows, and up to {@code threads}
   * threads.
   */
  public CpuBackend(int threads) {
    this(
        threads,
        Hardware.machineWidth() > 0
            ? inMachineCode(Hardware.machineWidth())
            : inBytecode(Hardware.bytecodeWidth(), PATIENCE));
  }

  /** Takes the engine for each number of vectors in a tile. */
  CpuBackend(int threads, IntFunction<Engine> engines) {
    if (threads < 1) {
      throw new InputException("threads must be at least 1, not " + threads);
    }
    this.width = engines.apply(1).target().width();
    this.engines = engines;
    this.workers = new Workers(threads);
    this.info = new Info("cpu", description(), width, DEFAULT_CHAINS);
  }

  /** The backend in scalar bytecode. It gives the same bits, more slowly. */
  public static CpuBackend scalar(int threads) {
    return new CpuBackend(threads, inBytecode(1, 0));
  }

  /** The backend on the Vector API from the first call on, so that short tests reach that code. */
  public static CpuBackend vectorApi(int threads) {
    return new CpuBackend(threads, inBytecode(Hardware.bytecodeWidth(), 0));
  }

  static IntFunction<Engine> inMachineCode(int width) {
    return vectors -> new X86Engine(new CpuTarget(width, vectors, true, 0));
  }

  static IntFunction<Engine> inBytecode(int width, int patience) {
    return vectors ->
        new JvmEngine(new CpuTarget(width, vectors, Hardware.FUSED_MULTIPLY_ADD, patience));
  }

  @Override
  public Info info() {
    return info;
  }

  private String description() {
    String vectors = width == 1 ? "no vector instructions" : width * Double.SIZE + "-bit vectors";
    return workers.count()
        + (workers.count() == 1 ? " thread, " : " threads, ")
        + vectors
        + (engines.apply(1) instanceof X86Engine ? "" : ", as bytecode");
  }

  @Override
  public void admit(Footprint footprint) {
    Admission.check(footprint, engine(footprint.chains()), workers.count());
  }

  @Override
  public Ensemble ensemble(int chains, long seed, Data data) {
    if (chains < 1) {
      throw new IllegalArgumentException("an ensemble cannot have " + chains + " chains");
    }
    return new CpuEnsemble(chains, seed, data, engine(chains), workers);
  }

  @Override
  public Draws draws(int columns, int chains, int length) {
    return new CpuDraws(
        columns,
        chains,
        length,
        (count, turn) -> workers.run(count, (worker, i) -> turn.accept(i)));
  }

  @Override
  public Draws resize(Draws draws, int length) {
    ((CpuDraws) draws).resize(length);
    return draws;
  }

  @Override
  public void close() {
    workers.close();
  }

  /** Narrows the tiles while that still leaves no thread more than one. Results do not change. */
  private Engine engine(int chains) {
    int vectors = MOST_VECTORS;
    while (vectors > 1 && chains <= (long) workers.count() * width * (vectors / 2)) {
      vectors /= 2;
    }
    return engines.apply(vectors);
  }
}
