package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.lanes.LoopLimits;
import dev.lockstep.compiler.lanes.Meter;
import dev.lockstep.compiler.optimize.Inlining;
import java.util.List;

/** A program that comes from a user's model, ready to be made part of a sampler's own. */
public final class Subroutine {
  private final Program program;

  private Subroutine(Program program) {
    this.program = program;
  }

  /**
   * Does once the work that depends on data alone, and adds its results to {@code data}.
   *
   * @throws dev.lockstep.error.InputException if a check fails on the data
   */
  public static Subroutine prepare(Program traced, Data data) {
    Program metered = Meter.of(Compiler.prepare(traced, data), LoopLimits.IN_REPORT);
    return new Subroutine(LoopLimits.of(metered, LoopLimits.IN_REPORT));
  }

  /** A model's log density, which takes (position, log density). */
  public static Subroutine logDensity(CompiledModel model) {
    return new Subroutine(model.logDensity());
  }

  /** Emits a call, and gives whether all its checks held. */
  public Value call(Builder code, Buffer... arguments) {
    Buffer failures = code.accumulator("failures");
    new Inlining(code, program.arguments(), List.of(arguments)) {
      @Override
      protected void require(Require check) {
        code.addTo(failures, 0, code.toReal(code.not(copyOf(check.condition()))));
      }
    }.copy(program);
    return code.eq(code.load(failures, 0), 0);
  }
}
