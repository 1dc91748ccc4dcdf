package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The parts of densities in the saddle-point form of Loader (2000). The textbook terms grow as
 * {@code a log a} with a shape or a count a, and cancel. These are each about as large as their
 * sum.
 *
 * <p>A shape is compared with a mean m, and the surplus {@code m - a} is passed separately, since
 * the caller can often form it more accurately.
 */
public enum SaddlePoint implements SpecialFunction {
  /** {@code lgamma(a) - (a log a - a)}. */
  GAMMA_REST {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value a = arguments.get(0);
      Value log = code.log(a);
      Value near =
          code.sub(GammaFamily.logGammaBelowSeries(code, a), code.mul(a, code.add(log, -1)));
      Value far =
          code.add(
              code.sub(GammaFamily.LOG_ROOT_TWO_PI, code.mul(log, 0.5)),
              GammaFamily.stirlingTail(code, a));
      return code.select(code.lt(a, GammaFamily.SERIES_FROM), near, far);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value a = arguments.get(0);
      return code.select(
          code.lt(a, GammaFamily.SERIES_FROM),
          code.sub(GammaFamily.digammaBelowSeries(code, a), code.log(a)),
          code.neg(GammaFamily.digammaTail(code, a)));
    }
  },

  /**
   * {@code a log(m / a) + a - m}, of (a, log m, surplus). Its slope by m goes through the
   * logarithm.
   */
  EXPONENT {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value a = arguments.get(0);
      Value surplus = arguments.get(2);
      Value logs =
          code.select(code.gt(a, 0), code.mul(a, code.sub(arguments.get(1), code.log(a))), 0);
      return code.select(
          isClose(code, a, surplus, VALUE_REACH), bend(code, a, surplus), code.sub(logs, surplus));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return switch (position) {
        case 0 -> logRatio(code, arguments.get(0), arguments.get(1), arguments.get(2));
        case 1 -> code.neg(arguments.get(2));
        default -> Constant.real(0);
      };
    }
  },

  /** The gamma's log density plus {@link #GAMMA_REST} of its shape, of (x, shape, rate). */
  GAMMA {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      Value a = arguments.get(1);
      Value power = code.apply(LogSpace.LMULTIPLY, code.add(a, -1), x);
      return share(
          code, a, code.log(arguments.get(2)), code.log(x), power, surplus(code, arguments));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value x = arguments.get(0);
      Value a = arguments.get(1);
      Value rate = arguments.get(2);
      return switch (position) {
        case 0 ->
            code.select(
                code.lt(a, LARGE),
                code.sub(
                    LogSpace.LMULTIPLY.partial(code, List.of(code.add(a, -1), x), result, 1), rate),
                code.mul(code.sub(-1, surplus(code, arguments)), code.div(1, x)));
        case 1 ->
            logRatio(code, a, code.add(code.log(x), code.log(rate)), surplus(code, arguments));
        default -> code.mul(surplus(code, arguments), code.neg(code.div(1, rate)));
      };
    }

    private Value surplus(Builder code, List<Value> arguments) {
      return code.sub(code.mul(arguments.get(0), arguments.get(2)), arguments.get(1));
    }
  },

  /** The beta's log density without its three terms of {@link #GAMMA_REST}, of (x, a, b). */
  BETA {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value sum = Constant.real(0);
      for (int side = 1; side <= 2; side++) {
        Value power = code.apply(power(side), code.add(arguments.get(side), -1), arguments.get(0));
        sum =
            code.add(
                sum,
                share(
                    code,
                    arguments.get(side),
                    logTotal(code, arguments),
                    logPart(code, arguments, side),
                    power,
                    surplus(code, arguments, side)));
      }
      return sum;
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      if (position > 0) {
        Value logMean = code.add(logPart(code, arguments, position), logTotal(code, arguments));
        return logRatio(code, arguments.get(position), logMean, surplus(code, arguments, position));
      }
      IntFunction<Value> slope =
          side ->
              power(side)
                  .partial(
                      code,
                      List.of(code.add(arguments.get(side), -1), arguments.get(0)),
                      result,
                      1);
      Value x = arguments.get(0);
      Value lean = code.sub(code.add(code.mul(x, 2), -1), surplus(code, arguments, 1));
      return code.select(
          code.lt(code.min(arguments.get(1), arguments.get(2)), LARGE),
          code.add(slope.apply(1), slope.apply(2)),
          code.div(lean, code.mul(x, code.sub(1, x))));
    }

    private LogSpace power(int side) {
      return side == 1 ? LogSpace.LMULTIPLY : LogSpace.LMULTIPLY_1M;
    }

    private Value logPart(Builder code, List<Value> arguments, int side) {
      return side == 1 ? code.log(arguments.get(0)) : code.log1p(code.neg(arguments.get(0)));
    }

    private Value logTotal(Builder code, List<Value> arguments) {
      return code.log(code.add(arguments.get(1), arguments.get(2)));
    }

    private Value surplus(Builder code, List<Value> arguments, int side) {
      Value x = arguments.get(0);
      Value first =
          code.sub(code.mul(arguments.get(2), x), code.mul(arguments.get(1), code.sub(1, x)));
      return side == 1 ? first : code.neg(first);
    }
  };

  /** Where the mean is within this share of the shape, a series takes the place of logarithms. */
  private static final double VALUE_REACH = 0x1p-5;

  /** The slope cancels less, so a shorter series does for the gradient. */
  private static final double SLOPE_REACH = 0x1p-12;

  /**
   * From this shape up, the slope by the variate comes from the surplus, as {@code a - 1} rounds.
   */
  private static final double LARGE = 1000;

  /** Of {@code (log1p(t) - t) / t^2}. */
  private static final double[] BEND = {
    -1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5, -1.0 / 6, 1.0 / 7, -1.0 / 8, 1.0 / 9, -1.0 / 10
  };

  /** {@code lgamma(n + 1) - (n log n - n)}, which is 0 for a count of 0. */
  public static Value factorialRest(Builder code, Value n) {
    return code.select(code.gt(n, 0), code.add(code.apply(GAMMA_REST, n), code.log(n)), 0);
  }

  /** What is left of the log beta function without its three terms of {@code a log a - a}. */
  public static Value betaRest(Builder code, Value a, Value b) {
    return code.sub(
        code.add(code.apply(GAMMA_REST, a), code.apply(GAMMA_REST, b)),
        code.apply(GAMMA_REST, code.add(a, b)));
  }

  /** The {@link #EXPONENT}s of a successes and b failures, against their means at some log odds. */
  public static Value trials(Builder code, Value a, Value b, Value logOdds) {
    Value surplus = surplusOfTrials(code, a, b, logOdds);
    UnaryOperator<Value> logMean =
        odds -> code.add(code.log(code.add(a, b)), code.apply(Logistic.LOG_INV_LOGIT, odds));
    return code.add(
        code.apply(EXPONENT, a, logMean.apply(logOdds), surplus),
        code.apply(EXPONENT, b, logMean.apply(code.neg(logOdds)), code.neg(surplus)));
  }

  /** The surplus of the successes. That of the failures is its negative. */
  static Value surplusOfTrials(Builder code, Value a, Value b, Value logOdds) {
    return code.sub(
        code.mul(b, code.apply(Logistic.INV_LOGIT, logOdds)),
        code.mul(a, code.apply(Logistic.INV_LOGIT, code.neg(logOdds))));
  }

  /** {@code (log1p(t) - t) / t^2}, for a small t. */
  static Value bendRatio(Builder code, Value t) {
    return Polynomials.horner(code, t, BEND);
  }

  /**
   * The {@link #EXPONENT}s of a table with rows (a, b) and (c, d), against the means that its
   * margins give. Their sum is what {@code x log x} sums to over the margins, less the cells and
   * the total.
   */
  public static Value table(Builder code, Value a, Value b, Value c, Value d) {
    List<Value> cells = List.of(a, b, c, d);
    List<Value> rows = List.of(code.add(a, b), code.add(c, d));
    List<Value> columns = List.of(code.add(a, c), code.add(b, d));
    Value total = code.max(code.add(rows.get(0), rows.get(1)), Constant.real(Double.MIN_NORMAL));
    // The larger factor is divided first, so that no product overflows or underflows.
    BinaryOperator<Value> product =
        (x, y) -> code.mul(code.min(x, y), code.div(code.max(x, y), total));
    Value surplus = code.sub(product.apply(b, c), product.apply(a, d));
    Value sum = Constant.real(0);
    for (int i = 0; i < cells.size(); i++) {
      Value logMean =
          code.sub(
              code.add(code.log(rows.get(i / 2)), code.log(columns.get(i % 2))), code.log(total));
      sum =
          code.add(
              sum,
              code.apply(
                  EXPONENT, cells.get(i), logMean, i / 2 == i % 2 ? surplus : code.neg(surplus)));
    }
    return sum;
  }

  /**
   * The {@link #EXPONENT} at the mean {@code rate * x}, less {@code log x}. Far from the shape it
   * takes {@code power}, which is {@code (a - 1) log x} with its limit at 0.
   */
  private static Value share(
      Builder code, Value a, Value logRate, Value logX, Value power, Value surplus) {
    Value far = code.add(power, code.sub(code.mul(a, code.sub(logRate, code.log(a))), surplus));
    return code.select(
        isClose(code, a, surplus, VALUE_REACH), code.sub(bend(code, a, surplus), logX), far);
  }

  private static Value isClose(Builder code, Value a, Value surplus, double reach) {
    return code.lt(code.abs(excess(code, a, surplus)), reach);
  }

  private static Value excess(Builder code, Value a, Value surplus) {
    return code.mul(surplus, code.div(1, a));
  }

  /** The {@link #EXPONENT} where the mean is close to the shape. */
  private static Value bend(Builder code, Value a, Value surplus) {
    Value t = excess(code, a, surplus);
    return code.mul(code.mul(surplus, t), bendRatio(code, t));
  }

  /** {@code log(m / a)}. */
  private static Value logRatio(Builder code, Value a, Value logMean, Value surplus) {
    Value t = excess(code, a, surplus);
    Value series = code.mul(t, Polynomials.horner(code, t, 1, -1.0 / 2, 1.0 / 3, -1.0 / 4));
    return code.select(
        isClose(code, a, surplus, SLOPE_REACH), series, code.sub(logMean, code.log(a)));
  }
}
