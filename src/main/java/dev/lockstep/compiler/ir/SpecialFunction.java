package dev.lockstep.compiler.ir;

import java.util.List;

/**
 * A real function of reals with its own derivatives, written once for all backends. The compiler
 * differentiates it whole and then expands it, so its formula never has to be differentiable.
 *
 * <p>Both methods emit straight-line code: no loops, branches or buffers.
 */
public non-sealed interface SpecialFunction extends Operation {
  /** Emits the function in terms of primitives and other special functions. */
  Value expand(Builder code, List<Value> arguments);

  /** Emits the derivative by the argument at {@code position}, given the function's result. */
  Value partial(Builder code, List<Value> arguments, Value result, int position);

  /** False where the derivative is always zero. What only feeds such arguments is not reversed. */
  default boolean hasSlope(int position) {
    return true;
  }

  @Override
  default Type resultType(List<Value> operands) {
    if (operands.stream().anyMatch(operand -> operand.type() != Type.REAL)) {
      throw new IllegalArgumentException(name() + " takes reals");
    }
    return Type.REAL;
  }
}
