package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The metric of each group, and the arithmetic on the backend that depends on its factor L. */
public abstract sealed class Preconditioner permits SharedDynamics, LaneDynamics {
  /** Which matrix multiplies a vector. */
  enum Product {
    FORWARD,
    INVERSE,
    TRANSPOSED
  }

  private final MetricRoom room;
  private final Factor[] factors;
  private final Field zeros;
  private final HostValues ones;

  Preconditioner(Groups groups, int dimension, MetricRoom room) {
    this.room = room;
    factors = new Factor[groups.count()];
    zeros = groups.field(dimension);
    ones = groups.laneValues();
    IntStream.range(0, factors.length).forEach(group -> ones.set(group, 1));
  }

  public MetricRoom room() {
    return room;
  }

  public Factor factor(int group) {
    return factors[group];
  }

  public void set(int group, Factor factor) {
    factors[group] = factor;
    upload(group, factor);
  }

  /** The work that writes a position in the coordinates where the metric is the identity. */
  public Consumer<Tile> whitenPosition(Field position, Field out) {
    return addProduct(zeros, ones.field(), Product.INVERSE, position, out);
  }

  /** The work that writes a gradient in those coordinates. */
  public Consumer<Tile> whitenGradient(Field gradient, Field out) {
    return addProduct(zeros, ones.field(), Product.TRANSPOSED, gradient, out);
  }

  abstract void upload(int group, Factor factor);

  /** The work that sets {@code to = from + scale * M * vector}, for a scale of one row. */
  abstract Consumer<Tile> addProduct(
      Field from, Field scale, Product matrix, Field vector, Field to);

  /** Integrates a trajectory. A stride takes its step size from {@code strideStep} instead. */
  abstract Leapfrog leapfrog(Trajectory path, Field strideStep, Leapfrog.Lengths lengths);
}
