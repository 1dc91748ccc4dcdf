package dev.lockstep.adapt.schedule;

import dev.lockstep.adapt.ApproachPolicy;
import dev.lockstep.adapt.Quantiles;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.metric.CurvatureProbes;
import dev.lockstep.adapt.metric.MetricChoice;
import dev.lockstep.adapt.metric.MomentWindow;
import dev.lockstep.adapt.rescue.Stragglers;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.JitteredHmc;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * The first stage of warm-up: brings each chain to the bulk of the posterior by HMC with its own
 * step size. With a shared step, a few far-out chains would drive it to zero.
 */
public final class Approach implements Stage {
  /**
   * On a standard normal the chains' steps settle at about this many natural ones. The metric is
   * scaled so that the median chain's does, which gives it the posterior's own scale.
   */
  private static final double STEP_ON_NORMAL = 1.5;

  private static final double LARGEST_STEP = 1e6;
  private static final double SMALLEST_STEP = 1e-100;

  private final Chains chains;
  private final Groups groups;
  private final ApproachPolicy policy;
  private final MetricChoice choice;
  private final CurvatureProbes probes;
  private final JitteredHmc transition;
  private final double allowedGap;
  private final Progress[] progress;

  public Approach(Chains chains, Request request) {
    this(chains, request, new MomentWindow(chains), new MetricChoice(chains, request));
  }

  Approach(Chains chains, Request request, MomentWindow window, MetricChoice choice) {
    this.chains = chains;
    this.choice = choice;
    groups = chains.groups();
    policy = request.policy().approach();
    probes = new CurvatureProbes(chains, window, choice, policy.mostProbes());
    transition = new JitteredHmc(chains);
    allowedGap = policy.allowedGap(chains.target().freedom());
    progress = new Progress[groups.count()];
  }

  /** The step that suits a standard normal, erring on the short side. */
  public static double naturalStep(int dimension) {
    return 1 / Math.sqrt(Math.sqrt(dimension));
  }

  @Override
  public void begin(IntFunction<Given> given) {
    double[][] gradients = groups.read(chains.current().gradient());
    for (int group : groups.active()) {
      transition.setLongest(group, policy.mostSteps());
      probes.begin(group);
      progress[group] = new Progress(group, gradients[group]);
    }
  }

  @Override
  public void iterate(long iteration) {
    chains.iterate(transition, iteration);
    double[][] logRatios = groups.read(chains.logRatio());
    double[][] logDensities = groups.read(chains.current().logDensity());
    Map<Integer, int[]> moves = new HashMap<>();
    for (int group : groups.active()) {
      progress[group].adjustSteps(logRatios[group]);
      progress[group].follow(logDensities[group], moves);
    }
    probes.learn(iteration);
    groups.copyLanes(chains.current().all(), moves);
  }

  @Override
  public boolean isOver(int group) {
    return progress[group].settled || progress[group].iterations >= policy.longest();
  }

  /** A chain that is moved on its way may have been bound for a mode that no other will find. */
  @Override
  public IntFunction<Outcome> end() {
    double[][] logDensities = groups.read(chains.current().logDensity());
    Map<Integer, int[]> moves = new HashMap<>();
    for (int group : groups.active()) {
      if (!progress[group].settled && progress[group].iterations > 0) {
        progress[group].gather(logDensities[group], moves);
      }
    }
    groups.copyLanes(chains.current().all(), moves);
    String warning =
        "Warm-up ran out of time and moved chains that had not yet settled, which can hide a"
            + " mode; lengthen the warm-up, or give better starting points.";
    return group ->
        new Outcome(
            Double.NaN,
            progress[group].moved,
            moves.containsKey(group) ? List.of(warning) : List.of());
  }

  /** One group's way in. */
  private final class Progress {
    private final int group;
    private final double[] stepSizes = new double[groups.size()];
    private final Plateau ofMedian = plateau();
    private final Plateau ofLaggards = plateau();

    private final Set<Integer> moved = new HashSet<>();
    private int iterations;
    private int iterationsInBulk;
    private boolean settled;

    /** Starts from an inverse mass of 1 / |gradient|, as nuts-rs does, but of at most 1. */
    Progress(int group, double[] gradients) {
      this.group = group;
      double[] scales = new double[chains.dimension()];
      double[] sizes = new double[stepSizes.length];
      Arrays.fill(stepSizes, naturalStep(scales.length));
      for (int i = 0; i < scales.length; i++) {
        for (int chain = 0; chain < sizes.length; chain++) {
          sizes[chain] = Math.abs(gradients[i * sizes.length + chain]);
        }
        scales[i] =
            StrictMath.pow(Math.max(1, new Quantiles(sizes).median()), -policy.firstScalePower());
        for (int chain = 0; chain < sizes.length; chain++) {
          stepSizes[chain] =
              Math.min(
                  stepSizes[chain],
                  StrictMath.pow(sizes[chain], -policy.firstScalePower()) / scales[i]);
        }
      }
      choice.set(group, Factor.diagonal(scales));
      chains.stepSizes().setLanes(group, stepSizes);
    }

    private Plateau plateau() {
      // The log density of a Gaussian has this standard deviation. The quantiles of a few chains
      // move by about as much by chance, and those of many by half of it.
      double sd = Math.sqrt(Math.max(4, chains.target().freedom()) / 2.0);
      double tolerance = sd * Math.max(0.5, Math.min(1, 3 / Math.sqrt(groups.size())));
      return new Plateau(Math.max(5, 20 / groups.size()), tolerance);
    }

    void adjustSteps(double[] logRatios) {
      for (int chain = 0; chain < stepSizes.length; chain++) {
        stepSizes[chain] *= adjustment(logRatios[chain]);
      }
      double excess =
          new Quantiles(stepSizes).median() / (STEP_ON_NORMAL * naturalStep(chains.dimension()));
      choice.scale(group, excess);
      for (int chain = 0; chain < stepSizes.length; chain++) {
        stepSizes[chain] =
            Math.max(SMALLEST_STEP, Math.min(LARGEST_STEP, stepSizes[chain] / excess));
      }
      chains.stepSizes().setLanes(group, stepSizes);
    }

    /** A step that makes no error at all may be too short by many orders of magnitude. */
    private double adjustment(double logRatio) {

      return Math.abs(logRatio) < 1e-4
          ? policy.boldGrowth()
          : StrictMath.exp(Acceptance.probability(logRatio) - policy.targetAcceptance());
    }

    /** Once the median chain and the laggards have stopped climbing, gathers the stragglers. */
    void follow(double[] logDensities, Map<Integer, int[]> moves) {
      iterations++;
      Quantiles density = new Quantiles(logDensities);

      double laggard = density.at(policy.laggardQuantile());
      probes.setCeiling(group, laggard + allowedGap * policy.probeCeiling());
      ofMedian.add(density.median());
      ofLaggards.add(laggard);

      iterationsInBulk += ofMedian.isReached() ? 1 : 0;
      if (ofMedian.isReached()
          && (ofLaggards.isReached() || iterationsInBulk > policy.patience())) {
        settled |= !gather(logDensities, moves);
      }
    }

    /** Notes the stragglers' moves, and says whether there are any. */
    boolean gather(double[] logDensities, Map<Integer, int[]> moves) {
      int[] sources =
          Stragglers.sources(logDensities, stepSizes, chains.target().freedom(), policy);
      if (!Stragglers.noteMoved(sources, moved)) {
        return false;
      }
      moves.put(group, sources);
      double[] before = stepSizes.clone();
      Arrays.setAll(stepSizes, chain -> before[sources[chain]]);
      chains.stepSizes().setLanes(group, stepSizes);
      ofMedian.restart();
      ofLaggards.restart();

      iterationsInBulk = 0;
      return true;
    }
  }
}
