package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Generalised HMC (Horowitz 1991) with the slice variable of Neal (2020): one leapfrog step, a
 * momentum that persists, and an acceptance threshold that drifts so that rejections cluster. Each
 * chain belongs to one of four folds, which have settings of their own.
 */
public final class GeneralizedHmc implements Transition {
  public static final int FOLDS = 4;

  private final Chains chains;
  private final int dimension;
  private final Field momentum;
  private final Field threshold;
  private final HostValues folds;
  private final HostValues settings;
  private final Step drift;
  private final Step evaluation;
  private final Step decide;
  private Fold first;

  /**
   * How a fold moves. With a step size and refreshment of zero, it rests.
   *
   * @param refreshment the share of the momentum's variance that each iteration replaces
   */
  public record Fold(Factor scales, double stepSize, double refreshment) {}

  public GeneralizedHmc(Chains chains) {
    this.chains = chains;
    Groups groups = chains.groups();
    dimension = chains.dimension();
    momentum = groups.preserve(groups.field(dimension));
    threshold = groups.preserve(groups.field(1));
    folds = groups.laneValues();
    settings = groups.values(FOLDS * (dimension + 2));
    drift = drift();
    evaluation = chains.evaluation(chains.proposal());
    decide = decide();
    first = new Fold(Factor.identity(dimension), 0, 0);
  }

  /** Draws the momenta and thresholds that then persist. */
  public void begin() {
    chains
        .groups()
        .run(
            tile -> {
              tile.normals(momentum, Purpose.MOMENTUM, -1);
              tile.uniforms(threshold, Purpose.ACCEPT, -1);
            });
  }

  /** Each chain's fold, from 0. */
  public HostValues folds() {
    return folds;
  }

  public void set(int group, List<Fold> each) {
    first = each.get(0);
    settings.set(
        group,
        each.stream()
            .flatMapToDouble(
                fold ->
                    DoubleStream.concat(
                        Arrays.stream(fold.scales().scales()),
                        DoubleStream.of(fold.stepSize(), fold.refreshment())))
            .toArray());
  }

  @Override
  public void advance(Tile tile, long iteration) {
    tile.normals(chains.noise(), Purpose.MOMENTUM, iteration);
    drift.run(tile);
    evaluation.run(tile);
    decide.run(tile);
  }

  @Override
  public int gradients(int group, long iteration) {
    return 1;
  }

  @Override
  public void exchange(Archive archive) {
    archive.field("momentum", chains.groups(), momentum);
    archive.field("slice_phase", chains.groups(), threshold);
    // Once it is tuned, all folds move alike.
    Fold tuned =
        new Fold(
            Factor.diagonal(archive.reals("scales", first.scales().entries())),
            archive.real("stride", first.stepSize()),
            archive.real("refreshment", first.refreshment()));
    set(0, Collections.nCopies(FOLDS, tuned));
  }

  @Override
  public boolean canDiverge() {
    return true;
  }

  @Override
  public boolean keepsMomentum() {
    return true;
  }

  /** Gives a function from a place in the settings to the chain's own fold's entry. */
  private UnaryOperator<Value> ofOwnFold(Builder code, Buffer table, Buffer fold) {
    return place -> {
      Value entry = code.load(table, place);
      for (int other = 1; other < FOLDS; other++) {
        Value theirs = code.load(table, code.add(place, other * (dimension + 2)));
        entry = code.select(code.eq(code.load(fold, 0), other), theirs, entry);
      }
      return entry;
    };
  }

  /** Refreshes the momentum, leaves it half kicked in the noise, and moves the proposal. */
  private Step drift() {
    Step.Writer writer = chains.groups().writer("refresh_and_drift");
    Buffer table = writer.reads(settings);
    Buffer fold = writer.reads(folds);
    Buffer from = writer.reads(chains.current().position());
    Buffer gradient = writer.reads(chains.current().gradient());
    Buffer p = writer.writes(momentum);
    Buffer noise = writer.writes(chains.noise());
    Buffer to = writer.writes(chains.proposal().position());
    return writer.compile(
        code -> {
          UnaryOperator<Value> setting = ofOwnFold(code, table, fold);
          Value step = setting.apply(Constant.integer(dimension));
          Value share = setting.apply(Constant.integer(dimension + 1));
          code.loop(
              dimension,
              i -> {
                Value kept = code.mul(code.sqrt(code.sub(1, share)), code.load(p, i));
                Value fresh = code.add(kept, code.mul(code.sqrt(share), code.load(noise, i)));
                Value stride = code.mul(step, setting.apply(i));
                Value kicked =
                    code.add(fresh, code.mul(code.mul(stride, 0.5), code.load(gradient, i)));
                code.store(p, i, fresh);
                code.store(noise, i, kicked);
                code.store(to, i, code.add(code.load(from, i), code.mul(stride, kicked)));
              });
        });
  }

  /** Finishes the step. A rejection reverses the momentum. */
  private Step decide() {
    Step.Writer writer = chains.groups().writer("kick_and_decide");
    Buffer table = writer.reads(settings);
    Buffer fold = writer.reads(folds);
    Buffer proposal = writer.reads(chains.proposal().all());
    Buffer current = writer.writes(chains.current().all());
    Buffer p = writer.writes(momentum);
    Buffer moved = writer.writes(chains.noise());
    Buffer phase = writer.writes(threshold);
    Buffer logRatio = writer.writes(chains.logRatio());
    Buffer accepted = writer.writes(chains.accepted());
    return writer.compile(
        code -> {
          UnaryOperator<Value> setting = ofOwnFold(code, table, fold);
          Value halfStep = code.mul(setting.apply(Constant.integer(dimension)), 0.5);
          Value lost =
              code.sum(
                  dimension,
                  i -> {
                    Value force =
                        code.mul(setting.apply(i), code.load(proposal, code.add(i, dimension + 1)));
                    Value last = code.add(code.load(moved, i), code.mul(halfStep, force));
                    code.store(moved, i, last);
                    return code.sub(code.square(code.load(p, i)), code.square(last));
                  });
          Value gain = code.sub(code.load(proposal, dimension), code.load(current, dimension));
          Value ratio = code.add(gain, code.mul(lost, 0.5));
          // The threshold is kept as a phase in (0, 1), which stands for a value in (-1, 1).
          Value turned =
              code.add(
                  code.load(phase, 0),
                  code.mul(setting.apply(Constant.integer(dimension + 1)), 0.25));
          Value level = code.add(code.mul(code.sub(turned, code.apply(Op.FLOOR, turned)), 2), -1);
          Value takes = code.lt(code.log(code.abs(level)), ratio);
          Value rescaled = code.select(takes, code.mul(level, code.exp(code.neg(ratio))), level);
          code.store(phase, 0, code.mul(code.add(rescaled, 1), 0.5));
          code.store(logRatio, 0, ratio);
          code.store(accepted, 0, code.toReal(takes));
          code.loop(
              dimension,
              i ->
                  code.store(
                      p, i, code.select(takes, code.load(moved, i), code.neg(code.load(p, i)))));
          Step.copy(code, takes, proposal, current);
        });
  }
}
