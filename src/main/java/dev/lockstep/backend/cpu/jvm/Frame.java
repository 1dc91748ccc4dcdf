package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.engine.Routine;
import java.util.function.IntFunction;

/** One thread's operands and working memory. Generated code reads the fields directly. */
final class Frame implements Core {
  /** Unused elements at both ends of a small array keep other threads off its cache lines. */
  static final int MARGIN = 16;

  final RowRoutines routines;
  final MatrixProduct product;
  final RandomStream stream;
  private final IntFunction<Region> allocator;

  /** The further classes of a program that is too long for one. */
  Entry[] parts = new Entry[0];

  /** The array of each argument, then of each data buffer. */
  double[][] arrays = new double[0][];

  /** After the margin, where each operand starts in its array; then uniform integers. */
  int[] integers = new int[0];

  /** Uniform reals. */
  double[] reals = new double[0];

  /** Varying values and buffers, as rows from {@link #workStart} on. */
  double[] work = new double[0];

  int workStart;
  private int workRows;

  /** 1 if the exit that ran last ends its loop, and otherwise 0. */
  int leaves;

  private int chains;

  Frame(CpuTarget target, Arena arena, long seed) {
    routines = RowRoutines.of(target);
    product = new MatrixProduct(target);
    allocator = rows -> arena.allocate((long) rows * target.chains());
    stream =
        new RandomStream(routines, allocator.apply(RowRoutines.RANDOM_ROWS), target.chains(), seed);
  }

  @Override
  public void setChains(int count) {
    chains = count;
  }

  void leaveIf(int condition) {
    leaves = condition;
  }

  void leaveIfAll(double[] conditions, int at) {
    int lane = 0;
    while (lane < chains && conditions[at + lane] != 0) {
      lane++;
    }
    leaves = lane == chains ? 1 : 0;
  }

  @Override
  public void reserve(Routine compiled) {
    JvmRoutine routine = (JvmRoutine) compiled;
    if (arrays.length < routine.operands()) {
      arrays = new double[routine.operands()][];
    }
    if (integers.length < routine.integers() + MARGIN) {
      integers = new int[routine.integers() + MARGIN];
    }
    if (reals.length < routine.reals() + MARGIN) {
      reals = new double[routine.reals() + MARGIN];
    }
    if (workRows < routine.rows()) {
      Region region = allocator.apply(routine.rows());
      work = region.values().array();
      workStart = region.start();
      workRows = routine.rows();
    }
  }

  @Override
  public void bind(int operand, Region region, int offset) {
    double[] array = region.values().array();
    // Most fields share an array, and storing a reference costs a barrier.
    if (arrays[operand] != array) {
      arrays[operand] = array;
    }
    integers[MARGIN + operand] = region.start() + offset;
  }

  @Override
  public void run(Routine routine) {
    ((JvmRoutine) routine).run(this);
  }

  @Override
  public void selectStream(Region ids, int offset, Purpose purpose, long iteration) {
    stream.select(ids.values().array(), ids.start() + offset, purpose, iteration);
  }

  @Override
  public void fill(Region out, int offset, int rows, boolean normal) {
    stream.fill(out.values().array(), out.start() + offset, rows, normal);
  }
}
