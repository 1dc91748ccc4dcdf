package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.data.Workload;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;

/**
 * Gives one budget to all the loops that chains leave by themselves. {@link LoopLimits} caps each,
 * but the caps of nested loops multiply, and a backend cannot be interrupted within an evaluation.
 * A program that cannot overspend is left as it is. Solvers have the limits that the user gives
 * them.
 */
public final class Meter extends Rewriter {
  /** The budget is 10 to this power, in operations. */
  private static final int BUDGET = 10;

  /** For a loop whose length is in the data, which {@link Workload} has bounded. */
  private static final int UNKNOWN_COUNT = 32;

  private final Variability variability;
  private final int cap;
  private final int exponent;
  private final Buffer spent = code.accumulator("spent");

  /** Set once a loop has reached its cap. The chain has then failed, so it leaves every loop. */
  private final Buffer stuck = code.declare("stuck", Type.INT, 1, Constant.integer(0));

  private Meter(Variability variability, int cap, int exponent) {
    this.exponent = exponent;
    this.variability = variability;
    this.cap = cap;
  }

  /** Meters a masked program, whose open-ended loops will be capped at {@code cap}. */
  public static Program of(Program program, int cap) {
    return of(program, cap, BUDGET);
  }

  public static Program of(Program program, int cap, int exponent) {
    Meter meter = new Meter(Variability.of(program), cap, exponent);
    double most = Workload.operations(program.body(), loop -> meter.turns(loop, true));
    double least = Workload.operations(program.body(), loop -> meter.turns(loop, false));
    return most - least > Math.pow(10, exponent) ? meter.rewrite(program) : program;
  }

  private double turns(Loop loop, boolean atWorst) {
    if (!isMetered(loop)) {
      return isOpenEnded(loop) ? UNKNOWN_COUNT : loop.likelyCount(UNKNOWN_COUNT);
    }
    if (!atWorst) {
      return 1;
    }
    return isOpenEnded(loop) ? cap : loop.likelyCount(cap);
  }

  private boolean isMetered(Loop loop) {
    return !loop.isSolver() && loop.exit().filter(variability::differs).isPresent();
  }

  private static boolean isOpenEnded(Loop loop) {
    return Constant.is(loop.count(), Loop.OPEN_ENDED);
  }

  @Override
  protected void loop(Loop loop) {
    if (!isMetered(loop)) {
      super.loop(loop);
      return;
    }
    Constant turn = Constant.real(1 + Workload.operations(loop.body(), Workload::sureTurns));
    code.loopUntil(
        copyOf(loop.count()),
        counter -> {
          bind(loop.counter(), counter);
          block(loop.work());
          Value done = copyOf(loop.exit().orElseThrow().condition());
          // Turns that a chain only waits through are free, so its neighbours cannot make it fail.
          code.addTo(spent, 0, code.select(done, Constant.real(0), turn));
          if (isOpenEnded(loop)) {
            Value atCap = code.and(code.not(done), code.eq(counter, cap - 1));
            code.store(stuck, 0, code.select(atCap, Constant.integer(1), code.load(stuck, 0)));
          }
          return code.or(done, code.or(code.not(isSolvent()), code.eq(code.load(stuck, 0), 1)));
        });
    code.at(loop.counter().location());
    code.require(isSolvent(), Fault.Effect.FATAL, overspent());
  }

  /** One mark serves all the loops, since nothing that is spent comes back. */
  @Override
  protected void finish() {
    code.requireWithinLimit(isSolvent(), Fault.Effect.FATAL, overspent());
  }

  private String overspent() {
    return "the loops whose length depends on parameters take more than 10^"
        + exponent
        + " operations in all; check their conditions";
  }

  private Value isSolvent() {
    return code.le(code.load(spent, 0), Math.pow(10, exponent));
  }
}
