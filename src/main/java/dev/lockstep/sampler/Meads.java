package dev.lockstep.sampler;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Renewals;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.metric.FoldMoments;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.GeneralizedHmc;
import dev.lockstep.chains.Groups;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Maximum-Eigenvalue Adaptation of Damping and Step size (Hoffman and Sountsov 2022). Each fold of
 * chains takes its settings from its neighbour while one fold rests, so every iteration leaves the
 * posterior unchanged. Sampling freezes their average, and so needs no reductions.
 */
public record Meads() implements Algorithm {
  private static final int FOLDS = GeneralizedHmc.FOLDS;
  private static final int FEWEST_CHAINS = 4 * FOLDS;

  /** Each iteration of warm-up makes several matrices of the dimension squared. */
  private static final int MOST_DIMENSIONS = 4096;

  private static final int SHORTEST = 200;
  private static final int LONGEST = 5000;

  /** After so many, the starts are forgotten with room to spare for slower directions. */
  private static final double RENEWALS = 15;

  /** The weight of one estimate in the average that sampling uses. */
  private static final double RATE = 0.03;

  @Override
  public String name() {
    return "meads";
  }

  @Override
  public int slowness(int dimension) {
    return 5;
  }

  @Override
  public int fewestUsualChains() {
    return 2 * FEWEST_CHAINS;
  }

  @Override
  public void refuseIgnored(Request request) {
    MetricOption.Form form = request.metric().form();
    if ((form != MetricOption.Form.AUTO && form != MetricOption.Form.DIAGONAL)
        || request.stepSize().isPresent()
        || request.targetAcceptance().isPresent()) {
      throw new InputException(
          "MEADS sets its own diagonal metric and step size, and takes no target acceptance");
    }
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    int count = chains.groups().size();
    if (count < FEWEST_CHAINS) {
      throw new InputException(
          "MEADS needs at least " + FEWEST_CHAINS + " chains, but has " + count);
    }
    if (chains.dimension() > MOST_DIMENSIONS) {
      throw new InputException(
          "MEADS takes at most "
              + MOST_DIMENSIONS
              + " dimensions, but the model has "
              + chains.dimension()
              + "; use chees");
    }
    GeneralizedHmc transition = new GeneralizedHmc(chains);
    return new Scheme(transition, new Approach(chains, request), new Folds(chains, transition));
  }

  /** The tuning stage. */
  private static final class Folds implements Stage {
    private final Chains chains;
    private final Groups groups;
    private final GeneralizedHmc transition;
    private final FoldMoments moments;
    private final Average[] averages;
    private final double[] folds;
    private int done;

    Folds(Chains chains, GeneralizedHmc transition) {
      this.chains = chains;
      this.transition = transition;
      groups = chains.groups();
      moments = new FoldMoments(chains, transition.folds().field());
      averages = new Average[groups.count()];
      folds = new double[groups.size()];
    }

    @Override
    public void begin(IntFunction<Given> given) {
      done = 0;
      Arrays.setAll(folds, chain -> chain % FOLDS);
      transition.begin();
      for (int group : groups.active()) {
        averages[group] = new Average(chains.preconditioner().factor(group));
      }
    }

    @Override
    public void iterate(long iteration) {
      int resting = done % FOLDS;
      if (resting == 0) {
        reshuffle();
      }
      done++;
      GeneralizedHmc.Fold[][] settings = new GeneralizedHmc.Fold[groups.count()][FOLDS];
      for (int fold = 0; fold < FOLDS; fold++) {
        int donor = (fold + FOLDS - 1) % FOLDS;
        IntFunction<FoldMoments.Estimate> found =
            fold == resting ? null : moments.of(donor, (folds.length + FOLDS - 1 - donor) / FOLDS);
        for (int group : groups.active()) {
          settings[group][fold] =
              found == null
                  ? new GeneralizedHmc.Fold(averages[group].fold().scales(), 0, 0)
                  : averages[group].learn(found.apply(group), done);
        }
      }
      for (int group : groups.active()) {
        transition.set(group, List.of(settings[group]));
      }
      chains.iterate(transition, iteration);
      double[][] logDensities = groups.read(chains.current().logDensity());
      for (int group : groups.active()) {
        averages[group].ofDensity.add(logDensities[group]);
      }
    }

    /** The order has only to ignore where the chains are, so it need not follow the seed. */
    private void reshuffle() {
      SplittableRandom random = new SplittableRandom(done);
      for (int i = folds.length - 1; i > 0; i--) {
        int other = random.nextInt(i + 1);
        double fold = folds[i];
        folds[i] = folds[other];
        folds[other] = fold;
      }
      for (int group : groups.active()) {
        transition.folds().setLanes(group, folds);
      }
    }

    @Override
    public boolean isOver(int group) {
      Average own = averages[group];
      // The momentum forgets at the pace of the widest direction.
      boolean forgot = Math.min(own.ofDensity.count(), done * own.refreshment / 4) >= RENEWALS;
      return done >= LONGEST || (done >= SHORTEST && forgot);
    }

    @Override
    public IntFunction<Outcome> end() {
      for (int group : groups.active()) {
        GeneralizedHmc.Fold fold = averages[group].fold();
        chains.preconditioner().set(group, fold.scales());
        transition.set(group, Collections.nCopies(FOLDS, fold));
      }
      return group -> Outcome.of(averages[group].stepSize);
    }
  }

  /** One group's running average of the folds' settings. */
  private static final class Average {
    private final Renewals ofDensity = new Renewals();
    private final double[] logScales;
    private double stepSize = 0.1;
    private double refreshment = 1;
    private double weight;

    Average(Factor first) {
      logScales = Arrays.stream(first.scales()).map(StrictMath::log).toArray();
    }

    /** Takes in what one fold shows, and gives the settings for its neighbour. */
    GeneralizedHmc.Fold learn(FoldMoments.Estimate estimate, int time) {
      double step = Math.min(1, 0.5 / Math.sqrt(estimate.ofGradients()));
      double damping = Math.max(1 / Math.sqrt(estimate.ofPositions()), 1 / (time * step));
      double share = -StrictMath.expm1(-2 * step * damping);
      if (!(step > 0 && share > 0)) {
        return fold();
      }
      weight += RATE * (1 - weight);
      double rate = RATE / weight;
      double[] scales = estimate.scales().scales();
      Arrays.setAll(
          logScales, i -> logScales[i] + rate * (StrictMath.log(scales[i]) - logScales[i]));
      stepSize += rate * (step - stepSize);
      refreshment += rate * (share - refreshment);
      return new GeneralizedHmc.Fold(estimate.scales(), step, share);
    }

    GeneralizedHmc.Fold fold() {
      double[] scales = Arrays.stream(logScales).map(StrictMath::exp).toArray();
      return new GeneralizedHmc.Fold(Factor.diagonal(scales), stepSize, refreshment);
    }
  }
}
