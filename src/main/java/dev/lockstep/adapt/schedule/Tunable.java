package dev.lockstep.adapt.schedule;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.length.LengthTuner;
import dev.lockstep.adapt.metric.Geometry;
import dev.lockstep.adapt.metric.MetricChoice;
import dev.lockstep.adapt.metric.MomentWindow;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Transition;
import java.util.function.Function;

/**
 * A transition, and what the usual warm-up has to know to tune it.
 *
 * @param firstStep the step size that suits a standard normal
 * @param targetAcceptance the pooled acceptance to aim for, unless the user gives one
 * @param slowness about how many of its iterations do what one of HMC does
 * @param length makes the tuner of its trajectories' length
 */
public record Tunable(
    Transition transition,
    double firstStep,
    double targetAcceptance,
    int slowness,
    Function<Geometry, LengthTuner> length) {

  /** A transition that has no length to tune. */
  public Tunable(Transition transition, double firstStep, double targetAcceptance, int slowness) {
    this(transition, firstStep, targetAcceptance, slowness, geometry -> LengthTuner.NONE);
  }

  /** The transition with the usual warm-up. */
  public Scheme scheme(Chains chains, Request request) {
    MomentWindow window = new MomentWindow(chains);
    MetricChoice choice = new MetricChoice(chains, request);
    Geometry geometry = new Geometry(chains, window, choice, request.policy().pooling());
    return new Scheme(
        transition,
        new Approach(chains, request, window, choice),
        new Tuning(chains, request, this, geometry));
  }
}
