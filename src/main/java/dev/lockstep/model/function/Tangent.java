package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/** Gives a value slopes that were worked out along with it. */
public enum Tangent implements SpecialFunction {
  /** Its first argument. The others come in pairs: a variable, and the slope by that variable. */
  WITH_SLOPES;

  @Override
  public Value expand(Builder code, List<Value> arguments) {
    return arguments.get(0);
  }

  @Override
  public Value partial(Builder code, List<Value> arguments, Value result, int position) {
    return hasSlope(position) ? arguments.get(position + 1) : Constant.real(0);
  }

  @Override
  public boolean hasSlope(int position) {
    return position % 2 == 1;
  }

  /** A value that no derivative passes through, so that a loop over it needs no tape. */
  public static Value held(Builder code, Value x) {
    return x instanceof Constant ? x : code.apply(LogSpace.HELD, x);
  }
}
