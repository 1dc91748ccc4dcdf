package dev.lockstep.backend.cpu.plan;

import dev.lockstep.backend.Programs;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.lanes.Operations;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cuts blocks into steps that are small enough to keep their vectors in registers. */
public final class Schedule {

  /** Code that runs fewer times than this in a call is not worth extra work for the JIT. */
  private static final double HOT = 32;

  private final Analysis analysis;
  private final CpuTarget target;

  private final int budget;
  private final List<Op> shared;

  /**
   * Makes a schedule for one engine.
   *
   * @param budget the most operations in a segment, as {@link Operations#cost} counts them
   * @param shared the functions that are steps by themselves where they seldom run
   */
  public Schedule(Analysis analysis, CpuTarget target, int budget, List<Op> shared) {
    this.budget = budget;
    this.shared = shared;
    this.analysis = analysis;
    this.target = target;
  }

  /** The steps of a block that runs about {@code turns} times in each call of the program. */
  public List<Step> steps(List<Statement> block, double turns) {
    List<Step> steps = new ArrayList<>();
    Run run = new Run();
    for (Statement statement : block) {
      if (analysis.isDeferred(statement)) {
        continue;
      }
      Step own = ownStep(statement, turns);
      if (own != null || !run.admits(statement)) {
        run.endInto(steps);
        run = new Run();
      }
      if (own == null) {
        run.add(statement);
      } else {
        steps.add(own);
      }
    }
    run.endInto(steps);
    return steps;
  }

  private @Nullable Step ownStep(Statement statement, double turns) {
    if (statement instanceof Loop loop) {
      return loop(loop, turns);
    }
    if (statement instanceof Branch) {
      return new Step.Driver(
          statement, statement.blocks().stream().map(block -> steps(block, turns)).toList());
    }
    if (statement instanceof Exit || Programs.isDraw(statement)) {
      return new Step.Call(statement);
    }
    boolean seldom =
        turns < HOT
            && statement instanceof Compute compute
            && analysis.isVarying(compute)
            && shared.contains((Op) compute.operation());
    return seldom || statement instanceof Product ? new Step.Call(statement) : null;
  }

  private Step loop(Loop loop, double outerTurns) {
    double turns = loop.count() instanceof Constant count ? count.value() : HOT;
    if (loop.exit().isPresent()) {
      turns = Math.min(turns, HOT);
    }
    List<Step> body = steps(loop.body(), outerTurns * turns);
    if (body.size() != 1 || !(body.get(0) instanceof Step.Segment segment)) {
      return new Step.Driver(loop, List.of(body));
    }
    Run run = new Run();
    segment.statements().forEach(run::add);
    // A fill is an inner loop, and JDK 17 allocates the sums that are held across one.
    boolean declares = segment.statements().stream().anyMatch(Declare.class::isInstance);
    boolean unrolled = !declares && turns >= HOT && run.cost * target.vectors() <= budget;
    return new Step.LeafLoop(loop, segment.statements(), unrolled);
  }

  /** A segment that is still growing. */
  private final class Run {
    private final List<Statement> statements = new ArrayList<>();
    private final Set<Value> atHand = new HashSet<>();
    private int cost;
    private boolean onVectors;
    private boolean laneByLane;

    /**
     * Work on vectors is not done lane by lane. Uniform work goes first in a run, so a uniform
     * store may not follow a load that could see it.
     */
    boolean admits(Statement statement) {
      boolean mixes =
          analysis.hasVaryingIndex(statement)
              ? onVectors
              : laneByLane && (analysis.differs(statement) || statement instanceof Store);
      return !mixes && cost + costOf(statement) <= budget;
    }

    /** The statement's own calls, and a load or a broadcast for each input that is new here. */
    int costOf(Statement statement) {
      int fetches =
          (int) analysis.inputs(statement).stream().filter(v -> !atHand.contains(v)).count();
      if (statement instanceof Compute compute) {
        return fetches + Operations.cost(compute, analysis.isVarying(compute));
      }
      return fetches + (statement instanceof Store store && store.adds() ? 3 : 2);
    }

    void add(Statement statement) {
      cost += costOf(statement);
      statements.add(statement);
      if (analysis.hasVaryingIndex(statement)) {
        laneByLane = true;
      } else if (analysis.differs(statement)) {
        onVectors = true;
      }
      atHand.addAll(analysis.inputs(statement));
      if (statement instanceof Value value) {
        atHand.add(value);
      }
    }

    void endInto(List<Step> steps) {
      if (!statements.isEmpty()) {
        steps.add(laneByLane ? new Step.LaneByLane(statements) : new Step.Segment(statements));
      }
    }
  }
}
