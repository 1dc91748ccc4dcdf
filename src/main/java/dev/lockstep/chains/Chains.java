package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import java.util.function.Consumer;

/** The state of all chains on a target, and what their latest transition left behind. */
public final class Chains {
  private final Groups groups;
  private final Target target;
  private final Point current;
  private final Point proposal;
  private final Field noise;
  private final HostValues stepSizes;
  private final Field logRatio;
  private final Field accepted;

  private final Preconditioner preconditioner;

  public Chains(Groups groups, Target target, MetricRoom room) {
    this.groups = groups;
    this.target = target;
    current = Point.allocate(groups.ensemble(), target.dimension());
    proposal = Point.allocate(groups.ensemble(), target.dimension());
    groups.preserve(current.all());
    noise = groups.field(target.dimension());
    stepSizes = groups.laneValues();
    logRatio = groups.field(1);
    accepted = groups.field(1);
    preconditioner =
        groups.shareLanes()
            ? new LaneDynamics(groups, target, room)
            : new SharedDynamics(groups, target, room);
    for (int group = 0; group < groups.count(); group++) {
      preconditioner.set(group, Factor.identity(target.dimension()));
    }
  }

  public Groups groups() {
    return groups;
  }

  public Target target() {
    return target;
  }

  public int dimension() {
    return target.dimension();
  }

  public Point current() {
    return current;
  }

  public Point proposal() {
    return proposal;
  }

  /** The normals of the latest proposal; after a trajectory, its final momentum. */
  public Field noise() {
    return noise;
  }

  public HostValues stepSizes() {
    return stepSizes;
  }

  /** The logarithm of the latest Metropolis ratio. */
  public Field logRatio() {
    return logRatio;
  }

  /** 1 where the latest proposal was accepted, else 0. */
  public Field accepted() {
    return accepted;
  }

  public Preconditioner preconditioner() {
    return preconditioner;
  }

  /** Trajectories between two points, whose momentum is the {@link #noise}. */
  public Leapfrog leapfrog(
      Point from, Point to, Field stepSize, Field strideStep, Leapfrog.Lengths lengths) {
    return preconditioner.leapfrog(
        new Trajectory(from, to, noise, stepSize, logRatio), strideStep, lengths);
  }

  /** The step that works out a point's log density and gradient from its position. */
  public Step evaluation(Point point) {
    return target.evaluation(groups, point);
  }

  /** The step that works out its log density alone. */
  public Step density(Point point) {
    return groups.step(target.logDensity(), target.arguments(point.position(), point.logDensity()));
  }

  /** The work that proposes the point to which the {@link #noise} leads, under the metric. */
  public Consumer<Tile> proposalAround(Field center, Field scale) {
    return preconditioner.addProduct(
        center, scale, Preconditioner.Product.FORWARD, noise, proposal.position());
  }

  /** Compiles the test on {@link #logRatio} by which chains move to their proposals, or stay. */
  public Metropolis metropolis() {
    return new Metropolis(groups.ensemble(), logRatio, proposal.all(), current.all(), accepted);
  }

  /** Makes one iteration of warm-up, and counts its gradients. */
  public void iterate(Transition transition, long iteration) {
    iterate(transition, iteration, tile -> transition.advance(tile, iteration));
  }

  /** The same, where {@code work} advances each tile and also measures it. */
  public void iterate(Transition transition, long iteration, Consumer<Tile> work) {
    transition.prepare(iteration);
    groups.run(work);
    for (int group : groups.active()) {
      groups.countGradients(group, transition.gradients(group, iteration));
    }
  }

  /** Saves or restores where the chains are. */
  public void exchangePoint(Archive archive) {
    archive.field("position", groups, current.position());
    archive.field("log_density", groups, current.logDensity());
    archive.field("gradient", groups, current.gradient());
  }

  /** Saves or restores the step sizes and the metric. */
  public void exchangeTuning(Archive archive) {
    archive.field("step_size", groups, stepSizes.field());
    Factor factor = Factor.exchange(archive.within("metric"), preconditioner.factor(0));
    if (archive.restores()) {
      preconditioner.set(0, factor);
    }
  }
}
