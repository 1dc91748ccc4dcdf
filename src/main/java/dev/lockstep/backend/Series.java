package dev.lockstep.backend;

import java.util.List;

/**
 * One real for each draw of each chain, held by a backend and never changed. Only small results
 * reach the host, and every sum has a fixed order. Closing a series frees its memory early.
 */
public interface Series extends AutoCloseable {
  /** The same consecutive draws of every chain, at least one. */
  record Window(int first, int length) {}

  /**
   * The moments of a group of chains. Equal values give exactly their value and exactly zero.
   *
   * @param mean the mean of the chains' means
   * @param between the sum over chains of the squared distance of a chain's mean from {@code mean}
   * @param within the sum over all draws of the squared distance from their own chain's mean
   */
  record Moments(double mean, double between, double within) {}

  /**
   * How much the chains move.
   *
   * @param moves the draws that differ from the one before
   * @param stillChains the chains that have no such draw
   */
  record Motion(long moves, int stillChains) {}

  int chains();

  /** The number of draws of each chain. */
  int length();

  /** The window of all draws. */
  default Window whole() {
    return new Window(0, length());
  }

  /** Makes {@code x * scale - shift}. */
  Series affine(double scale, double shift);

  /** Makes {@code (x - center)^2}. */
  Series squaredDistance(double center);

  /** Makes 1 where {@code x <= bound}, and 0 elsewhere. */
  Series atMost(double bound);

  /** Makes a series of the draws in some windows, which are in order and do not overlap. */
  Series select(Window... windows);

  /** Makes {@code x[t + 1] - x[t]}, of a series with at least two draws. */
  Series steps();

  /** Makes the products with a series of this shape and backend, which other threads may share. */
  Series times(Series other);

  /** Makes the series whose chains are the draws of this one. */
  Series transposed();

  /** Sorts the values of all chains together. */
  Ordering sort();

  /** The moments of each superchain. */
  List<Moments> moments(Window window, Superchains superchains);

  Motion motion();

  /**
   * For each lag from 0, the sum over chains and draws of {@code (x[t] - m) (x[t + lag] - m)},
   * where m is the chain's mean in the window.
   *
   * @param lags how many are needed, at most the window's length; a backend returns more where that
   *     costs it nothing
   */
  double[] laggedProducts(Window window, int lags);

  @Override
  void close();
}
