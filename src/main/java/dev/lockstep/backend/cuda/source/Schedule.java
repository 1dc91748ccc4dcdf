package dev.lockstep.backend.cuda.source;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.parallel.Dependence;
import dev.lockstep.compiler.parallel.Split;
import dev.lockstep.compiler.parallel.Split.Partial;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Which loops a team of workers splits. A few thousand chains do not fill a GPU, so a chain with
 * much work gets a team. Times are estimates, in simple operations.
 *
 * @param workers the threads that serve one chain
 */
record Schedule(int workers, Map<Counter, Split> splits) {
  static final Schedule SOLO = new Schedule(1, Map.of());

  private static final int COSTLY_OPERATION = 20;
  private static final int MEETING = 40;
  private static final int UNKNOWN_TRIPS = 8;
  private static final int MANY_TRIPS = 1024;

  /** Idle workers still hold registers, so a team has to be this many times faster. */
  private static final int SMALLEST_GAIN = 3;

  /** The longest buffer of which each worker may have a copy: 128 KiB for a chain. */
  private static final int LARGEST_COPY = 1024;

  /**
   * Chooses between one thread and a team for some code.
   *
   * @param dealtOut other work in the same kernel, which a team would share evenly
   */
  static Schedule of(Stages stages, double dealtOut, Tuning tuning) {
    Map<Counter, Split> splits = new LinkedHashMap<>();
    List<Statement> code = stages.statements();
    double teamTime =
        teamTime(code, stages, splits, tuning) + dealtOut / Block.TEAM.workers() + MEETING;
    return tuning.splitsAlways() || SMALLEST_GAIN * teamTime <= soloTime(code) + dealtOut
        ? new Schedule(Block.TEAM.workers(), splits)
        : SOLO;
  }

  /** The best splits for a team, whether or not the team pays. */
  static Schedule forTeam(Stages stages, Tuning tuning) {
    Map<Counter, Split> splits = new LinkedHashMap<>();
    teamTime(stages.statements(), stages, splits, tuning);
    return new Schedule(Block.TEAM.workers(), splits);
  }

  Block block() {
    return workers == 1 ? Block.SOLO : Block.TEAM;
  }

  @Nullable Split splitOf(Statement statement) {
    return statement instanceof Loop loop ? splits.get(loop.counter()) : null;
  }

  /** Whether a statement is a split loop or has one inside it. */
  boolean involvesTeam(Statement statement) {
    return splitOf(statement) != null
        || statement.blocks().stream().flatMap(Collection::stream).anyMatch(this::involvesTeam);
  }

  static double soloTime(List<Statement> block) {
    return soloTime(block, Schedule::trips);
  }

  /** One thread's time if the loops whose length is unknown all run long. */
  static double cautiousTime(List<Statement> block) {
    return soloTime(block, Schedule::cautiousTrips);
  }

  private static double soloTime(List<Statement> block, ToDoubleFunction<Loop> trips) {
    double time = 0;
    for (Statement statement : block) {
      if (statement instanceof Loop loop) {
        time += trips.applyAsDouble(loop) * soloTime(loop.body(), trips);
      } else if (statement instanceof Branch branch) {
        time += Math.max(soloTime(branch.then(), trips), soloTime(branch.otherwise(), trips));
      } else if (statement instanceof Declare declaration) {
        time += declaration.fill() == null ? 0 : declaration.buffer().size();
      } else {
        time += statement instanceof Compute compute && compute.isCostly() ? COSTLY_OPERATION : 1;
      }
    }
    return time;
  }

  /** A team's time for a block, after adding the best choice of its loops to {@code splits}. */
  private static double teamTime(
      List<Statement> block, Stages stages, Map<Counter, Split> splits, Tuning tuning) {
    double time = 0;
    for (Statement statement : block) {
      if (!statement.blocks().isEmpty() && stages.diverges(statement)) {
        // A split inside it would bring a barrier that only some of a block's chains reach.
        time += soloTime(List.of(statement));
      } else if (statement instanceof Loop loop) {
        time += teamTime(loop, stages, splits, tuning);
      } else if (statement instanceof Branch branch) {
        time +=
            Math.max(
                teamTime(branch.then(), stages, splits, tuning),
                teamTime(branch.otherwise(), stages, splits, tuning));
      } else {
        double alone = soloTime(List.of(statement));
        time += statement instanceof Declare ? Math.ceil(alone / Block.TEAM.workers()) : alone;
      }
    }
    return time;
  }

  private static double teamTime(
      Loop loop, Stages stages, Map<Counter, Split> splits, Tuning tuning) {
    Map<Counter, Split> inner = new LinkedHashMap<>();
    double bodyTime = teamTime(loop.body(), stages, inner, tuning);
    double wholeTime = trips(loop) * (inner.isEmpty() ? soloTime(loop.body()) : bodyTime);
    Split split = Dependence.split(loop).orElse(null);
    if (split != null && split.perWorker().stream().allMatch(b -> b.size() <= LARGEST_COPY)) {
      double turns = Math.ceil(trips(loop) / Block.TEAM.workers());
      double splitTime =
          turns * soloTime(loop.body())
              + MEETING
              + split.partials().stream().mapToDouble(Schedule::mergeTime).sum();
      if (tuning.splitsAlways() || splitTime < wholeTime) {
        splits.put(loop.counter(), split);
        return splitTime;
      }
    }
    splits.putAll(inner);
    return wholeTime;
  }

  private static double mergeTime(Partial partial) {
    int size = partial.sums().size();
    return size <= Layout.LARGEST_IN_REGISTERS ? size * MEETING : MEETING + 3.0 * size;
  }

  private static double cautiousTrips(Loop loop) {
    boolean known = loop.count() instanceof Constant && loop.exit().isEmpty();
    return known
        ? trips(loop)
        : (double) Math.max(0, Math.min(MANY_TRIPS, Range.of(loop.count()).high()));
  }

  private static double trips(Loop loop) {
    int most = Math.max(0, loop.likelyCount(UNKNOWN_TRIPS));
    return loop.exit().isPresent() ? Math.min(most, UNKNOWN_TRIPS) : most;
  }
}
