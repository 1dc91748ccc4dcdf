package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/**
 * The standard normal distribution function and its relatives. The tails all come from Mills's
 * ratio, the upper tail over the density, which neither underflows nor cancels.
 */
public enum Gaussian implements SpecialFunction {
  CDF {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value z = arguments.get(0);
      Value beyond = code.mul(density(code, z), mills(code, code.abs(z)));
      return code.select(code.lt(z, 0), beyond, code.sub(1, beyond));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return density(code, arguments.get(0));
    }
  },

  LOG_CDF {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value z = arguments.get(0);
      Value mills = mills(code, code.abs(z));
      return code.select(
          code.lt(z, 0),
          code.add(logDensity(code, z), code.log(mills)),
          code.log1p(code.neg(code.mul(density(code, z), mills))));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value z = arguments.get(0);
      Value isLeft = code.lt(z, 0);
      return code.div(
          code.select(isLeft, Constant.real(1), density(code, z)),
          code.select(isLeft, mills(code, code.abs(z)), code.apply(CDF, z)));
    }
  },

  ERF {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      Value series = code.mul(x, Polynomials.horner(code, code.square(x), ERF_SERIES));
      Value size = code.sub(1, erfc(code, code.abs(x)));
      Value signed = code.select(code.lt(x, 0), code.neg(size), size);
      return code.select(code.lt(code.abs(x), 0.5), series, signed);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return code.mul(code.exp(code.neg(code.square(arguments.get(0)))), ERF_SERIES[0]);
    }
  },

  /** The inverse of {@link #CDF}. */
  QUANTILE {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value p = arguments.get(0);
      return quantile(code, code.add(p, -0.5), code.log(code.min(p, code.sub(1, p))));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return code.div(1, density(code, result));
    }
  },

  /** The inverse of {@link #LOG_CDF}. */
  LOG_QUANTILE {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value log = arguments.get(0);
      Value beyond = code.min(code.apply(LogSpace.LOG1M_EXP, log), log);
      Value near =
          quantile(code, code.mul(code.expm1(code.add(log, StrictMath.log(2))), 0.5), beyond);
      // Past the range of the fit, z^2 = 2 (log peak + log mills(z) - log) contracts quickly.
      Value far = code.sqrt(code.mul(log, -2));
      for (int step = 0; step < 5; step++) {
        far = code.sqrt(code.mul(code.sub(code.add(code.log(mills(code, far)), LOG_PEAK), log), 2));
      }
      return code.select(code.and(code.lt(log, -700), code.isFinite(log)), code.neg(far), near);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return code.div(1, LOG_CDF.partial(code, List.of(result), arguments.get(0), 0));
    }
  };

  /** The log of the density at zero. */
  public static final double LOG_PEAK = -0.9189385332046728;

  // The ratio is (z + 1) times Mills's, and interpolates at the Chebyshev points of z / (z + 4).
  private static final double[] MILLS_ABOVE = {
    1.2533141373155003,
    3.5718710077028386,
    4.439476885795655,
    3.370680492100373,
    1.773101464479217,
    0.686287670420967,
    0.2014013312441944,
    0.04534095795657212,
    0.007806335417759041,
    0.0010078721694099092,
    9.329402193293536e-05,
    5.616134527323961e-06,
    1.6900984770463647e-07
  };
  private static final double[] MILLS_BELOW = {
    1.0,
    2.647825291028333,
    3.30490825440693,
    2.5761487348689474,
    1.3998005086756093,
    0.5600100553135855,
    0.16965898988726177,
    0.03936377883369254,
    0.006973819023161171,
    0.0009254723968362071,
    8.801590710102068e-05,
    5.447124679619324e-06,
    1.6900984770463647e-07
  };

  // Algorithm AS 241 of Wichura (1988), for the centre, the tails and the far tails.
  private static final double[] CENTRE_ABOVE = {
    3.3871328727963665,
    133.14166789178438,
    1971.5909503065513,
    13731.69376550946,
    45921.95393154987,
    67265.7709270087,
    33430.57558358813,
    2509.0809287301227
  };
  private static final double[] CENTRE_BELOW = {
    1.0,
    42.31333070160091,
    687.1870074920579,
    5394.196021424751,
    21213.794301586597,
    39307.89580009271,
    28729.085735721943,
    5226.495278852854
  };
  private static final double[] TAIL_ABOVE = {
    1.4234371107496835,
    4.630337846156546,
    5.769497221460691,
    3.6478483247632045,
    1.2704582524523684,
    0.2417807251774506,
    0.022723844989269184,
    0.0007745450142783414
  };
  private static final double[] TAIL_BELOW = {
    1.0,
    2.053191626637759,
    1.6763848301838038,
    0.6897673349851,
    0.14810397642748008,
    0.015198666563616457,
    0.0005475938084995345,
    1.0507500716444169e-09
  };
  private static final double[] FAR_ABOVE = {
    6.657904643501103,
    5.463784911164114,
    1.7848265399172913,
    0.29656057182850487,
    0.026532189526576124,
    0.0012426609473880784,
    2.7115555687434876e-05,
    2.0103343992922881e-07
  };
  private static final double[] FAR_BELOW = {
    1.0,
    0.599832206555888,
    0.1369298809227358,
    0.014875361290850615,
    0.0007868691311456133,
    1.8463183175100548e-05,
    1.421511758316446e-07,
    2.0442631033899397e-15
  };
  // The quantile over p - 1/2, as a function of -log(4 p (1 - p)) up to 36.1. It interpolates at
  // Chebyshev points of log(3 + that), and its relative error is 1.3e-14.
  private static final double[] WHOLE_ABOVE = {
    2.5066282746310002,
    0.9560366929898364,
    0.2637295752743453,
    0.05203733997892147,
    0.007852320643586925,
    0.0009369485043487058,
    8.870446098132978e-05,
    6.648425800113371e-06,
    3.955358040901307e-07,
    1.8696847025125644e-08,
    6.391822524966699e-10,
    1.1952692224557452e-11,
    3.99544876451739e-14
  };
  private static final double[] WHOLE_BELOW = {
    1.0,
    0.11960407064965554,
    0.06086856874535313,
    0.005900736419834362,
    0.0012541958542729714,
    9.360859982294286e-05,
    1.0308751498838776e-05,
    5.5930900636598e-07,
    3.4541664635397025e-08,
    1.250832412603045e-09,
    3.6709221428848827e-11,
    3.214362485774812e-13,
    2.740314761255766e-16
  };
  private static final double[] ERF_SERIES = erfSeries(13);

  /**
   * {@link #QUANTILE} in half the work, for a random uniform: that is 2^-53 or more from 0 and 1.
   */
  public static Value quantileOfUniform(Builder code, Value p) {
    Value depth = code.neg(code.log(code.mul(code.mul(p, 4), code.sub(1, p))));
    return code.mul(code.add(p, -0.5), Polynomials.ratio(code, depth, WHOLE_ABOVE, WHOLE_BELOW));
  }

  /** The log of the chance of an interval, either end of which may be infinite. */
  public static Value logBetween(Builder code, Value low, Value high) {
    Value isRight = code.gt(low, 0);
    return Elementary.logDiffExp(
        code,
        code.apply(LOG_CDF, code.select(isRight, code.neg(low), high)),
        code.apply(LOG_CDF, code.select(isRight, code.neg(high), low)));
  }

  /** The log of the upper tail over the density, for z that is not negative. */
  public static Value logMills(Builder code, Value z) {
    return code.log(mills(code, z));
  }

  static Value erfc(Builder code, Value x) {
    return code.mul(code.apply(CDF, code.mul(x, -Math.sqrt(2))), 2);
  }

  static Value inverseErfc(Builder code, Value p) {
    return code.mul(code.apply(QUANTILE, code.mul(p, 0.5)), -Math.sqrt(0.5));
  }

  public static Value logDensity(Builder code, Value z) {
    return code.add(code.mul(code.square(z), -0.5), LOG_PEAK);
  }

  private static Value density(Builder code, Value z) {
    return code.mul(code.exp(code.mul(code.square(z), -0.5)), 1 / Math.sqrt(2 * Math.PI));
  }

  /** For z that is not negative. The fit has reached its limit long before it could overflow. */
  private static Value mills(Builder code, Value z) {
    Value capped = code.min(z, Constant.real(1e18));
    return code.div(
        Polynomials.horner(code, capped, MILLS_ABOVE),
        code.mul(Polynomials.horner(code, capped, MILLS_BELOW), code.add(z, 1)));
  }

  /** From the chance less a half, and the log of the smaller tail. */
  private static Value quantile(Builder code, Value excess, Value logTail) {
    Value inner = code.sub(0.180625, code.square(excess));
    Value centre = code.mul(excess, Polynomials.ratio(code, inner, CENTRE_ABOVE, CENTRE_BELOW));
    Value r = code.sqrt(code.neg(logTail));
    Value fitted =
        code.select(
            code.le(r, 5),
            Polynomials.ratio(code, code.add(r, -1.6), TAIL_ABOVE, TAIL_BELOW),
            Polynomials.ratio(code, code.add(r, -5), FAR_ABOVE, FAR_BELOW));
    Value size = code.select(code.isFinite(r), fitted, r);
    Value signed = code.select(code.lt(excess, 0), code.neg(size), size);
    return code.select(code.le(code.abs(excess), 0.425), centre, signed);
  }

  private static double[] erfSeries(int terms) {
    double[] series = new double[terms];
    double term = 2 / Math.sqrt(Math.PI);
    for (int k = 0; k < terms; k++) {
      series[k] = term / (2 * k + 1);
      term /= -(k + 1);
    }
    return series;
  }
}
