package dev.lockstep.compiler.ir;

import java.util.List;

/**
 * Marks where a limit of Lockstep's, and not the model, may decide a result. The marks mean nothing
 * by themselves. In the log density they become loads of {@link #DEFAULTS}, through which a run can
 * count the rejections, and set a lower limit for its warm-up.
 */
public enum Limit implements SpecialFunction {
  /** Its first argument, which is NaN for a limit's sake where the second is not zero. */
  SPOILED {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      return arguments.get(0);
    }
  },

  /** 1 if so many steps use up what a run allows a solver for now, and else 0. */
  OVER_ALLOWANCE {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      return Constant.real(0);
    }
  };

  /** Data that every model has: an infinite allowance, and a zero that stands for a rejection. */
  public static final Buffer DEFAULTS = new Buffer("limits", Buffer.Kind.DATA, Type.REAL, 2);

  public static final int ALLOWANCE = 0;
  public static final int REJECTIONS = 1;

  /** The contents of {@link #DEFAULTS}. */
  static double[] defaults() {
    return new double[] {Double.POSITIVE_INFINITY, 0};
  }

  /** Marks a function's result, which is NaN where a limit of its method is reached. */
  public static Value mark(Builder code, Value result, Value reached) {
    return code.apply(SPOILED, result, code.toReal(reached));
  }

  @Override
  public Value partial(Builder code, List<Value> arguments, Value result, int position) {
    return Constant.real(hasSlope(position) ? 1 : 0);
  }

  @Override
  public boolean hasSlope(int position) {
    return this == SPOILED && position == 0;
  }
}
