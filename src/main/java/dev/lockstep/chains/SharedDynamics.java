package dev.lockstep.chains;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.compiler.ir.Product;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The dynamics of a single group, through the backend's own primitives for a shared metric. */
final class SharedDynamics extends Preconditioner {
  private static final int DENSE = -1;

  private final Ensemble ensemble;
  private final int dimension;
  private final Integrator integrator;
  private final Slot forward;
  private final Slot inverse;
  private final Slot transposed;

  SharedDynamics(Groups groups, Target target, MetricRoom room) {
    super(groups, target.dimension(), room);
    ensemble = groups.ensemble();
    dimension = target.dimension();
    integrator = groups.integrator(target);
    forward = new Slot(room);
    inverse = new Slot(room);
    transposed = new Slot(room);
  }

  @Override
  void upload(int group, Factor factor) {
    forward.set(factor);
    inverse.set(factor.inverse());
    transposed.set(factor.transposed());
  }

  @Override
  Consumer<Tile> addProduct(Field from, Field scale, Product matrix, Field vector, Field to) {
    Slot slot =
        matrix == Product.FORWARD ? forward : matrix == Product.INVERSE ? inverse : transposed;
    return tile -> tile.propose(from, vector, scale, slot.active, to);
  }

  @Override
  Leapfrog leapfrog(Trajectory path, Field strideStep, Leapfrog.Lengths lengths) {
    Trajectory stride =
        new Trajectory(path.start(), path.end(), path.momentum(), strideStep, path.logRatio());
    return (tile, iteration) -> {
      boolean strides = lengths.isStride(0, iteration);
      tile.integrate(
          integrator,
          strides ? stride : path,
          forward.active,
          lengths.gradients(0, iteration),
          strides ? Splitting.TWO_STAGE : Splitting.LEAPFROG);
    };
  }

  /** Room on the backend for a matrix, in each of the forms that it has had. */
  private final class Slot {
    private final Map<Integer, Metric> byRank = new HashMap<>();
    private Metric active;

    Slot(MetricRoom room) {
      if (room == MetricRoom.DENSE) {
        // The one large form is allocated first, so that a run cannot fail for it midway.
        byRank.put(DENSE, allocate(DENSE));
      }
      active = byRank.computeIfAbsent(0, this::allocate);
    }

    private Metric allocate(int form) {
      boolean dense = form == DENSE;
      int rank = Math.max(0, form);
      return new Metric(ensemble.shared(Metric.size(dimension, dense, rank)), dense, rank);
    }

    void set(Factor factor) {
      int form = factor.room() == MetricRoom.DENSE ? DENSE : factor.paddedRank();
      active = byRank.computeIfAbsent(form, this::allocate);
      active.factor().set(factor.entries());
    }
  }
}
