package dev.lockstep.adapt.length;

import dev.lockstep.adapt.PoolingPolicy;
import dev.lockstep.adapt.metric.Geometry;
import dev.lockstep.adapt.stepsize.PooledAcceptance;
import dev.lockstep.chains.Chains;
import java.util.BitSet;

/** Turns a trajectory's time, in standard deviations of the widest direction, into its steps. */
public abstract class TrajectoryTime implements LengthTuner {
  /** The time that HMC takes to forget its start, in standard deviations of a Gaussian. */
  protected static final double QUARTER_PERIOD = Math.PI / 2;

  /** Where the density is flat there is no stiffness to go by. */
  private static final double STEPS_WHEN_FLAT = 32;

  final Geometry geometry;
  final PoolingPolicy policy;
  final double[] stepSizes;

  /** The groups whose trajectories are shorter than their time asks for. */
  final BitSet cut = new BitSet();

  private final BitSet atWall = new BitSet();

  protected TrajectoryTime(Chains chains, Geometry geometry, PoolingPolicy policy) {
    this.geometry = geometry;
    this.policy = policy;
    stepSizes = new double[chains.groups().count()];
  }

  protected abstract double time(int group);

  protected abstract void setSteps(int group, double steps);

  /**
   * Rejections that persist at a negligible step come from a wall in the density. More steps would
   * not cure them, so from there on a smaller step shortens the trajectory.
   */
  @Override
  public final void configure(int group, double stepSize, int mostSteps) {
    double time = time(group) * geometry.widest(group);
    double floor =
        Math.min(
            policy.negligibleStep() / Math.sqrt(geometry.stiffness(group)), time / STEPS_WHEN_FLAT);
    double steps = time / Math.max(stepSize, floor);
    stepSizes[group] = stepSize;
    atWall.set(group, stepSize < floor);
    cut.set(group, steps > mostSteps);
    setSteps(group, Math.min(steps, mostSteps));
  }

  /** The harmonic mean heeds the worst chains. At a wall, many proposals are lost anyway. */
  @Override
  public final double acceptance(int group, PooledAcceptance pooled) {
    return atWall.get(group)
        ? Math.min(1, policy.wallLoss() + pooled.mean())
        : pooled.harmonicMean();
  }
}
