package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import java.util.function.Consumer;

/** The metric of each group, and the changes of coordinates that it stands for. */
public final class Preconditioner {
  private final Dynamics dynamics;
  private final MetricRoom room;
  private final Factor[] factors;
  private final Field zeros;
  private final HostValues ones;

  Preconditioner(Groups groups, Dynamics dynamics, int dimension, MetricRoom room) {
    this.dynamics = dynamics;
    this.room = room;
    factors = new Factor[groups.count()];
    zeros = groups.field(dimension);
    ones = groups.laneValues();
    for (int group = 0; group < factors.length; group++) {
      ones.set(group, 1);
      set(group, Factor.identity(dimension));
    }
  }

  public MetricRoom room() {
    return room;
  }

  public Factor factor(int group) {
    return factors[group];
  }

  public void set(int group, Factor factor) {
    factors[group] = factor;
    dynamics.setMetric(group, factor);
  }

  /** The work that writes a position in the coordinates where the metric is the identity. */
  public Consumer<Tile> whitenPosition(Field position, Field out) {
    return dynamics.addProduct(zeros, ones.field(), Dynamics.Product.INVERSE, position, out);
  }

  /** The work that writes a gradient in those coordinates. */
  public Consumer<Tile> whitenGradient(Field gradient, Field out) {
    return dynamics.addProduct(zeros, ones.field(), Dynamics.Product.TRANSPOSED, gradient, out);
  }
}
