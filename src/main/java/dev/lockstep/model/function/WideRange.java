package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;

/**
 * Numbers that are not negative and may lie far outside the range of a double, each held as a
 * mantissa times {@code exp(128 level)}. An inner product then takes no exponential for each term,
 * as one on the log scale would, and so keeps nothing on the tape for each.
 */
public final class WideRange {
  /** A power of two, so that a logarithm splits exactly. */
  private static final double STEP = 128;

  /**
   * A product of two mantissas spans two levels, so a term any further down is lost in rounding.
   */
  private static final int REACH = 2;

  private final Builder code;
  private final Workspace mantissas;

  /** Whole numbers without slopes, and negative infinity for a zero. */
  private final Workspace levels;

  /** A matrix whose rows are each set once. Declared outside a loop, it costs the tape nothing. */
  public WideRange(Builder code, String name, Shape shape) {
    this.code = code;
    mantissas = Workspace.stable(code, name, shape);
    levels = Workspace.stable(code, name, shape);
  }

  public void setLogs(Value row, Tensor logs) {
    code.loop(
        logs.size(0),
        i -> {
          Value log = logs.at(i);
          Value level = code.apply(Op.FLOOR, code.mul(Tangent.held(code, log), 1 / STEP));
          Value mantissa = code.exp(code.sub(log, code.mul(level, STEP)));
          mantissas.set(row, i, code.select(code.isFinite(level), mantissa, 0));
          levels.set(row, i, level);
        });
  }

  /** The log of the inner product of a row with one of another matrix. */
  public Value logDot(Value row, WideRange other, Value otherRow) {
    Value size = levels.size(1);
    Tensor joint =
        Tensor.vector(code, size, i -> code.add(levels.get(row, i), other.levels.get(otherRow, i)));
    Value top = Reductions.shift(joint);
    Value sum =
        code.sum(
            size,
            i -> {
              Value depth = code.sub(top, joint.at(i));
              Value scale = Constant.real(0);
              for (int down = REACH; down >= 0; down--) {
                scale =
                    code.select(
                        code.eq(depth, down), Constant.real(StrictMath.exp(-STEP * down)), scale);
              }
              return code.mul(
                  code.mul(mantissas.get(row, i), scale), other.mantissas.get(otherRow, i));
            });
    return code.select(
        code.eq(sum, 0),
        Constant.real(Double.NEGATIVE_INFINITY),
        code.add(code.mul(top, STEP), code.log(sum)));
  }
}
