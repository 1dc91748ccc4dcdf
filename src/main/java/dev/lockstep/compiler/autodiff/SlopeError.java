package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/**
 * Marks the error of the slopes that a solver works out along with its result. It steers the solver
 * in every form of the log density, so that they all agree. The reported values ignore it, and
 * their slopes are then dead code.
 */
public enum SlopeError implements SpecialFunction {
  /** Its argument, which is not negative. */
  MARK;

  @Override
  public Value expand(Builder code, List<Value> arguments) {
    return arguments.get(0);
  }

  @Override
  public Value partial(Builder code, List<Value> arguments, Value result, int position) {
    return Constant.real(0);
  }

  @Override
  public boolean hasSlope(int position) {
    return false;
  }

  public static boolean isIn(Program program) {
    boolean[] found = {false};
    program.walk(each -> found[0] |= each instanceof Compute compute && compute.is(MARK));
    return found[0];
  }

  /** The program with solvers that control the error of their results alone. */
  public static Program ignoredIn(Program program) {
    if (!isIn(program)) {
      return program;
    }
    return new Rewriter() {
      @Override
      protected Value compute(Operation operation, List<Value> operands) {
        return operation == MARK ? Constant.real(0) : super.compute(operation, operands);
      }
    }.rewrite(program);
  }
}
