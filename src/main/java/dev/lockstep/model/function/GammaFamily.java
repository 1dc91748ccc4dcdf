package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/**
 * The logarithm of the gamma function and what follows from it, for arguments that are not
 * negative. Densities need no more, and {@link Reflection} extends them to all reals.
 *
 * <p>From 10 up they use Stirling's series. On [1, 10] they use a rational function with the roots
 * factored out, which interpolates at the Chebyshev points of log x. Below 1 they step up by one.
 */
public enum GammaFamily implements SpecialFunction {
  LOG_GAMMA {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      Value log = code.log(x);
      Value near = logGammaBelowSeries(code, x);
      Value leading = code.mul(code.add(x, -0.5), code.add(log, -1));
      Value far = code.add(leading, code.add(stirlingTail(code, x), LOG_ROOT_TWO_PI - 0.5));
      return code.select(code.lt(x, SERIES_FROM), near, far);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return digamma(code, arguments.get(0));
    }
  },

  DIGAMMA {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      Value near = digammaBelowSeries(code, x);
      Value far = code.sub(code.log(x), digammaTail(code, x));
      return code.select(code.lt(x, SERIES_FROM), near, far);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return trigamma(code, arguments.get(0));
    }
  },

  /** {@code lgamma(x + n) - lgamma(x)}, of (x, n), without cancellation when x is large. */
  LOG_RISING {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value x = arguments.get(0);
      Value n = arguments.get(1);
      Value end = code.add(x, n);
      Value near = code.sub(code.apply(LOG_GAMMA, end), code.apply(LOG_GAMMA, x));
      return code.select(
          code.lt(code.min(x, end), SERIES_FROM), near, stirlingRise(code, x, n, end));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value x = arguments.get(0);
      Value n = arguments.get(1);
      return position == 0 ? digammaRise(code, x, n) : digamma(code, code.add(x, n));
    }
  },

  LOG_BETA {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value inOrder = code.lt(arguments.get(0), arguments.get(1));
      Value less = code.select(inOrder, arguments.get(0), arguments.get(1));
      Value more = code.select(inOrder, arguments.get(1), arguments.get(0));
      // Taken of the arguments as they come, either gamma can leave a loop.
      Value first = code.apply(LOG_GAMMA, arguments.get(0));
      Value second = code.apply(LOG_GAMMA, arguments.get(1));
      Value total = code.add(arguments.get(0), arguments.get(1));
      Value near = code.sub(code.apply(LOG_GAMMA, total), code.select(inOrder, second, first));
      Value rise =
          code.select(code.lt(more, SERIES_FROM), near, stirlingRise(code, more, less, total));
      return code.sub(code.select(inOrder, first, second), rise);
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      return code.neg(digammaRise(code, arguments.get(position), arguments.get(1 - position)));
    }
  },

  /** The log of the binomial coefficient, of (n, k), which need not be integers. */
  LOG_CHOOSE {
    @Override
    public Value expand(Builder code, List<Value> arguments) {
      Value n = arguments.get(0);
      Value k = arguments.get(1);
      Value fewer = code.min(code.sub(n, k), k);
      Value rising = code.apply(LOG_RISING, code.add(code.sub(n, fewer), 1), fewer);
      return code.sub(rising, code.apply(LOG_GAMMA, code.add(fewer, 1)));
    }

    @Override
    public Value partial(Builder code, List<Value> arguments, Value result, int position) {
      Value rest = digamma(code, code.add(code.sub(arguments.get(0), arguments.get(1)), 1));
      Value own = digamma(code, code.add(arguments.get(position), 1));
      return position == 0 ? code.sub(own, rest) : code.sub(rest, own);
    }
  };

  static final int SERIES_FROM = 10;
  static final double LOG_ROOT_TWO_PI = 0.9189385332046728;
  private static final double DIGAMMA_ROOT = 1.4616321449683622;
  private static final double DIGAMMA_ROOT_REST = 9.549995429965697e-17;

  // The ratio is lgamma(x) / ((x - 1)(x - 2)).
  private static final double[] LOG_GAMMA_ABOVE = {
    2.466957814673685,
    55.67015365164381,
    278.8139287627138,
    488.7344383292001,
    352.28588206007385,
    111.57624212460277,
    15.541167131532578,
    0.8913858472120926,
    0.017685924921131288,
    7.59140130681129e-05
  };
  private static final double[] LOG_GAMMA_BELOW = {
    1.0,
    38.849827199190194,
    291.96089940240034,
    733.851084741374,
    757.8723136194429,
    354.02036150163366,
    77.06809979128343,
    7.639118847807349,
    0.3160783399664747,
    0.004453764274677083,
    1.2329074934469273e-05
  };

  // The ratio is x digamma(x) / (x - root).
  private static final double[] DIGAMMA_ABOVE = {
    0.6841666725258037,
    2.3642609659579716,
    2.526511121974917,
    1.1740924613757393,
    0.26188406314612034,
    0.028045604189666402,
    0.0013351020911730677,
    2.3368632509969223e-05,
    9.220715950217384e-08
  };
  private static final double[] DIGAMMA_BELOW = {
    1.0,
    2.194297500683984,
    1.7069200248008087,
    0.6117371720938398,
    0.10800467251054024,
    0.009230830246749958,
    0.0003483505147904528,
    4.693406914280934e-06,
    1.2897948401366081e-08
  };

  // The Bernoulli numbers B(2k), over 2k(2k - 1), over 2k, and as they are.
  private static final double[] LOG_GAMMA_SERIES = {
    1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156
  };
  private static final double[] DIGAMMA_SERIES = {
    1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12
  };
  private static final double[] TRIGAMMA_SERIES = {
    1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6, -3617.0 / 510
  };

  static Value logGammaBelowSeries(Builder code, Value x) {
    Value log = code.log(x);
    Value small = code.lt(x, 1);
    Value z = code.select(small, code.add(x, 1), x);
    Value roots = code.mul(code.add(x, -1), code.select(small, x, code.add(x, -2)));
    Value ratio = Polynomials.ratio(code, z, LOG_GAMMA_ABOVE, LOG_GAMMA_BELOW);
    return code.sub(code.mul(roots, ratio), code.select(small, log, 0));
  }

  static Value digammaBelowSeries(Builder code, Value x) {
    Value inverse = code.div(1, x);
    Value small = code.lt(x, 1);
    Value z = code.select(small, code.add(x, 1), x);
    Value fromRoot = code.add(code.add(z, -DIGAMMA_ROOT), -DIGAMMA_ROOT_REST);
    Value ratio =
        code.div(
            Polynomials.horner(code, z, DIGAMMA_ABOVE),
            code.mul(z, Polynomials.horner(code, z, DIGAMMA_BELOW)));
    return code.sub(code.mul(fromRoot, ratio), code.select(small, inverse, 0));
  }

  /** Steps up to the series one square at a time, so the formula can be differentiated as it is. */
  static Value trigamma(Builder code, Value x) {
    Value inverse = code.div(1, code.add(x, SERIES_FROM));
    Value series = Polynomials.horner(code, code.square(inverse), TRIGAMMA_SERIES);
    Value sum =
        code.add(inverse, code.mul(code.square(inverse), code.add(code.mul(inverse, series), 0.5)));
    for (int step = SERIES_FROM - 1; step >= 0; step--) {
      sum = code.add(sum, code.square(code.div(1, code.add(x, step))));
    }
    return sum;
  }

  private static Value digamma(Builder code, Value x) {
    return code.apply(DIGAMMA, x);
  }

  /** {@code digamma(x + n) - digamma(x)}, without cancellation when x is large. */
  static Value digammaRise(Builder code, Value x, Value n) {
    Value end = code.add(x, n);
    Value tails = code.sub(digammaTail(code, x), digammaTail(code, end));
    Value far = code.add(code.log1p(code.mul(n, code.div(1, x))), tails);
    Value near = code.sub(digamma(code, end), digamma(code, x));
    return code.select(code.lt(code.min(x, end), SERIES_FROM), near, far);
  }

  /** {@link #LOG_RISING} where both x and {@code end}, which is x + n, are large. */
  private static Value stirlingRise(Builder code, Value x, Value n, Value end) {
    Value growth = code.mul(code.add(x, -0.5), code.log1p(code.div(n, x)));
    Value leading = code.add(growth, code.mul(n, code.add(code.log(end), -1)));
    return code.add(leading, code.sub(stirlingTail(code, end), stirlingTail(code, x)));
  }

  /** What digamma falls short of the logarithm by. */
  static Value digammaTail(Builder code, Value x) {
    Value inverse = code.div(1, x);
    Value series = Polynomials.horner(code, code.square(inverse), DIGAMMA_SERIES);
    return code.mul(inverse, code.add(code.mul(inverse, series), 0.5));
  }

  /** What lgamma exceeds Stirling's formula by. */
  static Value stirlingTail(Builder code, Value x) {
    Value inverse = code.div(1, x);
    return code.mul(inverse, Polynomials.horner(code, code.square(inverse), LOG_GAMMA_SERIES));
  }
}
