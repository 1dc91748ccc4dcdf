package dev.lockstep.backend;

/**
 * Chains that advance together: a few dozen on a CPU, all of them on a GPU. Each method acts on
 * this tile's part of its fields, chain by chain; it allocates nothing and, but for {@link #any},
 * copies nothing to the host. Fields that a call writes do not overlap its other fields.
 */
public interface Tile {
  /**
   * Runs a kernel on a field or a shared array, of the declared size, for each argument. They come
   * from {@link Kernel#bind}.
   *
   * @throws IllegalArgumentException if its program draws random numbers
   */
  void run(Kernel kernel, Operand[] arguments);

  /**
   * Runs a kernel that may draw random numbers. Its draw number n is row n of what {@link
   * #uniforms} gives for the same purpose and iteration.
   */
  void run(Kernel kernel, Operand[] arguments, Purpose purpose, long iteration);

  /**
   * Whether a field of one row is other than zero, or is NaN, for any chain of this tile. On a GPU
   * this waits for the device.
   */
  boolean any(Field row);

  /** Fills a field with uniforms on (0, 1), as {@link Purpose} defines them. */
  void uniforms(Field out, Purpose purpose, long iteration);

  /** Fills a field with standard normals, as {@link Purpose} defines them. */
  void normals(Field out, Purpose purpose, long iteration);

  /** Sets {@code to = from + stepSize * L * noise}, with the metric's factor L. */
  void propose(Field from, Field noise, Field stepSize, Metric metric, Field to);

  /**
   * Takes {@code steps} steps, at least one, from the trajectory's start to its end. With the
   * metric's factor L, a leapfrog step is {@code p += h/2 L'g; x += h L p; p += h/2 L'g}, and other
   * splittings change only the sizes of the kicks. A chain's step size h may be negative or zero.
   */
  void integrate(
      Integrator integrator, Trajectory trajectory, Metric metric, int steps, Splitting splitting);

  /**
   * Keeps each row of {@code values} as the given draw of the column with that number. Draws with
   * fewer chains than the ensemble keep its first ones.
   */
  void record(Field values, Draws draws, int draw);
}
