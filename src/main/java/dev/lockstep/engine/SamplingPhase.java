package dev.lockstep.engine;

import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Groups;
import dev.lockstep.engine.checkpoint.Checkpoints;
import dev.lockstep.engine.checkpoint.RunFile;
import dev.lockstep.engine.spec.Observer;
import dev.lockstep.error.limit.Cancellation;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/** Samples until each group may stop, and gives its result. A fit can also be cancelled. */
final class SamplingPhase {
  private static final String GOAL = "goal";

  /** Near the memory's limit, a run is not extended by less than this share of its length. */
  private static final double LEAST_EXTENSION = 0.05;

  /** How long an interrupt waits for the batch to end, so that the checkpoint can be written. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Engine engine;
  private final Groups groups;
  private final SamplingLoop loop;
  private final Warmed[] warmed;
  private final double compileSeconds;
  private final Checkpoints checkpoints;
  private final Observer observer;
  private final StoppingRule[] rules;
  private final int[] planned;
  private double seconds;
  private long clock = System.nanoTime();

  /** A checkpoint that has its warm-up behind it replaces what {@code warmed} holds. */
  SamplingPhase(
      Engine engine,
      Warmed[] warmed,
      double compileSeconds,
      Checkpoints checkpoints,
      Observer observer) {
    this.engine = engine;
    this.warmed = warmed;
    this.compileSeconds = compileSeconds;
    this.checkpoints = checkpoints;
    this.observer = observer;
    groups = engine.groups;
    loop = engine.loop;
    rules = new StoppingRule[groups.count()];
    Arrays.setAll(rules, group -> StoppingRule.of(engine.spec));
    planned = new int[groups.count()];
    Arrays.fill(planned, rules[0].plannedLength(checkpoints.done(), checkpoints.planned()));
  }

  /** Gives each group's result, with its number, on so many threads at once. */
  void run(int threads, ObjIntConsumer<Result> results) {
    loop.begin();
    checkpoints.state().ifPresent(this::restore);
    engine.scheme.transition().checkRules(true);
    Cancellation.finishing(PATIENCE, () -> sample(threads, results));
  }

  private boolean sample(int threads, ObjIntConsumer<Result> results) {
    if (!checkpoints.isFinishedAt(planned[0])) {
      checkpoints.save(RunFile.Stage.SAMPLING, this::exchange);
    }
    while (groups.active().length > 0) {
      int end = Arrays.stream(groups.active()).map(group -> planned[group]).min().orElseThrow();
      if (!advance(end)) {
        results.accept(interrupted(), 0);
        return false;
      }
      Judge judge = judge();
      int[] due = Arrays.stream(groups.active()).filter(group -> planned[group] == end).toArray();
      Jobs.run(
          threads,
          due.length,
          (thread, i) -> check(judge, due[i]).ifPresent(result -> results.accept(result, due[i])));
      BitSet ended = new BitSet();
      Arrays.stream(due).filter(group -> planned[group] == end).forEach(ended::set);
      groups.pause(ended);
    }
    return true;
  }

  private void restore(Archive archive) {
    exchange(archive);
    if (checkpoints.isShifted()) {
      groups.run(engine.chains.evaluation(engine.chains.current())::run);
    }
  }

  private void exchange(Archive archive) {
    warmed[0] = warmed[0].exchange(archive.within("warmup"));
    seconds = archive.real("sampling_seconds", tick());
    engine.chains.exchangePoint(archive.within("chains"));
    engine.chains.exchangeTuning(archive.within("chains"));
    engine.scheme.transition().exchange(archive.within("transition"));
    loop.exchange(archive, Checkpoints.DONE);
    engine.storage.exchange(archive, loop.draws(loop.done()));
    archive.count(Checkpoints.PLANNED, planned[0], 1, Integer.MAX_VALUE);
    if (!archive.restores() || checkpoints.hasGoal()) {
      rules[0].exchange(archive.within(GOAL));
    }
  }

  /** Samples up to a length, and says whether it got there. */
  private boolean advance(int end) {
    while (true) {
      observer.report(
          engine.description, Observer.Phase.SAMPLING, loop.done(), OptionalInt.of(end));
      if (loop.done() >= end || Cancellation.isRequested()) {
        return loop.done() >= end;
      }
      loop.advance(end);
      if (checkpoints.isDue()) {
        checkpoints.save(RunFile.Stage.SAMPLING, this::exchange);
      }
    }
  }

  private Judge judge() {
    engine.requireSound();
    return new Judge(engine, warmed, compileSeconds, tick());
  }

  /** Gives a group's result if it ends here, and otherwise plans more iterations for it. */
  private Optional<Result> check(Judge judge, int group) {
    int done = loop.done();
    StoppingRule.Check check = rules[group].check(done);
    Result result = null;
    if (check.screen(chosen -> engine.storage.ess(group, chosen, loop.draws(done)))) {
      result = summarize(judge, group, Optional.empty());
      if (check.confirm(result)) {
        return Optional.of(result);
      }
    }
    Optional<String> reason = check.reasonToStop();
    if (reason.isEmpty() && extend(group, check.extend())) {
      if (result != null) {
        // The summary marked the checkpoint as finished.
        checkpoints.save(RunFile.Stage.SAMPLING, this::exchange);
      }
      return Optional.empty();
    }
    // Where the user gave no target, the verdict says all that there is to say.
    Optional<String> warning =
        Optional.of(reason.orElseGet(check::outOfMemory))
            .filter(any -> engine.spec.length().isAsked());
    return Optional.of(
        result != null && warning.isEmpty() ? result : summarize(judge, group, warning));
  }

  /** Plans as much of a longer run as memory allows, and says whether that is worth having. */
  private boolean extend(int group, int wanted) {
    int extra = wanted - planned[group];
    while (!engine.storage.growTo(loop.draws(planned[group] + extra))) {
      extra /= 2;
      if (extra < LEAST_EXTENSION * planned[group]) {
        return false;
      }
    }
    planned[group] += extra;
    return true;
  }

  /** The checkpoint comes first, since the summary takes time and memory. */
  private Result summarize(Judge judge, int group, Optional<String> warning) {
    if (!checkpoints.isFinishedAt(loop.done())) {
      checkpoints.save(RunFile.Stage.FINISHED, this::exchange);
    }
    return conclude(judge, group, false, warning);
  }

  private Result interrupted() {
    checkpoints.save(RunFile.Stage.SAMPLING, this::exchange);
    if (loop.done() == 0 || Thread.currentThread().isInterrupted() || groups.shareLanes()) {
      throw Cancellation.exception();
    }
    boolean hasTarget = engine.spec.length().ess().isPresent();
    String warning =
        "The run was interrupted after "
            + loop.done()
            + (hasTarget ? " iterations, short of its target" : " of " + planned[0] + " iterations")
            + ", so these are the results of the draws so far; resume it from a checkpoint, or run it again.";
    return conclude(judge(), 0, true, Optional.of(warning));
  }

  private Result conclude(Judge judge, int group, boolean interrupted, Optional<String> warning) {
    observer.report(engine.description, Observer.Phase.DIAGNOSTICS, 0, OptionalInt.empty());
    return judge.conclude(
        group, interrupted, Stream.concat(warning.stream(), checkpoints.warnings()).toList());
  }

  /** Adds each active group's share of the time since the last call, and gives their total. */
  private double tick() {
    long start = clock;
    clock = System.nanoTime();
    seconds += (clock - start) / 1e9 / Math.max(1, groups.active().length);
    return seconds;
  }
}
