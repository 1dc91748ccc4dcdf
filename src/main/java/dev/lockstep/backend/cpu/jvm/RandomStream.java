package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.lanes.RandomLanes;

/** One thread's source of the uniforms that {@link Purpose} defines, for a tile at a time. */
final class RandomStream {
  private static final int NONE = -1;

  private final RowRoutines routines;
  private final double[] scratch;
  private final int scratchAt;
  private final int lanes;
  private final long seedLow;
  private final long seedHigh;
  private double[] chainIds = new double[0];
  private int chainIdsAt;
  private long purpose;
  private long iterationLow;
  private long iterationHigh;

  /** The first of the two blocks whose uniforms are in the scratch rows. */
  private int held = NONE;

  /** Makes a stream that works in {@link RowRoutines#RANDOM_ROWS} rows of so many lanes. */
  RandomStream(RowRoutines routines, Region scratch, int lanes, long seed) {
    this.routines = routines;
    this.scratch = scratch.values().array();
    this.scratchAt = scratch.start();
    this.lanes = lanes;
    this.seedLow = RandomLanes.twice((int) seed);
    this.seedHigh = RandomLanes.twice((int) (seed >>> 32));
  }

  /** Turns to a stream of the chains whose numbers are in a row. */
  void select(double[] ids, int at, Purpose use, long iteration) {
    held = NONE;
    chainIds = ids;
    chainIdsAt = at;
    purpose = RandomLanes.twice(use.word());
    iterationLow = RandomLanes.twice((int) iteration);
    iterationHigh = RandomLanes.twice((int) (iteration >>> 32));
  }

  /** Leaves the uniforms of a block and of the next in the scratch rows. */
  private void generate(int block) {
    System.arraycopy(chainIds, chainIdsAt, scratch, scratchAt, lanes);
    long blocks = RandomLanes.words(block + 1, block);
    routines.uniforms(
        scratch, scratchAt, blocks, iterationLow, iterationHigh, seedLow, seedHigh, purpose);
  }

  void fill(double[] to, int toAt, int rows, boolean normal) {
    held = NONE;
    for (int row = 0; row < rows; row += RowRoutines.RANDOM_ROWS) {
      int count = Math.min(RowRoutines.RANDOM_ROWS, rows - row);
      generate(row / 2);
      for (int pair = 0; normal && pair < count; pair += 2) {
        routines.normals(scratch, scratchAt + pair * lanes);
      }
      System.arraycopy(scratch, scratchAt, to, toAt + row * lanes, count * lanes);
    }
  }

  /** Fills a row with the draw of a given number. */
  void draw(int number, double[] to, int toAt) {
    int row = number & (RowRoutines.RANDOM_ROWS - 1);
    int block = (number - row) >>> 1;
    if (block != held) {
      generate(block);
      held = block;
    }
    System.arraycopy(scratch, scratchAt + row * lanes, to, toAt, lanes);
  }

  /** The same, where each chain has a number of its own. */
  void drawEach(double[] numbers, int numbersAt, double[] to, int toAt) {
    held = NONE;
    System.arraycopy(chainIds, chainIdsAt, scratch, scratchAt, lanes);
    System.arraycopy(numbers, numbersAt, scratch, scratchAt + lanes, lanes);
    routines.draws(scratch, scratchAt, iterationLow, iterationHigh, seedLow, seedHigh, purpose);
    System.arraycopy(scratch, scratchAt, to, toAt, lanes);
  }
}
