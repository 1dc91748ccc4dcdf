package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Target;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.BlockDensity;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.conditional.BlockSlice;
import dev.lockstep.compiler.ir.Buffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Has any other sampler update some parameters, on chains of its own whose context is the rest. */
final class Delegate implements Update {
  private final int[] coordinates;
  private final Chains whole;
  private final Chains block;
  private final Scheme scheme;
  private final Transition inner;
  private final Consumer<Tile> enter;
  private final Step copyOut;

  Delegate(
      Chains whole, List<Parameter> parameters, MetricRoom room, Function<Chains, Scheme> sampler) {
    this.whole = whole;
    coordinates =
        parameters.stream()
            .flatMapToInt(
                p -> IntStream.range(p.firstCoordinate(), p.firstCoordinate() + p.coordinates()))
            .toArray();
    CompiledModel model = whole.groups().code();
    BlockDensity density = BlockSlice.of(model, coordinates);
    Target target =
        new Target(
            Arrays.stream(coordinates).mapToObj(model.source().coordinates()::get).toList(),
            density.logDensity(),
            density.gradient(),
            density.logDensityAndGradient(),
            List.of(whole.current().position()));
    block = new Chains(whole.groups(), target, room);
    scheme = sampler.apply(block);
    inner = scheme.transition();
    Consumer<Tile> copyIn = copy(parameters, whole.current(), block.current(), true)::run;
    enter = copyIn.andThen(block.evaluation(block.current())::run);
    copyOut = copy(parameters, block.current(), whole.current(), false);
  }

  private Step copy(List<Parameter> parameters, Point from, Point to, boolean inward) {
    Step.Writer writer = block.groups().writer("copy_block");
    Buffer source = writer.reads(from.all());
    Buffer destination = writer.writes(to.all());
    return writer.compile(
        code -> {
          int place = 0;
          for (Parameter parameter : parameters) {
            int outside = parameter.firstCoordinate();
            Copies.range(
                code,
                source,
                inward ? outside : place,
                destination,
                inward ? place : outside,
                parameter.coordinates());
            place += parameter.coordinates();
          }
          // A point's log density follows its position.
          code.store(destination, to.position().rows(), code.load(source, from.position().rows()));
        });
  }

  @Override
  public void prepare(long iteration) {
    inner.prepare(iteration);
  }

  @Override
  public void advance(Tile tile, long iteration) {
    enter.accept(tile);
    inner.advance(tile, iteration);
    copyOut.run(tile);
  }

  /** It takes one more, for the point that the other blocks have changed. */
  @Override
  public int gradients(int group, long iteration) {
    return inner.gradients(group, iteration) + 1;
  }

  @Override
  public boolean canDiverge() {
    return inner.canDiverge();
  }

  @Override
  public Map<String, Field> statistics() {
    return inner.statistics();
  }

  @Override
  public void resetCounts() {
    inner.resetCounts();
  }

  @Override
  public IntFunction<Counts> counts() {
    return inner.counts();
  }

  @Override
  public Optional<Test> test() {
    return Optional.of(new Test(block.logRatio(), block.accepted()));
  }

  @Override
  public boolean leavesDensity() {
    return true;
  }

  @Override
  public Stage approach(Chains chains) {
    return new Turn(scheme.approach());
  }

  @Override
  public Stage tuning(Chains chains) {
    return new Turn(scheme.tuning());
  }

  @Override
  public void exchange(Archive archive) {
    block.exchangeTuning(archive);
    inner.exchange(archive);
  }

  /** A stage of the block's own warm-up, which sees what the other updates have drawn. */
  private final class Turn implements Stage {
    private final Groups groups = block.groups();
    private final Stage stage;

    Turn(Stage stage) {
      this.stage = stage;
    }

    @Override
    public void begin(IntFunction<Given> given) {
      enter();
      stage.begin(
          group -> {
            Given all = given.apply(group);
            return new Given(all.length(), all.metric().map(this::restricted), Optional.empty());
          });
    }

    private Factor restricted(Factor metric) {
      double[] scales = metric.scales();
      return Factor.diagonal(Arrays.stream(coordinates).mapToDouble(i -> scales[i]).toArray());
    }

    private void enter() {
      groups.run(enter);
      for (int group : groups.active()) {
        groups.countGradients(group, 1);
      }
    }

    @Override
    public void iterate(long iteration) {
      enter();
      stage.iterate(iteration);
      groups.run(copyOut::run);
    }

    @Override
    public boolean isOver(int group) {
      return stage.isOver(group);
    }

    /** The run's metric gets the scales of the block's. */
    @Override
    public IntFunction<Outcome> end() {
      enter();
      IntFunction<Outcome> outcomes = stage.end();
      groups.run(copyOut::run);
      for (int group : groups.active()) {
        double[] own = block.preconditioner().factor(group).scales();
        double[] scales = whole.preconditioner().factor(group).scales();
        for (int i = 0; i < own.length; i++) {
          scales[coordinates[i]] = own[i];
        }
        whole.preconditioner().set(group, Factor.diagonal(scales));
      }
      return outcomes;
    }
  }
}
