package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;

/** Hamiltonian Monte Carlo (Neal 2011). A subclass says how many steps an iteration takes. */
public abstract class Hamiltonian implements Transition, Leapfrog.Lengths {
  /** The energy error past which a trajectory has diverged, as in Stan. */
  private static final double DIVERGENCE = 1000;

  /** The acceptance that a Hamiltonian sampler is tuned toward, as in Stan. */
  public static final double USUAL_ACCEPTANCE = 0.8;

  /** The most leapfrog steps that tuning will choose. */
  public static final int MOST_STEPS = 1000;

  private final Chains chains;
  private final Leapfrog leapfrog;
  private final Metropolis metropolis;

  /** Integrates with each chain's entry of {@code stepSize}, or in a stride of the other. */
  protected Hamiltonian(Chains chains, Field stepSize, Field strideStep) {
    this.chains = chains;
    leapfrog = chains.leapfrog(chains.current(), chains.proposal(), stepSize, strideStep, this);
    metropolis = chains.metropolis();
  }

  protected Hamiltonian(Chains chains, Field stepSize) {
    this(chains, stepSize, stepSize);
  }

  @Override
  public abstract int gradients(int group, long iteration);

  @Override
  public void prepare(long iteration) {
    leapfrog.prepare(iteration);
  }

  @Override
  public void advance(Tile tile, long iteration) {
    tile.normals(chains.noise(), Purpose.MOMENTUM, iteration);
    integrate(tile, iteration);
    metropolis.acceptOrReject(tile, iteration);
  }

  /** Follows the momentum in the chains' noise to their proposals. */
  protected void integrate(Tile tile, long iteration) {
    leapfrog.integrate(tile, iteration);
  }

  @Override
  public final boolean canDiverge() {
    return true;
  }

  /** A number of steps, rounded up and held between 1 and {@link #MOST_STEPS}. */
  public static int wholeSteps(double steps) {
    return Math.max(1, (int) Math.min(MOST_STEPS, Math.ceil(steps)));
  }

  public static boolean diverged(double logRatio) {
    return !(logRatio > -DIVERGENCE);
  }

  /** Emits the opposite of {@link #diverged}. */
  public static Value isSound(Builder code, Value logRatio) {
    return code.gt(logRatio, -DIVERGENCE);
  }
}
