package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Variability;

/** Caps the open-ended loops whose length depends on parameters or on random numbers. */
public final class LoopLimits extends Rewriter {
  /** The gradient keeps room on its tape for every iteration. */
  public static final int IN_DENSITY = 1024;

  /** Every chain may run this long at every draw before a runaway loop is given up. */
  public static final int IN_REPORT = 100_000;

  private final Variability variability;
  private final int limit;

  private LoopLimits(Variability variability, int limit) {
    this.variability = variability;
    this.limit = limit;
  }

  public static Program of(Program program, int limit) {
    return new LoopLimits(Variability.of(program), limit).rewrite(program);
  }

  @Override
  protected void loop(Loop loop) {
    if (Constant.is(loop.count(), Loop.OPEN_ENDED)
        && loop.exit().filter(variability::differs).isPresent()) {
      code.loop(
          limit,
          counter -> {
            bind(loop.counter(), counter);
            block(loop.body());
          });
    } else {
      super.loop(loop);
    }
  }
}
