package dev.lockstep;

import dev.lockstep.engine.spec.Algorithms;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import dev.lockstep.sampler.Auto;
import dev.lockstep.sampler.Chees;
import dev.lockstep.sampler.Independence;
import dev.lockstep.sampler.Mala;
import dev.lockstep.sampler.Meads;
import dev.lockstep.sampler.Nuts;
import dev.lockstep.sampler.RandomWalk;
import dev.lockstep.sampler.StaticHmc;
import dev.lockstep.sampler.Tempering;
import dev.lockstep.sampler.gibbs.Componentwise;
import dev.lockstep.sampler.gibbs.SliceSampling;
import dev.lockstep.sampler.gibbs.SweepAlgorithm;
import dev.lockstep.sampler.gibbs.SweepBlock;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** A Markov chain algorithm. Warm-up tunes whatever is not given. */
public final class Sampler {
  final Algorithm algorithm;

  private Sampler(Algorithm algorithm) {
    this.algorithm = algorithm;
  }

  /**
   * Lockstep's choice, which is {@link #chees()} from 32 chains up and {@link #nuts()} for fewer.
   * The run's facts name it.
   */
  public static Sampler auto() {
    return new Sampler(new Auto());
  }

  /** Hamiltonian Monte Carlo with jittered trajectories, whose length is tuned across chains. */
  public static Sampler chees() {
    return new Sampler(new Chees());
  }

  /** Static Hamiltonian Monte Carlo, over a quarter period of the posterior's widest direction. */
  public static Sampler hmc() {
    return new Sampler(new StaticHmc(OptionalInt.empty()));
  }

  /** Static Hamiltonian Monte Carlo with the given number of leapfrog steps. */
  public static Sampler hmc(int steps) {
    return new Sampler(new StaticHmc(OptionalInt.of(steps)));
  }

  /** Random-walk Metropolis, with an adapted covariance and scale. */
  public static Sampler randomWalk() {
    return new Sampler(new RandomWalk());
  }

  /** The No-U-Turn sampler, as in Stan, with trees up to 10 deep. */
  public static Sampler nuts() {
    return new Sampler(new Nuts());
  }

  /**
   * The No-U-Turn sampler with at most {@code 2^maxDepth - 1} steps a draw, for a depth up to 14.
   */
  public static Sampler nuts(int maxDepth) {
    return new Sampler(new Nuts(maxDepth));
  }

  /** Generalised HMC of one step a draw, tuned across at least 16 chains by MEADS. */
  public static Sampler meads() {
    return new Sampler(new Meads());
  }

  /** The Metropolis-adjusted Langevin algorithm. */
  public static Sampler mala() {
    return new Sampler(new Mala());
  }

  /**
   * The independence sampler, with a multivariate t of 4 degrees of freedom at the posterior mode.
   * Its shape is the Laplace approximation's, unless the settings give a metric or a step size.
   */
  public static Sampler independence() {
    return new Sampler(new Independence());
  }

  /** Parallel tempering, for posteriors with separate modes, on a ladder of 8 rungs. */
  public static Sampler tempering() {
    return new Sampler(new Tempering());
  }

  /** Parallel tempering. Each chain takes a lane for each rung, and only its coldest is kept. */
  public static Sampler tempering(int rungs) {
    return new Sampler(new Tempering(rungs));
  }

  /**
   * Single-component Metropolis. Each coordinate has its own scale, and its update evaluates only
   * the terms that it touches.
   */
  public static Sampler componentwise() {
    return new Sampler(Componentwise.ALGORITHM);
  }

  /** Slice sampling of each coordinate, which evaluates only the terms that it touches. */
  public static Sampler slice() {
    return new Sampler(SliceSampling.ALGORITHM);
  }

  /**
   * A sweep over blocks, in the order given. Every real parameter must be in at least one. Integer
   * parameters that are in none are then drawn from their exact conditionals.
   */
  public static Sampler gibbs(Block... blocks) {
    List<SweepBlock> all = Stream.of(blocks).map(each -> each.block).toList();
    String description = "gibbs " + all.stream().map(SweepBlock::description).toList();
    return new Sampler(SweepAlgorithm.of("gibbs", description, all));
  }

  /** Metropolis-Hastings with a proposal for all the real parameters, which is not tuned. */
  public static Sampler metropolisHastings(Proposal proposal) {
    String name = "metropolis-hastings";
    return new Sampler(SweepAlgorithm.of(name, name, List.of(Block.of(proposal).block)));
  }

  /** The names that {@link #named} and the command line take. */
  public static List<String> names() {
    return Algorithms.names();
  }

  /**
   * The sampler of one of the {@link #names}.
   *
   * @throws InputException for any other name
   */
  public static Sampler named(String name) {
    return new Sampler(Algorithms.named(name));
  }

  /** The name in a run's facts, such as {@code chees}. It leaves out any options. */
  public String name() {
    return algorithm.name();
  }

  @Override
  public String toString() {
    return name();
  }
}
