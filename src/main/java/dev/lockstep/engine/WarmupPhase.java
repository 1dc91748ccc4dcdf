package dev.lockstep.engine;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.rescue.Escape;
import dev.lockstep.backend.Superchains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.LimitWatch;
import dev.lockstep.chains.Transition;
import dev.lockstep.engine.spec.Observer;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.limit.Cancellation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Starts the chains and takes them through the stages of their scheme. A group that finishes a
 * stage pauses until all have. Each stage numbers its iterations afresh, so no group's random
 * numbers depend on how long it waited.
 */
final class WarmupPhase {
  private static final long FIRST_OF_TUNING = 1L << 31;

  private final Engine engine;
  private final RunSpec spec;
  private final Groups groups;
  private final List<Member> members;
  private final Observer observer;
  private final String device;
  private final int[] iterations;

  WarmupPhase(Engine engine, List<Member> members, Observer observer) {
    this.engine = engine;
    this.members = members;
    this.observer = observer;
    spec = engine.spec;
    groups = engine.groups;
    device = engine.description;
    iterations = new int[groups.count()];
  }

  /** Gives what warm-up leaves for each group that has not failed. */
  Warmed[] run() {
    long start = System.nanoTime();
    Scheme scheme = engine.scheme;
    engine.starts.place(spec.superchains(), group -> members.get(group).origin());
    report();
    scheme.transition().checkRules(false);
    scheme.transition().resetCounts();
    int length = spec.warmup().orElse(0);
    // The approach leaves at least half of a given length to the tuning.
    IntFunction<Stage.Outcome> approach = run(scheme.approach(), 0, group -> length / 2, false);
    int[] approached = iterations.clone();
    IntFunction<Stage.Outcome> tuning =
        run(scheme.tuning(), FIRST_OF_TUNING, group -> length - approached[group], true);
    IntFunction<Transition.Counts> counts = scheme.transition().counts();
    double[][] positions = groups.read(engine.chains.current().position());
    double seconds = (System.nanoTime() - start) / 1e9 / members.size();
    Warmed[] warmed = new Warmed[groups.count()];
    for (int group : groups.active()) {
      Stage.Outcome outcome = approach.apply(group).and(tuning.apply(group));
      warmed[group] =
          new Warmed(
              iterations[group],
              outcome.stepSize(),
              outcome.moved().size(),
              groups.gradients(group) + counts.apply(group).gradients(),
              seconds,
              warnings(group, outcome),
              Escape.widths(positions[group], engine.chains.dimension(), spec.chains()));
    }
    return warmed;
  }

  /**
   * Runs a stage until it is over for every group.
   *
   * @param share a group's share of the warm-up's length, if that is given
   * @param usesAll whether the stage takes all of that share
   */
  private IntFunction<Stage.Outcome> run(
      Stage stage, long first, IntUnaryOperator share, boolean usesAll) {
    boolean hasLength = spec.warmup().isPresent();
    stage.begin(
        group -> {
          Member member = members.get(group);
          return new Stage.Given(
              hasLength ? OptionalInt.of(share.applyAsInt(group)) : OptionalInt.empty(),
              member.fixedMetric(spec.request().metric()),
              member.mode());
        });
    for (int done = 0; ; done++) {
      BitSet finished = new BitSet();
      for (int group : groups.active()) {
        boolean outOfTime = hasLength && done >= share.applyAsInt(group);
        finished.set(group, outOfTime || (!(hasLength && usesAll) && stage.isOver(group)));
      }
      groups.pause(finished);
      if (groups.active().length == 0) {
        groups.resume();
        return stage.end();
      }
      if (done % LimitWatch.PERIOD == 0) {
        groups.limits().ifPresent(watch -> watch.fit(engine.chains));
      }
      stage.iterate(first + done);
      engine.requireSound();
      keep(first + done);
      for (int group : groups.active()) {
        iterations[group]++;
      }
      report();
    }
  }

  private void keep(long iteration) {
    int number = iterations[0];
    if (spec.retention().warmupLength() > 0 && number % spec.thin() == 0) {
      groups.run(tile -> engine.storage.keepWarmup(tile, iteration, number / spec.thin()));
    }
  }

  /** Warm-up has nothing to keep, so it just ends if it is cancelled. */
  private void report() {
    Cancellation.check();
    observer.report(device, Observer.Phase.WARMUP, iterations[0], spec.warmup());
  }

  private List<String> warnings(int group, Stage.Outcome outcome) {
    List<String> warnings = new ArrayList<>();
    members.get(group).origin().ifPresent(origin -> warnings.addAll(origin.warnings()));
    if (spec.request().metric().isAlwaysRich()
        && engine.chains.preconditioner().factor(group).room() != spec.room()) {
      warnings.add(
          "The metric is diagonal, since warm-up had too few draws to learn the one that was"
              + " asked for; lengthen it, or run more chains.");
    }
    warnings.addAll(outcome.warnings());
    if (outcome.warnings().isEmpty() && hasOneStartLeft(outcome.moved())) {
      warnings.add(
          "Only one start reached the region that was sampled, and warm-up moved the other chains"
              + " there, which can hide a mode; run more chains, or use the tempering sampler.");
    }
    return warnings;
  }

  /** Chains that all descend from one start agree even if a better mode was never found. */
  private boolean hasOneStartLeft(Set<Integer> moved) {
    Superchains starts = spec.superchains();
    IntStream stayed = IntStream.range(0, starts.chains()).filter(chain -> !moved.contains(chain));
    return starts.count() > 1 && stayed.map(starts::of).distinct().count() <= 1;
  }
}
