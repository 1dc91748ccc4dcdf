package dev.lockstep.backend.cpu.x86;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.backend.cpu.lanes.RandomLanes;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** One thread's frame, as {@link Header} lays it out. */
final class X86Core implements Core {
  private final CpuTarget target;
  private final Arena arena;
  private final @Nullable X86Routine[] fills = new X86Routine[2 * RandomCode.ROWS];
  private Region frame;
  private int origin = 4 * Arena.LINE;
  private int rows;

  X86Core(CpuTarget target, Arena arena, long seed) {
    this.target = target;
    this.arena = arena;
    frame = arena.allocate(origin);
    set(Header.SEED_LOW.depth(), RandomLanes.twice((int) seed));
    set(Header.SEED_HIGH.depth(), RandomLanes.twice((int) (seed >>> 32)));
  }

  @Override
  public void setChains(int count) {
    set(Header.CHAINS.depth(), count);
  }

  @Override
  public void reserve(Routine compiled) {
    X86Routine routine = (X86Routine) compiled;
    if (routine.depth() > origin || routine.rows() > rows) {
      double[] header = new double[Header.SIZE];
      frame.read(origin - header.length, header, 0, header.length);
      int depth = Arena.wholeLines(Math.max(origin, routine.depth()));
      int most = Math.max(rows, routine.rows());
      frame = arena.allocate(depth + (long) most * target.chains());
      origin = depth;
      rows = most;
      frame.write(origin - header.length, header, 0, header.length);
    }
  }

  @Override
  public void bind(int operand, Region region, int offset) {
    set(Header.depthOfOperand(operand), region.address(offset));
  }

  @Override
  public void run(Routine routine) {
    try {
      ((X86Routine) routine).run(frame.address(origin));
    } finally {
      // The arena keeps the frame and every operand mapped.
      Reference.reachabilityFence(arena);
    }
  }

  @Override
  public void selectStream(Region ids, int offset, Purpose purpose, long iteration) {
    set(Header.CHAIN_IDS.depth(), ids.address(offset));
    set(Header.PURPOSE.depth(), RandomLanes.twice(purpose.word()));
    set(Header.ITERATION_LOW.depth(), RandomLanes.twice((int) iteration));
    set(Header.ITERATION_HIGH.depth(), RandomLanes.twice((int) (iteration >>> 32)));
  }

  @Override
  public void fill(Region out, int offset, int count, boolean normal) {
    int rest = count % RandomCode.ROWS;
    if (count > rest) {
      fill(fill(RandomCode.ROWS, normal), out, offset, 0, count / RandomCode.ROWS);
    }
    if (rest > 0) {
      fill(fill(rest, normal), out, offset, count - rest, 1);
    }
  }

  private void fill(X86Routine routine, Region out, int offset, int firstRow, int turns) {
    reserve(routine);
    bind(0, out, offset + firstRow * target.chains());
    set(Header.BLOCKS.depth(), RandomLanes.words(firstRow / 2 + 1, firstRow / 2));
    set(Header.TURNS.depth(), turns);
    run(routine);
  }

  private X86Routine fill(int rowsInTurn, boolean normal) {
    int number = 2 * (rowsInTurn - 1) + (normal ? 1 : 0);
    X86Routine routine = fills[number];
    if (routine == null) {
      routine = RandomCode.fill(target, rowsInTurn, normal);
      fills[number] = routine;
    }
    return routine;
  }

  /** On x86-64 a double keeps any bits as it is moved. */
  private void set(int depth, long value) {
    frame.set(origin - depth, Double.longBitsToDouble(value));
  }
}
