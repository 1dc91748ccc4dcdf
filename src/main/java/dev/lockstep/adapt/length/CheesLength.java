package dev.lockstep.adapt.length;

import dev.lockstep.adapt.ClosingPolicy;
import dev.lockstep.adapt.WarmupPolicy;
import dev.lockstep.adapt.metric.Geometry;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.JitteredHmc;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.function.Consumer;

/**
 * Tunes the longest trajectory by gradient ascent on the Change in the Estimator of the Expected
 * Square (Hoffman, Radul and Sountsov 2021). The length is held relative to the widest direction,
 * so that it follows the metric at once.
 */
public final class CheesLength extends TrajectoryTime {
  /** Where the criterion peaks for a Gaussian, with lengths uniform up to it. */
  private static final double GAUSSIAN_OPTIMUM = 2.25;

  private static final double LONGEST = 4 * Math.PI;

  // Adam without momentum, as in SNAPER (Sountsov and Hoffman 2021).
  private static final double SQUARES_MEMORY = 0.95;
  private static final double LARGEST_UPDATE = 0.35;

  private final Chains chains;
  private final Groups groups;
  private final ClosingPolicy closing;
  private final JitteredHmc transition;
  private final Field proposed;
  private final Field terms;
  private final Consumer<Tile> observation;
  private final Ascent[] ascents;
  private final StrideTrial[] trials;

  public CheesLength(
      Chains chains, JitteredHmc transition, Geometry geometry, WarmupPolicy policy) {
    super(chains, geometry, policy.pooling());
    this.chains = chains;
    this.transition = transition;
    groups = chains.groups();
    closing = policy.closing();
    proposed = groups.field(chains.dimension());
    terms = groups.field(1);
    observation =
        chains
            .preconditioner()
            .whitenPosition(chains.proposal().position(), proposed)
            .andThen(criterion()::run);
    ascents = new Ascent[groups.count()];
    trials = new StrideTrial[groups.count()];
  }

  @Override
  public void begin(int group) {
    ascents[group] = new Ascent();
    trials[group] = new StrideTrial(transition, group, closing);
  }

  @Override
  protected double time(int group) {
    return ascents[group].time;
  }

  @Override
  protected void setSteps(int group, double steps) {
    transition.setLongest(group, steps);
  }

  @Override
  public void observe(Tile tile) {
    observation.accept(tile);
  }

  @Override
  public void learn(long iteration, double[][] logRatios) {
    double[][] sums = groups.sums(terms);
    for (int group : groups.active()) {
      if (!cut.get(group) && !isTrial(group, iteration)) {
        // The derivative by the logarithm of the time is the time times that by the time.
        ascents[group].climb(
            transition.gradients(group, iteration) * stepSizes[group] * sums[group][0]);
      }
      trials[group].add(iteration, logRatios[group]);
    }
  }

  @Override
  public void beginTrial(int group) {
    trials[group].begin(
        geometry.widest(group), Math.sqrt(chains.dimension() / geometry.stiffness(group)));
  }

  @Override
  public boolean isTrial(int group, long iteration) {
    return transition.isStride(group, iteration);
  }

  @Override
  public boolean isDecided(int group) {
    return trials[group].isDecided();
  }

  @Override
  public void endTrial(int group) {
    trials[group].end();
  }

  /** One group's ascent, on the logarithm of the time. */
  private final class Ascent {
    private double time = GAUSSIAN_OPTIMUM;
    private double meanSquare;
    private double meanSquareWeight;

    void climb(double slope) {
      if (slope == 0 || !Double.isFinite(slope * slope)) {
        return;
      }
      meanSquare += (1 - SQUARES_MEMORY) * (slope * slope - meanSquare);
      meanSquareWeight += (1 - SQUARES_MEMORY) * (1 - meanSquareWeight);
      double update =
          policy.lengthRate() * slope / Math.sqrt(meanSquare / meanSquareWeight)
              - policy.lengthPull() * StrictMath.log(time / GAUSSIAN_OPTIMUM);
      time *= StrictMath.exp(Math.max(-LARGEST_UPDATE, Math.min(LARGEST_UPDATE, update)));
      time = Math.max(QUARTER_PERIOD, Math.min(LONGEST, time));
    }
  }

  /** Each chain's derivative of the criterion by time, times its acceptance. */
  private Step criterion() {
    Step.Writer writer = groups.writer("chees_criterion");
    Buffer center = writer.reads(geometry.centers());

    Buffer start = writer.reads(geometry.centered());
    Buffer end = writer.reads(proposed);
    Buffer velocity = writer.reads(chains.noise());
    Buffer logRatio = writer.reads(chains.logRatio());
    Buffer out = writer.writes(terms);
    return writer.compile(
        code -> {
          Buffer growth = code.accumulator("growth");
          Buffer outward = code.accumulator("outward");

          code.loop(
              start.size(),
              i -> {
                Value offset = code.sub(code.load(end, i), code.load(center, i));
                code.addTo(
                    growth, 0, code.sub(code.square(offset), code.square(code.load(start, i))));

                code.addTo(outward, 0, code.mul(offset, code.load(velocity, i)));
              });
          Value weight = Acceptance.probability(code, code.load(logRatio, 0));
          Value term = code.mul(weight, code.mul(code.load(growth, 0), code.load(outward, 0)));
          code.store(out, 0, code.select(code.isFinite(term), term, 0));
        });
  }
}
