package dev.lockstep.backend.cpu.draws;

import dev.lockstep.backend.Series.Window;
import java.util.Arrays;

/**
 * Sums along each chain of values laid out {@code [draw][chain]}. The JIT vectorises a loop only if
 * all its arrays have the same index, so whole draws are copied to a strip first: as many as make
 * the loop long enough to pay.
 */
final class ChainSums {
  private static final int LEAST_STRIP = 256;

  private final int chains;
  private final double[] strip;
  private final double[] origins;
  private final double[] sums;
  private final double[] squares;

  /** Each chain's mean, and its sum of squares about that. The arrays are only to be read. */
  @SuppressWarnings("ArrayRecordComponent")
  record ChainMoments(double[] means, double[] squares) {}

  ChainSums(int chains) {
    this.chains = chains;
    int width = chains * Math.max(1, LEAST_STRIP / chains);
    strip = new double[width];
    origins = new double[width];
    sums = new double[width];
    squares = new double[width];
  }

  int chains() {
    return chains;
  }

  /** Sums run on distances from each chain's first draw, so that little cancels. */
  ChainMoments moments(double[] values, Window window) {
    int start = window.first() * chains;
    int end = start + window.length() * chains;
    repeat(values, start);
    Arrays.fill(sums, 0);
    Arrays.fill(squares, 0);
    for (int at = start; at < end; ) {
      int count = Math.min(strip.length, end - at);
      System.arraycopy(values, at, strip, 0, count);
      accumulate(strip, origins, sums, squares, count);
      at += count;
    }
    return collect(window.length());
  }

  private static void accumulate(
      double[] strip, double[] origins, double[] sums, double[] squares, int count) {
    for (int i = 0; i < count; i++) {
      double distance = strip[i] - origins[i];
      sums[i] += distance;
      squares[i] += distance * distance;
    }
  }

  private ChainMoments collect(int length) {
    double[] means = new double[chains];
    double[] spreads = new double[chains];
    for (int c = 0; c < chains; c++) {
      double sum = 0;
      double square = 0;
      for (int i = c; i < strip.length; i += chains) {
        sum += sums[i];
        square += squares[i];
      }
      means[c] = origins[c] + sum / length;
      spreads[c] = Math.max(0, square - sum / length * sum);
    }
    return new ChainMoments(means, spreads);
  }

  /** The moments of two windows together (Chan, Golub and LeVeque 1979). */
  static ChainMoments join(ChainMoments a, int lengthOfA, ChainMoments b, int lengthOfB) {
    double share = (double) lengthOfB / (lengthOfA + lengthOfB);
    double[] means = new double[a.means().length];
    double[] squares = new double[means.length];
    for (int c = 0; c < means.length; c++) {
      double gap = b.means()[c] - a.means()[c];
      means[c] = a.means()[c] + gap * share;
      squares[c] = a.squares()[c] + b.squares()[c] + gap * gap * share * lengthOfA;
    }
    return new ChainMoments(means, squares);
  }

  /** Puts a window's distances from its chains' means at the front of {@code out}. */
  void centre(double[] values, Window window, double[] means, double[] out) {
    int size = window.length() * chains;
    repeat(means, 0);
    for (int at = 0; at < size; ) {
      int count = Math.min(strip.length, size - at);
      System.arraycopy(values, window.first() * chains + at, strip, 0, count);
      subtract(strip, origins, count);
      System.arraycopy(strip, 0, out, at, count);
      at += count;
    }
  }

  private static void subtract(double[] strip, double[] origins, int count) {
    for (int i = 0; i < count; i++) {
      strip[i] -= origins[i];
    }
  }

  /** Fills the origins with copies of one value for each chain. */
  private void repeat(double[] values, int from) {
    System.arraycopy(values, from, origins, 0, chains);
    for (int filled = chains; filled < origins.length; filled *= 2) {
      System.arraycopy(origins, 0, origins, filled, Math.min(filled, origins.length - filled));
    }
  }
}
