package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Program;
import java.util.function.Consumer;

/**
 * A set of chains on a backend, with their memory and code, all freed on closing. One thread drives
 * it. Nothing that it computes depends on the number of threads, and reductions have a fixed order.
 */
public interface Ensemble extends AutoCloseable {
  int chains();

  /** Allocates {@code rows} reals for each chain, all zero. */
  Field field(int rows);

  /** Allocates {@code size} reals that all chains read, all zero. */
  Shared shared(int size);

  /**
   * Compiles a lowered program: it has primitives only and no checks; its loop counts and branch
   * conditions are uniform, and its indices in range; and each product has a uniform matrix that is
   * read-only, and a varying vector. Indices and the conditions of exits may differ between chains.
   */
  Kernel kernel(Program program);

  /**
   * Compiles the leapfrog integrator of a density, from lowered programs.
   *
   * @param gradient takes (position, gradient), for the inner steps
   * @param logDensityAndGradient takes (position, gradient, log density), for the last step
   * @param context what both programs take as further arguments, read anew by each trajectory
   */
  Integrator integrator(Program gradient, Program logDensityAndGradient, Operand... context);

  /**
   * Gives every tile to {@code work}, possibly on several threads at once. Later calls on this
   * ensemble see the results. If {@code work} throws, so does this.
   */
  void forEachTile(Consumer<Tile> work);

  /** The sum of each row, over each of so many equal groups of consecutive chains. */
  double[][] sums(Field field, int groups);

  /** Likewise each group's sums of the products of pairs of rows, as a row-major matrix. */
  double[][] gram(Field field, int groups);

  /** Gives each chain {@code c} what chain {@code sources[c]} held before the call. */
  void copyChains(Field field, int[] sources);

  /**
   * Gives each chain the id, not negative, that its random numbers follow from now on. At first it
   * is the chain's number.
   */
  void setChainIds(int[] ids);

  /** Copies a field to the host, as {@code [row][chain]} with the chain fastest. */
  double[] read(Field field);

  /** The reverse of {@link #read}. */
  void write(Field field, double[] values);

  @Override
  void close();
}
