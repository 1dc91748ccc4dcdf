package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/** Arithmetic on numbers that are held as their logarithms. */
public enum LogSpace implements SpecialFunction {
  /** {@code log(exp(a) + exp(b))}. */
  LOG_SUM_EXP {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value a = arguments.get(0);
      Value b = arguments.get(1);
      return code.add(code.max(a, b), code.log1p(ratio(code, a, b)));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value ratio = ratio(code, arguments.get(0), arguments.get(1));
      Value isSmaller = code.lt(arguments.get(position), arguments.get(1 - position));
      return code.mul(code.select(isSmaller, ratio, 1), code.div(1, code.add(ratio, 1)));
    }
  },

  /** {@code log(1 - exp(x))}, after Maechler (2012). */
  LOG1M_EXP {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      return code.select(
          code.gt(x, -StrictMath.log(2)),
          code.log(code.neg(code.expm1(x))),
          code.log1p(code.neg(code.exp(x))));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return code.div(-1, code.expm1(code.neg(arguments.get(0))));
    }
  },

  /** {@code log(share * exp(a) + (1 - share) * exp(b))}, of (share, a, b). */
  LOG_MIX {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value share = arguments.get(0);
      Value a = arguments.get(1);
      Value b = arguments.get(2);
      Value mixed = code.add(code.max(a, b), code.log(mixture(code, arguments)));
      Value atEnd =
          code.select(code.eq(share, 0), b, code.select(code.eq(share, 1), a, Double.NaN));
      return code.select(isInside(code, share), mixed, atEnd);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value scale = code.div(1, mixture(code, arguments));
      if (position == 0) {
        return code.mul(
            code.sub(relative(code, arguments, 1), relative(code, arguments, 2)), scale);
      }
      Value share = position == 1 ? arguments.get(0) : code.sub(1, arguments.get(0));
      Value inside = code.mul(code.mul(share, relative(code, arguments, position)), scale);
      return code.select(isInside(code, arguments.get(0)), inside, share);
    }
  },

  /** {@code a * log(b)}, and 0 when both are 0. */
  LMULTIPLY {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value b = arguments.get(1);
      return scaledLog(code, arguments.get(0), code.eq(b, 0), code.log(b));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value b = arguments.get(1);
      return position == 0 ? code.log(b) : quotient(code, arguments.get(0), b);
    }
  },

  /** {@code a * log(1 - b)}, and 0 when {@code a} is 0 and {@code b} is 1. */
  LMULTIPLY_1M {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value b = arguments.get(1);
      return scaledLog(code, arguments.get(0), code.eq(b, 1), code.log1p(code.neg(b)));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value b = arguments.get(1);
      return position == 0
          ? code.log1p(code.neg(b))
          : quotient(code, arguments.get(0), code.add(b, -1));
    }
  },

  /** Its argument, with no slope: for a shift that cancels from the result. */
  HELD {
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
  };

  /** {@code exp(smaller - larger)}, which is 1 for equal infinities too. */
  private static Value ratio(Builder code, Value a, Value b) {
    Value gap = code.select(code.eq(a, b), Constant.real(0), code.abs(code.sub(a, b)));
    return code.exp(code.neg(gap));
  }

  /** One component of a mixture, relative to the larger of the two. */
  private static Value relative(Builder code, List<Value> arguments, int position) {
    Value isLarger = code.lt(arguments.get(3 - position), arguments.get(position));
    return code.select(isLarger, Constant.real(1), ratio(code, arguments.get(1), arguments.get(2)));
  }

  private static Value mixture(Builder code, List<Value> arguments) {
    Value share = arguments.get(0);
    Value first = code.mul(share, relative(code, arguments, 1));
    return code.add(first, code.mul(code.sub(1, share), relative(code, arguments, 2)));
  }

  private static Value isInside(Builder code, Value share) {
    return code.and(code.gt(share, 0), code.lt(share, 1));
  }

  private static Value scaledLog(Builder code, Value factor, Value isOfZero, Value log) {
    Value vanishes = code.and(code.eq(factor, 0), isOfZero);
    return code.select(vanishes, Constant.real(0), code.mul(factor, log));
  }

  /** Divides by way of a reciprocal, which can leave a loop. Zero over zero is zero. */
  private static Value quotient(Builder code, Value a, Value b) {
    return code.select(code.eq(a, 0), Constant.real(0), code.mul(a, code.div(1, b)));
  }
}
