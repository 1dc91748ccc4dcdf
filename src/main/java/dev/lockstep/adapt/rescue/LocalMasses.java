package dev.lockstep.adapt.rescue;

import dev.lockstep.adapt.Quantiles;
import dev.lockstep.adapt.Vectors;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostMatrices;
import dev.lockstep.chains.MatrixFactor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the chains in a local mode that holds no mass, such as a poor fit of an oscillating system.
 * It compares Laplace's estimates, so a chain stays if its mode is low but wide, or if it is still
 * climbing, or if it is not near a mode at all.
 */
public final class LocalMasses {

  /**
   * The Hessians take two gradients for each dimension, and its square in memory for each chain.
   */
  private static final int MOST_DIMENSIONS = 32;

  private static final double RELATIVE_STEP = 1e-5;

  private LocalMasses() {}

  /**
   * For those of some groups that may have such chains, the lane whose place each chain is to take.
   * It overwrites the proposals.
   *
   * @param gap how far a region must fall short of the best, in log density and in log mass too
   */
  public static Map<Integer, int[]> moves(
      Chains chains, List<Integer> some, double[][] logDensities, double gap) {
    int dimension = chains.dimension();
    // Within one mode, the usual log density lies half the dimension below the peak.
    double low = gap + dimension / 2.0;
    List<Integer> suspects = new ArrayList<>();
    for (int group : some) {
      double[] own = logDensities[group];
      if (Stragglers.bestLevel(own) - new Quantiles(own).at(0) > low) {
        suspects.add(group);
      }
    }
    // Curvature does not see the mass that is spread over what a density is conditioned on.
    if (suspects.isEmpty() || dimension > MOST_DIMENSIONS || !chains.target().context().isEmpty()) {
      return Map.of();
    }
    Map<Integer, int[]> moves = new HashMap<>();
    logIntegrals(chains, suspects)
        .forEach(
            (group, integrals) ->
                moves.put(group, sources(logDensities[group], integrals, low, gap)));
    return moves;
  }

  private static int[] sources(double[] logDensities, double[] integrals, double low, double gap) {
    double level = Stragglers.bestLevel(logDensities);
    double[] logMasses = Vectors.plus(logDensities, 1, integrals);
    double[] ofBest =
        IntStream.range(0, logMasses.length)
            .filter(chain -> logDensities[chain] >= level)
            .mapToDouble(chain -> logMasses[chain])
            .filter(Double::isFinite)
            .toArray();
    double best = ofBest.length == 0 ? Double.NaN : new Quantiles(ofBest).median();
    boolean[] negligible = new boolean[logMasses.length];
    for (int chain = 0; chain < negligible.length; chain++) {
      negligible[chain] = level - logDensities[chain] > low && best - logMasses[chain] > gap;
    }
    return Stragglers.donors(negligible);
  }

  /** From each chain's Hessian in units of the metric's scales, by central differences. */
  private static Map<Integer, double[]> logIntegrals(Chains chains, List<Integer> some) {
    Groups groups = chains.groups();
    int dimension = chains.dimension();
    double[][] scales = new double[groups.count()][dimension];
    some.forEach(group -> scales[group] = chains.preconditioner().factor(group).scales());
    double[][][] changes = new double[dimension][][];
    for (int i = 0; i < dimension; i++) {
      double[][] above = gradients(chains, i, scales, RELATIVE_STEP);
      double[][] below = gradients(chains, i, scales, -RELATIVE_STEP);
      Arrays.setAll(above, group -> Vectors.plus(above[group], -1, below[group]));
      changes[i] = above;
    }
    double[][] gradients = groups.read(chains.current().gradient());
    Map<Integer, double[]> integrals = new HashMap<>();
    for (int group : some) {
      groups.countGradients(group, 2L * dimension);
      Factor scaling = Factor.diagonal(scales[group]);
      double[] own = new double[groups.size()];
      for (int chain = 0; chain < own.length; chain++) {
        double[][] hessian = new double[dimension][dimension];
        for (int i = 0; i < dimension; i++) {
          double[] change = scaling.apply(groups.lane(changes[i][group], chain));
          HostMatrices.addMultiple(hessian[i], 1 / (2 * RELATIVE_STEP), change);
        }
        own[chain] = logIntegral(scaling.apply(groups.lane(gradients[group], chain)), hessian);
      }
      integrals.put(group, own);
    }
    return integrals;
  }

  private static double[][] gradients(Chains chains, int row, double[][] scales, double step) {
    Groups groups = chains.groups();
    double[][] moved = groups.read(chains.current().position());
    for (int group = 0; group < moved.length; group++) {
      for (int chain = 0; chain < groups.size(); chain++) {
        moved[group][row * groups.size() + chain] += step * scales[group][row];
      }
    }
    groups.write(chains.proposal().position(), moved);
    groups.run(chains.evaluation(chains.proposal())::run);
    return groups.read(chains.proposal().gradient());
  }

  /**
   * The log of the integral of a quadratic's exponential, up to a constant. NaN if it has no peak.
   */
  private static double logIntegral(double[] slope, double[][] hessian) {
    double[][] upper = HostMatrices.transpose(hessian);
    Arrays.setAll(upper, i -> Vectors.times(-0.5, Vectors.plus(upper[i], 1, hessian[i])));
    if (!HostMatrices.makeUpperRoot(upper)) {
      return Double.NaN;
    }
    double[] toPeak = MatrixFactor.triangular(HostMatrices.transpose(upper)).inverse().apply(slope);
    return Vectors.dot(toPeak, toPeak) / 2
        - IntStream.range(0, slope.length).mapToDouble(k -> StrictMath.log(upper[k][k])).sum();
  }
}
