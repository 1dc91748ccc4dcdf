package dev.lockstep.backend.cpu.draws;

import java.util.Arrays;

/**
 * The lagged products of centred chains, by their definition. Chains that mix well need only a few
 * lags, which this finds far sooner than {@link FftLaggedProducts} finds them all.
 */
final class LaggedProducts {
  private static final int LAGS_A_PASS = 4;

  private LaggedProducts() {}

  /** Extends {@code known} to at least {@code lags} lags of values laid out by draw. */
  static double[] extend(double[] known, int lags, double[] values, int chains, int length) {
    int passes = (lags - known.length + LAGS_A_PASS - 1) / LAGS_A_PASS;
    double[] products = Arrays.copyOf(known, known.length + passes * LAGS_A_PASS);
    int size = chains * length;
    for (int first = known.length; first < lags; first += LAGS_A_PASS) {
      int shared = Math.max(0, length - (first + LAGS_A_PASS - 1)) * chains;
      fourLags(values, shared, first, chains, products);
      for (int lag = first; lag < Math.min(length, first + LAGS_A_PASS); lag++) {
        products[lag] += oneLag(values, shared, size - lag * chains, lag * chains);
      }
    }
    return Arrays.copyOf(products, Math.min(length, products.length));
  }

  /** Four sums side by side keep the processor busy, and each keeps its order. */
  private static void fourLags(double[] values, int count, int first, int chains, double[] out) {
    int a = first * chains;
    int b = a + chains;
    int c = b + chains;
    int d = c + chains;
    double sumA = 0;
    double sumB = 0;
    double sumC = 0;
    double sumD = 0;
    for (int i = 0; i < count; i++) {
      double x = values[i];
      sumA += x * values[i + a];
      sumB += x * values[i + b];
      sumC += x * values[i + c];
      sumD += x * values[i + d];
    }
    out[first] = sumA;
    out[first + 1] = sumB;
    out[first + 2] = sumC;
    out[first + 3] = sumD;
  }

  private static double oneLag(double[] values, int from, int to, int offset) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i] * values[i + offset];
    }
    return sum;
  }
}
