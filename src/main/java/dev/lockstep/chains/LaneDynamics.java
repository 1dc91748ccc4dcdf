package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The dynamics of groups that share lanes. A trajectory takes as many steps as the longest that any
 * group asks for, and a lane whose own steps are used up stands still until the last one.
 */
final class LaneDynamics extends Preconditioner {
  // The rows of a group's request, and of a lane's progress along its trajectory.
  private static final int STEPS = 0;
  private static final int STRIDES = 1;
  private static final int STEP_SIZE = 1;
  private static final int END_KICK = 2;
  private static final int NEXT_KICK = 3;

  private final Groups groups;
  private final Target target;
  private final LaneMetric metric;
  private final Field progress;

  LaneDynamics(Groups groups, Target target, MetricRoom room) {
    super(groups, target.dimension(), room);
    this.groups = groups;
    this.target = target;
    metric = new LaneMetric(groups, target.dimension());
    progress = groups.field(4);
  }

  @Override
  void upload(int group, Factor factor) {
    metric.set(group, factor);
  }

  @Override
  Consumer<Tile> addProduct(Field from, Field scale, Product matrix, Field vector, Field to) {
    return metric.step(
        "add_product",
        matrix == Product.INVERSE,
        (writer, factor) -> {
          Buffer start = writer.reads(from);
          Buffer step = writer.reads(scale);
          Buffer in = writer.reads(vector);
          Buffer out = writer.writes(to);
          return writer.compile(
              code -> {
                UnaryOperator<Value> product = factor.times(code, in, matrix == Product.TRANSPOSED);
                add(code, start, code.load(step, 0), product, Constant.TRUE, out);
              });
        });
  }

  @Override
  Leapfrog leapfrog(Trajectory path, Field strideStep, Leapfrog.Lengths lengths) {
    HostValues request = groups.values(2);
    Point end = path.end();
    Consumer<Tile> first = firstStep(path, strideStep, request);
    Consumer<Tile> inner = innerStep(path);
    Consumer<Tile> last = lastKick(path);
    Step gradient =
        groups.step(target.gradient(), target.arguments(end.position(), end.gradient()));
    Step evaluation = target.evaluation(groups, end);
    return new Leapfrog() {
      private int longest = 1;

      @Override
      public void prepare(long iteration) {
        longest = 1;
        for (int group : groups.active()) {
          int steps = lengths.gradients(group, iteration);
          request.set(group, steps, lengths.isStride(group, iteration) ? 1 : 0);
          longest = Math.max(longest, steps);
        }
      }

      @Override
      public void integrate(Tile tile, long iteration) {
        first.accept(tile);
        for (int step = 1; step < longest; step++) {
          gradient.run(tile);
          inner.accept(tile);
        }
        evaluation.run(tile);
        last.accept(tile);
      }
    };
  }

  private Consumer<Tile> firstStep(Trajectory path, Field strideStep, HostValues request) {
    return metric.step(
        "first_step",
        false,
        (writer, factor) -> {
          Buffer asked = writer.reads(request);
          Buffer usual = writer.reads(path.stepSize());
          Buffer ofStride = writer.reads(strideStep);
          Buffer from = writer.reads(path.start().position());
          Buffer gradient = writer.reads(path.start().gradient());
          Buffer p = writer.writes(path.momentum());
          Buffer to = writer.writes(path.end().position());
          Buffer energy = writer.writes(path.logRatio());
          Buffer state = writer.writes(progress);
          return writer.compile(
              code -> {
                Value strides = code.gt(code.load(asked, STRIDES), 0);
                Value step = code.select(strides, code.load(ofStride, 0), code.load(usual, 0));
                Value kick =
                    code.select(
                        strides,
                        Constant.real(Splitting.TWO_STAGE.endKick()),
                        Splitting.LEAPFROG.endKick());
                code.store(state, STEPS, code.add(code.load(asked, STEPS), -1));
                code.store(state, STEP_SIZE, step);
                code.store(state, END_KICK, kick);
                code.store(state, NEXT_KICK, code.sub(2, code.mul(kick, 2)));
                code.store(energy, 0, kineticEnergy(code, p));
                Value time = code.mul(step, kick);
                add(code, p, time, factor.times(code, gradient, true), Constant.TRUE, p);
                add(code, from, step, factor.times(code, p, false), Constant.TRUE, to);
              });
        });
  }

  private Consumer<Tile> innerStep(Trajectory path) {
    return metric.step(
        "inner_step",
        false,
        (writer, factor) -> {
          Buffer gradient = writer.reads(path.end().gradient());
          Buffer p = writer.writes(path.momentum());
          Buffer x = writer.writes(path.end().position());
          Buffer state = writer.writes(progress);
          return writer.compile(
              code -> {
                Value left = code.load(state, STEPS);
                Value step = code.load(state, STEP_SIZE);
                Value kick = code.load(state, NEXT_KICK);
                Value moves = code.gt(left, 0);
                code.store(state, STEPS, code.add(left, -1));
                code.store(state, NEXT_KICK, code.sub(2, kick));
                add(code, p, code.mul(step, kick), factor.times(code, gradient, true), moves, p);
                add(code, x, step, factor.times(code, p, false), moves, x);
              });
        });
  }

  private Consumer<Tile> lastKick(Trajectory path) {
    return metric.step(
        "last_kick",
        false,
        (writer, factor) -> {
          Buffer before = writer.reads(path.start().logDensity());
          Buffer after = writer.reads(path.end().logDensity());
          Buffer gradient = writer.reads(path.end().gradient());
          Buffer state = writer.reads(progress);
          Buffer p = writer.writes(path.momentum());
          Buffer energy = writer.writes(path.logRatio());
          return writer.compile(
              code -> {
                Value time = code.mul(code.load(state, STEP_SIZE), code.load(state, END_KICK));
                add(code, p, time, factor.times(code, gradient, true), Constant.TRUE, p);
                Value gain = code.sub(code.load(after, 0), code.load(before, 0));
                Value lost = code.sub(code.load(energy, 0), kineticEnergy(code, p));
                code.store(energy, 0, code.add(gain, lost));
              });
        });
  }

  /** Emits {@code to = from + scale * direction} where a condition holds, and a copy elsewhere. */
  private static void add(
      Builder code,
      Buffer from,
      Value scale,
      UnaryOperator<Value> direction,
      Value moves,
      Buffer to) {
    code.loop(
        to.size(),
        i -> {
          Value old = code.load(from, i);
          Value moved = code.add(old, code.mul(scale, direction.apply(i)));
          code.store(to, i, code.select(moves, moved, old));
        });
  }

  private static Value kineticEnergy(Builder code, Buffer p) {
    return code.mul(code.sum(p.size(), i -> code.square(code.load(p, i))), 0.5);
  }
}
