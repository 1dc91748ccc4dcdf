package dev.lockstep.chains;

import dev.lockstep.backend.Splitting;
import java.util.Arrays;

/**
 * HMC in which all the chains of a group take the same number of steps, a quasi-random fraction of
 * a longest trajectory, so that no lane waits for another.
 *
 * <p>Where the metric makes the posterior nearly a standard normal, most iterations can be strides
 * instead: one double step of {@link Splitting#TWO_STAGE}, which goes a quarter of the way round.
 * The other iterations still reach wherever a stride is too long.
 */
public final class JitteredHmc extends Hamiltonian {
  private static final int STRIDE_STEPS = 2;

  private final HostValues strideSteps;
  private final double[] longest;
  private final double[] strides;

  /** One iteration in so many is not a stride. */
  private final int[] periods;

  public JitteredHmc(Chains chains) {
    this(chains, chains.groups().laneValues());
  }

  private JitteredHmc(Chains chains, HostValues strideSteps) {
    super(chains, chains.stepSizes().field(), strideSteps.field());
    this.strideSteps = strideSteps;
    longest = new double[chains.groups().count()];
    strides = new double[longest.length];
    periods = new int[longest.length];
    Arrays.fill(periods, 1);
  }

  /** Sets the longest trajectory, in leapfrog steps. It need not be whole. */
  public void setLongest(int group, double steps) {
    longest[group] = Math.min(steps, MOST_STEPS);
  }

  /** Makes all but one in {@code period} iterations strides of two steps of this size. */
  public void setStrides(int group, double stepSize, int period) {
    strides[group] = stepSize;
    periods[group] = period;
    strideSteps.set(group, stepSize);
  }

  @Override
  public boolean isStride(int group, long iteration) {
    return iteration % periods[group] != 0;
  }

  @Override
  public int gradients(int group, long iteration) {
    return isStride(group, iteration)
        ? STRIDE_STEPS
        : jitteredSteps(iteration / periods[group], longest[group]);
  }

  /** The steps of the trajectory with a given number, by the base-2 Halton sequence. */
  public static int jitteredSteps(long number, double longest) {
    return wholeSteps((Long.reverse(number + 1) >>> 11) * 0x1p-53 * longest);
  }

  @Override
  public void exchange(Archive archive) {
    setLongest(0, archive.real("longest_trajectory", longest[0]));
    setStrides(
        0,
        archive.real("stride_step", strides[0]),
        archive.count("stride_period", periods[0], 1, Integer.MAX_VALUE));
  }
}
