package dev.lockstep.backend.cpu.draws;

import dev.lockstep.backend.Series.Window;
import java.util.Arrays;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * The lagged products of chains at every lag, as the transform of their summed power spectra. Two
 * chains go through each transform as its real and imaginary parts: their cross terms land in the
 * imaginary part of the result. Many chains are transformed side by side, as the lanes of loops
 * that the JIT vectorises.
 */
final class FftLaggedProducts {
  private static final int MAX_LANES = 64;
  private static final int MIN_LANES = 8;

  private double[][] real = new double[0][];
  private double[][] imaginary = new double[0][];
  private double[] cosines = new double[0];
  private double[] sines = new double[0];

  /** The number of lags past which transforms cost less than {@link LaggedProducts}. */
  static int breakEven(int chains) {
    return chains >= 2 * MIN_LANES ? 64 : 256;
  }

  /** The most memory that half of each chain takes, in multiples of all the whole chains' size. */
  static double workingColumns(int chains) {
    // A padded half is under twice a chain's length. Rows' headers add a quarter at the most.
    double lanes = chains >= 2 * MIN_LANES ? 2.5 * Math.min(chains + 1, 2 * MAX_LANES) : 4;
    double powerAndResults = 8;
    return (lanes + powerAndResults) / chains;
  }

  /** Takes values as {@code [draw][chain]}, and the mean of each chain in the window. */
  double[] of(double[] values, double[] means, Window window) {
    // Zeros up to twice the length keep the products from wrapping round.
    int size = Integer.highestOneBit(2 * window.length() - 1) * 2;
    double[] power = new double[size];
    if (means.length >= 2 * MIN_LANES) {
      addSpectraInLanes(values, means, window, power);
    } else {
      addSpectraInTurn(values, means, window, power);
    }
    transform(new double[][] {power, new double[size]}, TransformType.INVERSE);
    return Arrays.copyOf(power, window.length());
  }

  private static void addSpectraInTurn(
      double[] values, double[] means, Window window, double[] power) {
    int chains = means.length;
    for (int first = 0; first < chains; first += 2) {
      double[][] pair = new double[2][power.length];
      for (int c = first; c < Math.min(first + 2, chains); c++) {
        for (int t = 0; t < window.length(); t++) {
          pair[c - first][t] = values[(window.first() + t) * chains + c] - means[c];
        }
      }
      transform(pair, TransformType.FORWARD);
      for (int k = 0; k < power.length; k++) {
        power[k] += pair[0][k] * pair[0][k] + pair[1][k] * pair[1][k];
      }
    }
  }

  private static void transform(double[][] parts, TransformType type) {
    FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, type);
  }

  private void addSpectraInLanes(double[] values, double[] means, Window window, double[] power) {
    int chains = means.length;
    int size = power.length;
    int lanes = Math.min(MAX_LANES, (chains + 1) / 2);
    prepare(size, lanes);
    for (int first = 0; first < chains; first += 2 * lanes) {
      load(values, means, window, first, real);
      load(values, means, window, first + lanes, imaginary);
      transformLanes(0, size);
      // The transform leaves each frequency in the row with its bits reversed.
      int shift = Integer.numberOfLeadingZeros(size) + 1;
      for (int row = 0; row < size; row++) {
        power[Integer.reverse(row) >>> shift] += squaredNorm(real[row], imaginary[row]);
      }
    }
  }

  private void prepare(int size, int lanes) {
    if (real.length == size && real[0].length == lanes) {
      return;
    }
    real = new double[size][lanes];
    imaginary = new double[size][lanes];
    cosines = new double[size / 2];
    sines = new double[size / 2];
    for (int k = 0; k < size / 2; k++) {
      cosines[k] = StrictMath.cos(2 * Math.PI * k / size);
      sines[k] = -StrictMath.sin(2 * Math.PI * k / size);
    }
  }

  /** Fills rows with the centred chains from {@code first} on, and with zeros beyond them. */
  private static void load(
      double[] values, double[] means, Window window, int first, double[][] rows) {
    int count = Math.max(0, Math.min(rows[0].length, means.length - first));
    for (int t = 0; t < rows.length; t++) {
      double[] row = rows[t];
      int filled = t < window.length() ? count : 0;
      int start = (window.first() + t) * means.length + first;
      for (int lane = 0; lane < filled; lane++) {
        row[lane] = values[start + lane] - means[first + lane];
      }
      Arrays.fill(row, filled, row.length, 0);
    }
  }

  /** Decimation in frequency, depth first so that the small transforms stay in cache. */
  private void transformLanes(int first, int size) {
    int half = size / 2;
    int stride = real.length / size;
    for (int k = 0; k < half; k++) {
      int a = first + k;
      int b = a + half;
      sumAndDifference(real[a], real[b]);
      sumAndDifference(imaginary[a], imaginary[b]);
      if (k > 0) {
        rotate(real[b], imaginary[b], cosines[k * stride], sines[k * stride]);
      }
    }
    if (half > 1) {
      transformLanes(first, half);
      transformLanes(first + half, half);
    }
  }

  private static void sumAndDifference(double[] a, double[] b) {
    for (int lane = 0; lane < a.length; lane++) {
      double x = a[lane];
      double y = b[lane];
      a[lane] = x + y;
      b[lane] = x - y;
    }
  }

  private static void rotate(double[] re, double[] im, double cosine, double sine) {
    for (int lane = 0; lane < re.length; lane++) {
      double x = re[lane];
      double y = im[lane];
      re[lane] = x * cosine - y * sine;
      im[lane] = x * sine + y * cosine;
    }
  }

  private static double squaredNorm(double[] re, double[] im) {
    double sum = 0;
    for (int lane = 0; lane < re.length; lane++) {
      sum += re[lane] * re[lane] + im[lane] * im[lane];
    }
    return sum;
  }
}
