package dev.lockstep.adapt.stepsize;

import dev.lockstep.adapt.Request;
import dev.lockstep.chains.Acceptance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Tunes one group's ladder for parallel tempering: each rung's step size, and each gap between
 * rungs toward one rate of swaps (Miasojedow, Moulines and Vihola 2013).
 */
public final class Ladder {
  private static final double TARGET_SWAPS = 0.5;
  private static final double TARGET_ACCEPTANCE = 0.85;

  /** The widest gap, in the logarithm of coldness. It keeps a flat density's ladder finite. */
  private static final double WIDEST_GAP = 2;

  private final OptionalDouble fixedStep;
  private final double[] gaps;
  private final List<DualAveraging> steps = new ArrayList<>();
  private int done;

  public Ladder(int rungs, int dimension, double firstStep, Request request) {
    fixedStep = request.stepSize();
    gaps = new double[rungs - 1];
    Arrays.fill(gaps, 1 / Math.sqrt(dimension));
    double target = request.targetAcceptance().orElse(TARGET_ACCEPTANCE);
    for (int rung = 0; rung < rungs; rung++) {
      steps.add(new DualAveraging(target, firstStep, request.policy().pooling().shrinkage()));
    }
  }

  /** Takes an iteration in which every second rung from {@code firstPaired} offered a swap. */
  public void learn(double[] logRatios, double[] swapChances, int firstPaired) {
    double[] acceptances = Arrays.stream(logRatios).map(Acceptance::probability).toArray();
    for (int rung = 0; rung < steps.size(); rung++) {
      steps.get(rung).update(meanOnRung(acceptances, rung));
    }
    double gain = 2 / StrictMath.pow(done++ + 10, 0.6);
    for (int rung = firstPaired; rung < gaps.length; rung += 2) {
      double change = gain * (meanOnRung(swapChances, rung) - TARGET_SWAPS);
      gaps[rung] = Math.min(WIDEST_GAP, gaps[rung] * StrictMath.exp(change));
    }
  }

  public int iterations() {
    return done;
  }

  /** For each rung, from 1 downward. */
  public double[] coldnesses() {
    double[] coldnesses = new double[steps.size()];
    coldnesses[0] = 1;
    for (int rung = 1; rung < coldnesses.length; rung++) {
      coldnesses[rung] = coldnesses[rung - 1] * StrictMath.exp(-gaps[rung - 1]);
    }
    return coldnesses;
  }

  /** For each rung, the step size to try next or the one to settle on. */
  public double[] stepSizes(boolean settled) {
    return steps.stream()
        .mapToDouble(each -> fixedStep.orElse(settled ? each.averageStep() : each.step()))
        .toArray();
  }

  private double meanOnRung(double[] byLane, int rung) {
    int perRung = byLane.length / steps.size();
    return Arrays.stream(byLane, rung * perRung, (rung + 1) * perRung).sum() / perRung;
  }
}
