package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.sampler.Acceptance;
import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Hamiltonian;
import dev.lockstep.sampler.Step;
import dev.lockstep.sampler.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One pass through the updates, each of which sees what those before it have just drawn. */
final class Sweep implements Transition {
  /** The least mean acceptance that is reported, so that a rejection is not taken to diverge. */
  private static final double LEAST_ACCEPTANCE = 1e-300;

  private final Chains chains;
  private final Update[] updates;
  private final List<Integer> delegated;
  private final Field impossible;
  private final Step density;
  private final Step summary;
  private final Step countImpossible;

  /** Whether the log density at the end of a sweep is needed only for a draw that is kept. */
  private final boolean defersDensity;

  /** Whether any update makes a test. If none does, every sweep has the same summary. */
  private final boolean tests;

  Sweep(Chains chains, List<Update> updates) {
    this.chains = chains;
    this.updates = updates.toArray(Update[]::new);
    delegated =
        IntStream.range(0, updates.size())
            .filter(i -> updates.get(i) instanceof Delegate)
            .boxed()
            .toList();
    impossible = chains.ensemble().field(1);
    Point point = chains.current();
    density =
        new Step(
            chains.ensemble(), chains.target().logDensity(), point.position(), point.logDensity());
    List<Update.Outcome> outcomes =
        updates.stream().flatMap(update -> update.outcome().stream()).toList();
    summary = summary(outcomes);
    tests = !outcomes.isEmpty();
    defersDensity =
        !updates.isEmpty()
            && !updates.get(0).needsDensity()
            && !updates.get(updates.size() - 1).leavesDensity();
    countImpossible = countImpossible();
  }

  /** The iteration number that gives an update random numbers of its own. */
  static long stream(int update, long iteration) {
    return iteration + ((long) update << 40);
  }

  @Override
  public void advance(Tile tile, long iteration) {
    boolean stale = false;
    for (int i = 0; i < updates.length; i++) {
      if (stale && updates[i].needsDensity()) {
        density.run(tile);
      }
      updates[i].advance(tile, stream(i, iteration));
      stale = !updates[i].leavesDensity();
    }
    if (!defersDensity) {
      if (stale) {
        density.run(tile);
      }
      countImpossible.run(tile);
    }
    if (tests) {
      summary.run(tile);
    }
  }

  @Override
  public void complete(Tile tile, boolean kept) {
    if (defersDensity) {
      density.run(tile);
      // Where a batch ends depends on the clock, and a warning must not.
      if (kept) {
        countImpossible.run(tile);
      }
    }
  }

  /** A sweep of warm-up, through the updates that {@code takesPart} picks. */
  void tune(long iteration, Predicate<Update> takesPart) {
    Ensemble ensemble = chains.ensemble();
    for (int i = 0; i < updates.length; i++) {
      if (takesPart.test(updates[i])) {
        updates[i].tune(ensemble, stream(i, iteration));
        if (!updates[i].leavesDensity()) {
          ensemble.forEachTile(density::run);
        }
      }
    }
    ensemble.forEachTile(summary::run);
  }

  /** Reports the mean acceptance of the updates that make a test, and any divergence among them. */
  private Step summary(List<Update.Outcome> outcomes) {
    Step.Writer writer = Step.writer(chains.ensemble(), "summarize_sweep");
    List<Buffer> ratios = outcomes.stream().map(each -> writer.reads(each.logRatio())).toList();
    List<Buffer> moves = outcomes.stream().map(each -> writer.reads(each.accepted())).toList();
    Buffer logRatio = writer.writes(chains.logRatio());
    Buffer accepted = writer.writes(chains.accepted());
    return writer.compile(
        code -> {
          Value mean = Constant.real(outcomes.isEmpty() ? 1 : 0);
          Value moved = mean;
          Value sound = Constant.TRUE;
          for (int i = 0; i < outcomes.size(); i++) {
            Value ratio = code.load(ratios.get(i), 0);
            mean =
                code.add(
                    mean, code.mul(Acceptance.probability(code, ratio), 1.0 / outcomes.size()));
            moved = code.max(moved, code.load(moves.get(i), 0));
            if (outcomes.get(i).canDiverge()) {
              sound = code.and(sound, Hamiltonian.isSound(code, ratio));
            }
          }
          Value logMean = code.log(code.max(mean, Constant.real(LEAST_ACCEPTANCE)));
          code.store(logRatio, 0, code.select(sound, logMean, Double.NEGATIVE_INFINITY));
          code.store(accepted, 0, moved);
        });
  }

  private Step countImpossible() {
    Step.Writer writer = Step.writer(chains.ensemble(), "count_impossible");
    Buffer logDensity = writer.reads(chains.current().logDensity());
    Buffer count = writer.writes(impossible);
    return writer.compile(
        code ->
            code.addTo(
                count,
                0,
                code.toReal(code.eq(code.load(logDensity, 0), Double.NEGATIVE_INFINITY))));
  }

  private Transition inner(int update) {
    return ((Delegate) updates[update]).tuned().transition();
  }

  /** Each block takes one more, for the point that the other blocks have changed. */
  @Override
  public int gradients(long iteration) {
    return delegated.stream().mapToInt(i -> inner(i).gradients(stream(i, iteration)) + 1).sum();
  }

  @Override
  public void exchange(Archive archive) {
    archive.field("impossible_count", chains.ensemble(), impossible);
    for (int i = 0; i < updates.length; i++) {
      updates[i].exchange(archive.within("update." + i));
    }
  }

  @Override
  public boolean canDiverge() {
    return Stream.of(updates)
        .flatMap(update -> update.outcome().stream())
        .anyMatch(Update.Outcome::canDiverge);
  }

  @Override
  public boolean meets() {
    return delegated.stream().anyMatch(i -> inner(i).meets());
  }

  @Override
  public void meet(long iteration) {
    delegated.forEach(i -> inner(i).meet(stream(i, iteration)));
  }

  @Override
  public void resetCounts() {
    delegated.forEach(i -> inner(i).resetCounts());
    chains.ensemble().write(impossible, new double[chains.count()]);
    if (!tests) {
      chains.ensemble().forEachTile(summary::run);
    }
  }

  @Override
  public long countedGradients() {
    return delegated.stream().mapToLong(i -> inner(i).countedGradients()).sum();
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    delegated.forEach(i -> warnings.addAll(inner(i).warnings()));
    if (chains.ensemble().sums(impossible)[0] > 0) {
      warnings.add(
          "The draws are wrong, since a full conditional gave values at which the model's density"
              + " is zero; give the parameter the constraint that the model implies.");
    }
    return warnings;
  }
}
