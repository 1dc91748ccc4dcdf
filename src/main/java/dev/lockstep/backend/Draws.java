package dev.lockstep.backend;

import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/** The draws of a run, held where they were made. They outlive the ensemble that made them. */
public interface Draws extends AutoCloseable {
  int columns();

  int chains();

  /** The number of draws of each chain. */
  int length();

  /** Copies one column to the host, as {@code [draw][chain]} with the chain fastest. */
  double[] read(int column);

  /** Copies the chains from {@code from} up to {@code to} of a column, as {@code [chain][draw]}. */
  double[][] readChains(int column, int from, int to);

  /** Takes some chains out of values that are laid out as {@link #read} gives them. */
  static double[][] byChain(double[] values, int chains, int from, int to) {
    double[][] byChain = new double[to - from][values.length / chains];
    copyChains(values, chains, from, byChain, 0);
    return byChain;
  }

  /** As {@link #byChain}, into given arrays from their {@code first} draw on. */
  static void copyChains(double[] values, int chains, int from, double[][] byChain, int first) {
    int length = values.length / chains;
    for (int chain = 0; chain < byChain.length; chain++) {
      double[] draws = byChain[chain];
      for (int draw = 0; draw < length; draw++) {
        draws[first + draw] = values[draw * chains + from + chain];
      }
    }
  }

  /** The reverse of {@link #read}, for draws that were made elsewhere. */
  void write(int column, double[] values);

  /**
   * Gives each column and its number to {@code work}, possibly on several threads at once. The
   * series, and all that is made from it, is freed when {@code work} returns or throws.
   *
   * @param scores the table that {@link Ordering#scores} looks ranks up in
   */
  void forEachColumn(double[] scores, ObjIntConsumer<Series> work);

  /**
   * Gives one column to {@code work} on the caller's thread, and frees it in the same way. Its
   * orderings have no table of scores.
   */
  <T> T withColumn(int column, Function<Series, T> work);

  @Override
  void close();
}
