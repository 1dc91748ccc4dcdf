package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.backend.cpu.engine.Routines;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chains in tiles, which the backend's threads take one at a time. */
final class CpuEnsemble implements Ensemble {
  private final int chains;
  private final int tiles;
  private final long seed;
  private final Data data;
  private final Engine engine;
  private final int lanes;
  private final Map<Buffer, Region> held = new HashMap<>();
  private final Workers workers;
  private final @Nullable CpuTile[] views;
  private final CpuField chainIds;
  private final Reductions reductions;
  private final Workers.Task visit = this::visit;
  private final Arena arena;
  private @Nullable Consumer<Tile> work;
  private boolean closed;

  CpuEnsemble(int chains, long seed, Data data, Engine engine, Workers workers) {
    this.chains = chains;
    this.lanes = engine.target().chains();
    this.tiles = (chains - 1) / lanes + 1;
    this.seed = seed;
    this.data = data;
    this.engine = engine;
    this.workers = workers;
    this.arena = engine.arena();
    this.views = new CpuTile[workers.count()];
    this.reductions = new Reductions(this, engine, arena, workers);
    this.chainIds = CpuField.allocate(this, arena, tiles, 1);
    write(chainIds, IntStream.range(0, chains).asDoubleStream().toArray());
  }

  @Override
  public int chains() {
    return chains;
  }

  @Override
  public Field field(int rows) {
    checkOpen();
    if (rows < 0) {
      throw new IllegalArgumentException("a field cannot have " + rows + " rows");
    }
    return CpuField.allocate(this, arena, tiles, rows);
  }

  @Override
  public Shared shared(int size) {
    checkOpen();
    return new CpuShared(this, arena.holding(new double[size]), 0, size);
  }

  @Override
  public CpuKernel kernel(Program program) {
    checkOpen();
    return new CpuKernel(this, program);
  }

  @Override
  public Integrator integrator(
      Program gradient, Program logDensityAndGradient, Operand... context) {
    checkOpen();
    Programs.requireIntegrable(gradient, logDensityAndGradient, List.of(context));
    return new CpuIntegrator(
        new CpuKernel(this, gradient, context),
        new CpuKernel(this, logDensityAndGradient, context));
  }

  @Override
  public void forEachTile(Consumer<Tile> tileWork) {
    checkOpen();
    if (work != null) {
      throw new IllegalStateException("the tiles are already being worked on");
    }
    work = tileWork;
    try {
      workers.run(tiles, visit);
    } finally {
      work = null;
    }
  }

  @Override
  public double[][] sums(Field field, int groups) {
    return groups == 1
        ? new double[][] {reductions.sums(own(field))}
        : Reductions.sums(read(field), field.rows(), groups);
  }

  @Override
  public double[][] gram(Field field, int groups) {
    // A group that could have neighbours in its tile gets the same bits without them.
    return groups == 1 && chains > Reductions.LARGEST_SMALL_GROUP
        ? new double[][] {reductions.gram(own(field))}
        : Reductions.gram(read(field), field.rows(), groups);
  }

  @Override
  public void copyChains(Field field, int[] sources) {
    CpuField own = own(field);
    if (sources.length != chains) {
      throw new IllegalArgumentException(sources.length + " sources for " + chains + " chains");
    }
    for (int source : sources) {
      Objects.checkIndex(source, chains);
    }
    double[] before = new double[chains];
    double[] after = new double[chains];
    for (int row = 0; row < own.rows(); row++) {
      readRow(own, row, before, 0);
      Arrays.setAll(after, chain -> before[sources[chain]]);
      writeRow(own, row, after, 0);
    }
  }

  @Override
  public void setChainIds(int[] ids) {
    double[] values = new double[ids.length];
    Arrays.setAll(values, chain -> ids[chain]);
    write(chainIds, values);
  }

  @Override
  public double[] read(Field field) {
    CpuField own = own(field);
    double[] values = new double[own.rows() * chains];
    if (chains == lanes) {
      own.region(0).read(own.offset(0, 0), values, 0, values.length);
      return values;
    }
    for (int row = 0; row < own.rows(); row++) {
      readRow(own, row, values, row * chains);
    }
    return values;
  }

  @Override
  public void write(Field field, double[] values) {
    CpuField own = own(field);
    if (values.length != own.rows() * chains) {
      throw new IllegalArgumentException(
          values.length + " values for " + own.rows() + " rows of " + chains + " chains");
    }
    if (chains == lanes) {
      // One full tile lies as the values do.
      own.region(0).write(own.offset(0, 0), values, 0, values.length);
      return;
    }
    for (int row = 0; row < own.rows(); row++) {
      writeRow(own, row, values, row * chains);
    }
  }

  @Override
  public void close() {
    closed = true;
    arena.close();
    Arrays.fill(views, null);
  }

  int lanes() {
    return lanes;
  }

  int tiles() {
    return tiles;
  }

  Routine compile(Program program) {
    return Routines.of(program, engine);
  }

  /** A data buffer's contents, where code can reach them. */
  synchronized Region contents(Buffer buffer) {
    return held.computeIfAbsent(buffer, unused -> arena.holding(data.get(buffer)));
  }

  Core core(int worker) {
    return view(worker).core();
  }

  CpuField chainIds() {
    return chainIds;
  }

  /** The lanes of a tile that are chains and not padding. */
  int chainsIn(int tile) {
    return Math.min(lanes, chains - tile * lanes);
  }

  CpuField own(Field field) {
    checkOpen();
    if (field instanceof CpuField own && equals(own.owner())) {
      return own;
    }
    throw new IllegalArgumentException("the field belongs to another ensemble");
  }

  CpuShared own(Shared shared) {
    if (shared instanceof CpuShared own && equals(own.owner())) {
      return own;
    }
    throw new IllegalArgumentException("the shared array belongs to another ensemble");
  }

  CpuKernel own(Kernel kernel) {
    if (kernel instanceof CpuKernel own && equals(own.owner())) {
      return own;
    }
    throw new IllegalArgumentException("the kernel belongs to another ensemble");
  }

  private void readRow(CpuField field, int row, double[] to, int at) {
    for (int tile = 0; tile < tiles; tile++) {
      field.region(tile).read(field.offset(tile, row), to, at + tile * lanes, chainsIn(tile));
    }
  }

  private void writeRow(CpuField field, int row, double[] from, int at) {
    for (int tile = 0; tile < tiles; tile++) {
      field.region(tile).write(field.offset(tile, row), from, at + tile * lanes, chainsIn(tile));
    }
  }

  private void visit(int worker, int tile) {
    Objects.requireNonNull(work).accept(view(worker).at(tile));
  }

  private CpuTile view(int worker) {
    CpuTile view = views[worker];
    if (view == null) {
      view = new CpuTile(this, engine.core(arena, seed), new Lookout(workers, worker));
      views[worker] = view;
    }
    return view;
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the ensemble is closed");
    }
  }
}
