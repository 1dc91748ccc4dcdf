package dev.lockstep.backend;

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

  /** The reverse of {@link #read}, for draws that were made elsewhere. */
  void write(int column, double[] values);

  /**
   * Gives each chosen column and its number to {@code work}, possibly on several threads at once.
   * The series, and all that is made from it, is freed when {@code work} returns or throws.
   *
   * @param scores the table that {@link Ordering#scores} looks ranks up in; it may be empty if
   *     {@code work} asks for no scores
   */
  void forEachColumn(int[] chosen, double[] scores, ObjIntConsumer<Series> work);

  @Override
  void close();
}
