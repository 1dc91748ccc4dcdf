package dev.lockstep.adapt.metric;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A whitened position and gradient for each chain, and their moments pooled over a group's chains
 * and over a window of iterations.
 */
public final class MomentWindow {
  private final Groups groups;
  private final int dimension;
  private final boolean full;
  private final Field all;
  private final @Nullable Step square;
  private final Moments[] ofPositions;
  private final Moments[] ofGradients;

  /** One iteration's sums, for all groups. */
  final class Sums {
    private final double[][] first = groups.sums(all);
    private double @Nullable [][] positionProducts;
    private double @Nullable [][] gradientProducts;

    /** A group's sums of one of the vectors that the window holds for each chain. */
    private double[] of(int group, int vector) {
      return Arrays.copyOfRange(first[group], vector * dimension, (vector + 1) * dimension);
    }

    double[] positions(int group) {
      return of(group, 0);
    }

    /**
     * Adds a group's pairs to its window.
     *
     * @param count how many chains wrote a pair; the others wrote zeros
     * @param origin what the positions are measured from
     */
    void pool(int group, double count, double[] origin) {
      if (full && positionProducts == null) {
        positionProducts = groups.gram(MomentWindow.this.positions());
        gradientProducts = groups.gram(gradients());
      }
      ofPositions[group].add(
          count,
          origin,
          of(group, 0),
          full ? requireNonNull(positionProducts)[group] : of(group, 2));
      ofGradients[group].add(
          count,
          new double[dimension],
          of(group, 1),
          full ? requireNonNull(gradientProducts)[group] : of(group, 3));
    }
  }

  public MomentWindow(Chains chains) {
    groups = chains.groups();
    dimension = chains.dimension();
    full = chains.preconditioner().room() == MetricRoom.DENSE;
    all = groups.field((full ? 2 : 4) * dimension);
    ofPositions = new Moments[groups.count()];
    ofGradients = new Moments[groups.count()];
    square = full ? null : square();
  }

  private Step square() {
    Step.Writer writer = groups.writer("square");
    Buffer rows = writer.writes(all);
    return writer.compile(
        code ->
            code.loop(
                rows.size() - 2 * dimension,
                i ->
                    code.store(rows, code.add(i, 2 * dimension), code.square(code.load(rows, i)))));
  }

  Field positions() {
    return all.slice(0, dimension);
  }

  Field gradients() {
    return all.slice(dimension, dimension);
  }

  /** To be called once a tile's pairs are written. */
  void finish(Tile tile) {
    if (square != null) {
      square.run(tile);
    }
  }

  Sums sums() {
    return new Sums();
  }

  double count(int group) {
    return ofPositions[group].count();
  }

  /** Ends a group's window. */
  MetricEstimate close(int group, double ridge, double leastProduct) {
    MetricEstimate estimate =
        new MetricEstimate(ofPositions[group], ofGradients[group], ridge, leastProduct);
    clear(group);
    return estimate;
  }

  void clear(int group) {
    ofPositions[group] = new Moments(dimension, full);
    ofGradients[group] = new Moments(dimension, full);
  }
}
