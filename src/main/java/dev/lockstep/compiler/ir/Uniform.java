package dev.lockstep.compiler.ir;

import java.util.List;

/** Random numbers inside a program. */
public enum Uniform implements Operation {
  /**
   * Takes an integer n, and gives the uniform of row n, taken as unsigned, in the chain's stream
   * for this run of the program. It lies in (0, 1), and differs between chains even when n does
   * not.
   */
  DRAW;

  @Override
  public Type resultType(List<Value> operands) {
    if (operands.size() != 1 || operands.get(0).type() != Type.INT) {
      throw new IllegalArgumentException("a draw takes one integer");
    }
    return Type.REAL;
  }
}
