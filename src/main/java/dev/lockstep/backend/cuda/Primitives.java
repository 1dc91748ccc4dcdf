package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.backend.cuda.driver.DeviceFunction;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import dev.lockstep.backend.cuda.driver.DeviceModule;
import dev.lockstep.backend.cuda.driver.Grid;
import dev.lockstep.backend.cuda.source.Block;
import dev.lockstep.backend.cuda.source.Tuning;
import java.util.Arrays;
import java.util.Objects;

/** Launches the kernels of kernels/primitives.cu for one ensemble. */
final class Primitives {
  static final String FILE = "primitives.cu";

  // As in kernels/reductions.cu.
  private static final int SUM_THREADS = 128;
  private static final int GRAM_SIDE = 16;

  private static final int MOST_ROWS_IN_BLOCK = 8;

  private final ChainMemory memory;
  private final Tuning tuning;
  private final long seed;
  private final long stride;
  private final DeviceFunction randomise;
  private final DeviceFunction advance;
  private final DeviceFunction gather;
  private final DeviceFunction countNonZero;
  private final DeviceFunction sums;
  private final DeviceFunction gram;
  private final DeviceFunction energy;

  Primitives(DeviceModule module, ChainMemory memory, Tuning tuning, long seed) {
    this.memory = memory;
    this.tuning = tuning;
    this.seed = seed;
    stride = memory.stride();
    randomise = module.function("randomise");
    advance = module.function("advance");
    gather = module.function("gather");
    countNonZero = module.function("countNonZero");
    sums = module.function("sums");
    gram = module.function("gram");
    energy = module.function("energy");
  }

  long seed() {
    return seed;
  }

  void randomise(Field out, Purpose purpose, long iteration, boolean normal) {
    int rows = out.rows();
    randomise.launch(
        over(groups(rows, 2)),
        memory.of(out),
        rows,
        stride,
        seed,
        memory.ids(),
        purpose.word(),
        iteration,
        normal ? 1 : 0);
  }

  boolean needsBlas(Metric metric, int dimension) {
    return metric.rank() > 0 || (metric.dense() && tuning.isLarge(dimension, dimension));
  }

  /** Sets {@code to = from + scale * stepSize * L direction}, or the same with L'. */
  void advance(
      Field from,
      double scale,
      Field stepSize,
      Metric metric,
      boolean transposed,
      Field direction,
      Field to) {
    int rows = to.rows();
    DeviceMemory factor = memory.of(metric.factor(), Factor.size(metric, rows));
    DeviceMemory vectors = memory.of(direction, rows);
    Factor kind = Factor.of(metric, transposed);
    if (!needsBlas(metric, rows)) {
      advance(from, scale, stepSize, kind, factor, vectors, to);
      return;
    }
    DeviceMemory scratch = memory.scratchRows((long) rows + metric.rank());
    DeviceMemory products = scratch.doubles(0, rows * stride);
    if (metric.dense()) {
      memory.multiply(factor, transposed, vectors, products, false);
      advance(from, scale, stepSize, Factor.IDENTITY, factor, products, to);
      return;
    }
    long size = (long) metric.rank() * rows;
    DeviceMemory left = factor.doubles(rows, size);
    DeviceMemory right = factor.doubles(rows + size, size);
    DeviceMemory along = scratch.doubles(rows * stride, metric.rank() * stride);
    memory.multiply(transposed ? left : right, false, vectors, along, false);
    memory.multiply(transposed ? right : left, true, along, products, false);
    advance(from, scale, stepSize, kind, factor, vectors, to);
    advance(to, scale, stepSize, Factor.IDENTITY, factor, products, to);
  }

  private void advance(
      Field from,
      double scale,
      Field stepSize,
      Factor kind,
      DeviceMemory factor,
      DeviceMemory vectors,
      Field to) {
    int rows = to.rows();
    advance.launch(
        over(rows),
        memory.of(from, rows),
        vectors,
        memory.of(stepSize, 1),
        scale,
        kind.code,
        factor,
        rows,
        stride,
        memory.of(to));
  }

  /** Notes the kinetic energy before a trajectory, or after it works out the log ratio. */
  void energy(Trajectory path, boolean closes) {
    energy.launch(
        memory.grid(Block.TEAM),
        memory.of(path.momentum()),
        path.momentum().rows(),
        stride,
        closes ? 1 : 0,
        memory.of(path.start().logDensity(), 1),
        memory.of(path.end().logDensity(), 1),
        memory.of(path.logRatio(), 1));
  }

  void copyChains(Field field, int[] sources) {
    if (sources.length != memory.chains()) {
      throw new IllegalArgumentException("each chain needs one source");
    }
    Arrays.stream(sources).forEach(source -> Objects.checkIndex(source, sources.length));
    int rows = field.rows();
    DeviceMemory scratch = memory.scratchRows(rows + 1L);
    DeviceMemory copy = scratch.doubles(0, rows * stride);
    DeviceMemory table = scratch.doubles(rows * stride, stride);
    table.write(Arrays.copyOf(sources, memory.stride()));
    copy.copyFrom(memory.of(field));
    gather.launch(over(rows), copy, table, rows, stride, memory.of(field));
  }

  boolean any(Field row) {
    DeviceMemory values = memory.of(row, 1);
    DeviceMemory count = memory.scratch(1);
    countNonZero.launch(Grid.of(1, SUM_THREADS), values, memory.chains(), count);
    return count.readDoubles()[0] != 0;
  }

  double[][] sums(Field field, int groups) {
    int rows = field.rows();
    DeviceMemory totals = memory.scratch(Math.multiplyExact(rows, groups));
    sums.launch(
        Grid.of(rows * groups, SUM_THREADS),
        memory.of(field),
        rows,
        memory.chains() / groups,
        stride,
        totals);
    return byGroup(totals, groups);
  }

  double[][] gram(Field field, int groups) {
    int rows = field.rows();
    int blocks = groups(rows, GRAM_SIDE);
    DeviceMemory products = memory.scratch(Math.multiplyExact(rows, rows * groups));
    gram.launch(
        new Grid(blocks * groups, blocks, GRAM_SIDE, GRAM_SIDE),
        memory.of(field),
        rows,
        memory.chains() / groups,
        stride,
        products);
    return byGroup(products, groups);
  }

  private static double[][] byGroup(DeviceMemory results, int groups) {
    double[] all = results.readDoubles();
    int size = all.length / groups;
    double[][] parts = new double[groups][];
    Arrays.setAll(parts, group -> Arrays.copyOfRange(all, group * size, (group + 1) * size));
    return parts;
  }

  /** A thread for each chain in each of so many rows, as far as a grid's height allows. */
  private Grid over(int rows) {
    int width = Block.SOLO.chains();
    int height = Math.max(1, Math.min(rows, MOST_ROWS_IN_BLOCK));
    return new Grid(memory.stride() / width, 1, width, height).times(groups(rows, height));
  }

  private static int groups(int items, int size) {
    return -Math.floorDiv(-items, size);
  }
}
