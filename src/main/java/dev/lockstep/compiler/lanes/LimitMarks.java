package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Simplifier;
import java.util.ArrayList;
import java.util.List;

/**
 * Lets a run watch the {@link Limit}s of a log density. Each place at which one may reject gets a
 * term of zero, which goes wherever the density's terms go, into the slices of a Gibbs sweep too. A
 * run then turns those terms into a count, in the programs that it compiles.
 */
public final class LimitMarks {
  private LimitMarks() {}

  /** Marks a masked program whose checks are still in it. */
  public static Program of(Program program, Buffer logDensity) {
    return new Rewriter() {
      private int solvers;

      @Override
      protected void loop(Loop loop) {
        solvers += loop.isSolver() ? 1 : 0;
        super.loop(loop);
        solvers -= loop.isSolver() ? 1 : 0;
      }

      @Override
      protected void require(Require check) {
        super.require(check);
        if (check.fault().isOfLimit()) {
          mark(code.not(copyOf(check.condition())));
        }
      }

      @Override
      protected Value compute(Operation operation, List<Value> operands) {
        if (operation == Limit.OVER_ALLOWANCE) {
          return code.toReal(code.le(code.load(Limit.DEFAULTS, Limit.ALLOWANCE), operands.get(0)));
        }
        if (operation == Limit.SPOILED) {
          mark(code.gt(operands.get(1), 0));
          return operands.get(0);
        }
        return super.compute(operation, operands);
      }

      /** A term would put a solver's loop on the tape. The solver's own check follows it anyway. */
      private void mark(Value reached) {
        if (solvers == 0) {
          Value zero = code.load(Limit.DEFAULTS, Limit.REJECTIONS);
          code.addTo(logDensity, 0, code.select(reached, zero, 0));
        }
      }
    }.rewrite(program);
  }

  /** Whether a program reads {@link Limit#ALLOWANCE}, or has terms for {@link Limit#REJECTIONS}. */
  public static boolean uses(Program program, int row) {
    boolean[] found = {false};
    program.walk(statement -> found[0] |= isLoadOf(statement, row));
    return found[0];
  }

  public static boolean areIn(Program program) {
    return uses(program, Limit.ALLOWANCE) || uses(program, Limit.REJECTIONS);
  }

  /**
   * A lowered program with one more argument, whose rows are those of {@link Limit#DEFAULTS}. It
   * takes each chain's allowance from there, and adds to the rejections wherever a limit is
   * reached.
   */
  public static Program watched(Program lowered) {
    Buffer limits = Buffer.state("limits", Limit.DEFAULTS.size());
    Program counting =
        new Rewriter() {
          private final Buffer reached = code.accumulator("reached");

          @Override
          protected void statement(Statement statement) {
            if (isLoadOf(statement, Limit.ALLOWANCE)) {
              bind((Value) statement, code.load(limits, Limit.ALLOWANCE));
            } else if (isLoadOf(statement, Limit.REJECTIONS)) {
              bind((Value) statement, Constant.real(0));
            } else {
              if (statement instanceof Compute term && isTerm(term)) {
                code.addTo(reached, 0, code.toReal(copyOf(term.operand(0))));
              }
              super.statement(statement);
            }
          }

          @Override
          protected void finish() {
            code.addTo(limits, Limit.REJECTIONS, code.load(reached, 0));
          }
        }.rewrite(lowered);
    List<Buffer> arguments = new ArrayList<>(lowered.arguments());
    arguments.add(limits);
    return Simplifier.simplify(new Program(lowered.name(), arguments, counting.body()));
  }

  /** Whether a value is one of the terms of zero. */
  public static boolean isTerm(Compute value) {
    return value.is(Op.SELECT) && isLoadOf(value.operand(1), Limit.REJECTIONS);
  }

  private static boolean isLoadOf(Object candidate, int row) {
    return candidate instanceof Load load
        && load.buffer().equals(Limit.DEFAULTS)
        && Constant.is(load.index(), row);
  }
}
