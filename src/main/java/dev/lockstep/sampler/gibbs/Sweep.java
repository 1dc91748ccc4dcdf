package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** One pass through the updates, each of which sees what those before it have just drawn. */
final class Sweep implements Transition {
  /** The least mean acceptance that is reported, so that a rejection is not taken to diverge. */
  private static final double LEAST_ACCEPTANCE = 1e-300;

  private final Chains chains;
  private final Update[] updates;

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
    impossible = chains.groups().field(1);
    density = chains.density(chains.current());
    List<Update> testing = updates.stream().filter(update -> update.test().isPresent()).toList();
    summary = summary(testing);
    tests = !testing.isEmpty();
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

  /**
   * The sweep with its warm-up.
   *
   * @param guide brings the parameters of the updates that take small steps to the bulk
   */
  Scheme scheme(Optional<Update> guide) {
    List<SweepStage.Turn> approach = new ArrayList<>();
    List<SweepStage.Turn> tuning = new ArrayList<>();
    guide.ifPresent(update -> approach.add(new SweepStage.Turn(update.approach(chains), update)));
    for (Update update : updates) {
      Stage first = update.approach(chains);
      if (!first.equals(Stage.NONE)) {
        approach.add(new SweepStage.Turn(first, update));
      }
      tuning.add(new SweepStage.Turn(update.tuning(chains), update));
    }
    // It changes no chain, so it leaves the log density as the last update did.
    tuning.add(new SweepStage.Turn(new SweepMixing(chains), updates[updates.length - 1]));
    return new Scheme(
        this,
        new SweepStage(chains, approach, summary::run),
        new SweepStage(chains, tuning, summary::run));
  }

  @Override
  public void prepare(long iteration) {
    for (int i = 0; i < updates.length; i++) {
      updates[i].prepare(stream(i, iteration));
    }
  }

  /** Reports the mean acceptance of the updates that make a test, and any divergence among them. */
  private Step summary(List<Update> testing) {
    List<Update.Test> outcomes =
        testing.stream().flatMap(update -> update.test().stream()).toList();
    Step.Writer writer = chains.groups().writer("summarize_sweep");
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
            if (testing.get(i).canDiverge()) {
              sound = code.and(sound, Hamiltonian.isSound(code, ratio));
            }
          }
          Value logMean = code.log(code.max(mean, Constant.real(LEAST_ACCEPTANCE)));
          code.store(logRatio, 0, code.select(sound, logMean, Double.NEGATIVE_INFINITY));
          code.store(accepted, 0, moved);
        });
  }

  private Step countImpossible() {
    Step.Writer writer = chains.groups().writer("count_impossible");
    Buffer logDensity = writer.reads(chains.current().logDensity());
    Buffer count = writer.writes(impossible);
    return writer.compile(
        code ->
            code.addTo(
                count,
                0,
                code.toReal(code.eq(code.load(logDensity, 0), Double.NEGATIVE_INFINITY))));
  }

  @Override
  public int gradients(int group, long iteration) {
    int sum = 0;
    for (int i = 0; i < updates.length; i++) {
      sum += updates[i].gradients(group, stream(i, iteration));
    }
    return sum;
  }

  @Override
  public void exchange(Archive archive) {
    archive.field("impossible_count", chains.groups(), impossible);
    for (int i = 0; i < updates.length; i++) {
      updates[i].exchange(archive.within("update." + i));
    }
  }

  @Override
  public boolean canDiverge() {
    return Stream.of(updates).anyMatch(Update::canDiverge);
  }

  @Override
  public boolean isHamiltonian() {
    return false;
  }

  /** Where two blocks have a statistic of one name, that of the first. */
  @Override
  public Map<String, Field> statistics() {
    Map<String, Field> statistics = new LinkedHashMap<>();
    Stream.of(updates).forEach(update -> update.statistics().forEach(statistics::putIfAbsent));
    return statistics;
  }

  @Override
  public void checkRules(boolean settled) {
    Stream.of(updates).forEach(update -> update.checkRules(settled));
  }

  @Override
  public void resetCounts() {
    Stream.of(updates).forEach(Update::resetCounts);
    chains.groups().clear(impossible);
    if (!tests) {
      chains.groups().run(summary::run);
    }
  }

  @Override
  public IntFunction<Counts> counts() {
    List<IntFunction<Counts>> each = Stream.of(updates).map(Update::counts).toList();
    double[][] zeros = chains.groups().sums(impossible);
    String warning =
        "The draws are wrong, since a full conditional gave values at which the model's density"
            + " is zero; give the parameter the constraint that the model implies.";
    return group ->
        each.stream()
            .map(own -> own.apply(group))
            .reduce(Counts.NONE, Counts::and)
            .and(new Counts(0, zeros[group][0] > 0 ? List.of(warning) : List.of()));
  }
}
