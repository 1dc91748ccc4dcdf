package dev.lockstep.adapt.schedule;

import dev.lockstep.adapt.ClosingPolicy;
import dev.lockstep.adapt.PoolingPolicy;
import dev.lockstep.adapt.Renewals;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.length.LengthTuner;
import dev.lockstep.adapt.metric.Geometry;
import dev.lockstep.adapt.rescue.LocalMasses;
import dev.lockstep.adapt.rescue.Stragglers;
import dev.lockstep.adapt.stepsize.DualAveraging;
import dev.lockstep.adapt.stepsize.PooledAcceptance;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The second stage of warm-up, in which a group's chains share one step size. The metric is pooled
 * window by window. Then the step size and the length settle under the final metric, and are tried
 * out: an acceptance rate is blind to the rare tight corner, but a divergence shows it.
 */
final class Tuning implements Stage {
  /** Fewer samples say nothing of a metric. */
  private static final int FEWEST_FOR_METRIC = 10;

  private final Chains chains;
  private final Groups groups;
  private final Request request;
  private final PoolingPolicy pooling;
  private final ClosingPolicy closing;
  private final Tunable tunable;
  private final Transition transition;
  private final Geometry geometry;
  private final LengthTuner length;
  private final @Nullable Step refreshGradient;
  private final Progress[] progress;

  Tuning(Chains chains, Request request, Tunable tunable, Geometry geometry) {
    this.chains = chains;
    this.request = request;
    this.tunable = tunable;
    this.geometry = geometry;
    groups = chains.groups();
    pooling = request.policy().pooling();
    closing = request.policy().closing();
    transition = tunable.transition();
    length = tunable.length().apply(geometry);
    // The metric is learnt from gradients, even for a transition that follows none.
    refreshGradient = transition.canDiverge() ? null : chains.evaluation(chains.current());
    progress = new Progress[groups.count()];
  }

  @Override
  public void begin(IntFunction<Given> given) {
    for (int group : groups.active()) {
      progress[group] = new Progress(group, given.apply(group));
      length.begin(group);
    }
    geometry.begin();
  }

  @Override
  public void iterate(long iteration) {
    for (int group : groups.active()) {
      progress[group].configure();
    }
    chains.iterate(transition, iteration, tile -> advance(tile, iteration));
    double[][] logRatios = groups.read(chains.logRatio());
    double[][] logDensities = groups.read(chains.current().logDensity());
    for (int group : groups.active()) {
      progress[group].learn(iteration, logRatios[group], logDensities[group]);
    }
    length.learn(iteration, logRatios);
    geometry.pool(group -> progress[group].leftToLearn());
    closeWindows(logDensities);
  }

  private void advance(Tile tile, long iteration) {
    geometry.measure(tile);
    transition.advance(tile, iteration);
    length.observe(tile);
    if (refreshGradient != null) {
      refreshGradient.run(tile);
    }
  }

  /** Before a window ends, the chains in modes that hold no mass leave them. */
  private void closeWindows(double[][] logDensities) {
    List<Integer> ending = new ArrayList<>();
    for (int group : groups.active()) {
      if (progress[group].schedule.advance()) {
        ending.add(group);
      }
    }
    if (!ending.isEmpty()) {
      Map<Integer, int[]> moves =
          LocalMasses.moves(chains, ending, logDensities, pooling.emptyModeGap());
      groups.copyLanes(chains.current().all(), moves);
      ending.forEach(group -> progress[group].closeWindow(moves.get(group)));
    }
  }

  @Override
  public boolean isOver(int group) {
    Progress own = progress[group];
    double tried = (double) own.schedule.rehearsed() * groups.size();
    return own.schedule.isOver(
        tried >= closing.transitionsToTrust(own.largestError) && length.isDecided(group));
  }

  @Override
  public IntFunction<Outcome> end() {
    for (int group : groups.active()) {
      length.endTrial(group);
      length.configure(group, progress[group].settledStep(), Hamiltonian.MOST_STEPS);
      chains.stepSizes().set(group, progress[group].settledStep());
    }
    return group -> new Outcome(progress[group].settledStep(), progress[group].moved, List.of());
  }

  /** One group's tuning. */
  private final class Progress {
    private final int group;
    private final Schedule schedule;
    private final boolean learnsMetric;
    private final PooledAcceptance acceptance = new PooledAcceptance(groups.size(), pooling);
    private final Renewals ofDensity = new Renewals();
    private final Set<Integer> moved = new HashSet<>();
    private DualAveraging averaging = averaging(tunable.firstStep());
    private double caution = 1;
    private double largestError;

    Progress(int group, Given given) {
      this.group = group;
      schedule = new Schedule(request.policy(), given.length(), groups.size(), tunable.slowness());
      learnsMetric = given.metric().isEmpty();
      given.metric().ifPresent(metric -> chains.preconditioner().set(group, metric));
    }

    private DualAveraging averaging(double step) {
      return new DualAveraging(
          request.targetAcceptance().orElse(tunable.targetAcceptance()), step, pooling.shrinkage());
    }

    double settledStep() {
      return request.stepSize().orElse(caution * averaging.averageStep());
    }

    /** The iterations until the metric is next updated, or -1 if it is final. */
    int leftToLearn() {
      return learnsMetric && schedule.phase() == Schedule.Phase.POOLING
          ? schedule.leftInWindow()
          : -1;
    }

    void configure() {
      if (schedule.rehearsed() == 0
          && request.stepSize().isEmpty()
          && request.targetAcceptance().isEmpty()) {
        length.beginTrial(group);
      }
      double step =
          schedule.rehearsed() >= 0 ? settledStep() : request.stepSize().orElse(averaging.step());
      length.configure(group, step, schedule.mostSteps());
      chains.stepSizes().setLanes(group, acceptance.stepSizes(step));
    }

    void learn(long iteration, double[] logRatios, double[] logDensities) {
      groups.countGradients(group, refreshGradient == null ? 0 : 1);
      ofDensity.add(logDensities);
      boolean adapts = schedule.rehearsed() < 0;
      acceptance.add(logRatios, adapts && transition.canDiverge());
      if (adapts) {
        averaging.update(length.acceptance(group, acceptance));
      } else if (transition.canDiverge() && !length.isTrial(group, iteration)) {
        largestError = Math.max(largestError, acceptance.largestError());
        if (Hamiltonian.diverged(-acceptance.largestError())) {
          caution = Math.max(closing.mostCaution(), caution * closing.backOff());
        }
      }
    }

    /** Updates the metric. Takes the lanes whose places the chains took, if any were moved. */
    void closeWindow(int @Nullable [] sources) {

      boolean spreading =
          learnsMetric
              && geometry.samples(group) >= FEWEST_FOR_METRIC
              && geometry.updateMetric(group) > pooling.settledGrowth();
      averaging = averaging(averaging.step());
      boolean anyMoved = sources != null && Stragglers.noteMoved(sources, moved);
      double renewals = Math.min(ofDensity.count(), geometry.renewals(group));
      schedule.closeWindow(!spreading && !anyMoved && renewals >= pooling.renewals());
    }
  }
}
