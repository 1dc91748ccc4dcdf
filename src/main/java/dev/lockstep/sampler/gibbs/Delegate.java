package dev.lockstep.sampler.gibbs;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.BlockDensity;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.conditional.BlockSlice;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Factor;
import dev.lockstep.sampler.MetricRoom;
import dev.lockstep.sampler.Request;
import dev.lockstep.sampler.Scheme;
import dev.lockstep.sampler.Step;
import dev.lockstep.sampler.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Has any other sampler update some parameters, on chains of its own whose context is the rest. */
public final class Delegate implements Update {
  private final int[] coordinates;
  private final Chains block;
  private final Scheme scheme;
  private final Step copyIn;
  private final Step evaluation;
  private final Step copyOut;
  private Scheme.@Nullable Tuned tuned;

  public Delegate(
      Chains chains,
      Request request,
      CompiledModel model,
      List<Parameter> parameters,
      Scheme.Factory sampler,
      MetricRoom room) {
    Point whole = chains.current();
    coordinates =
        parameters.stream()
            .flatMapToInt(
                p -> IntStream.range(p.firstCoordinate(), p.firstCoordinate() + p.coordinates()))
            .toArray();
    BlockDensity density = BlockSlice.of(model, coordinates);
    Target target =
        new Target(
            Arrays.stream(coordinates).mapToObj(model.source().coordinates()::get).toList(),
            density.logDensity(),
            density.gradient(),
            density.logDensityAndGradient(),
            List.of(whole.position()));
    block = chains.block(target, room);
    scheme =
        sampler.create(
            block,
            new Request(
                request.warmup(),
                request.targetAcceptance(),
                request.stepSize(),
                request.metric().map(this::restricted),
                request.alwaysRich()));
    evaluation = block.evaluation(block.current());
    copyIn = copy(parameters, whole, block.current(), true);
    copyOut = copy(parameters, block.current(), whole, false);
  }

  private Factor restricted(Factor whole) {
    double[] scales = whole.scales();
    return Factor.diagonal(Arrays.stream(coordinates).mapToDouble(i -> scales[i]).toArray());
  }

  private Step copy(List<Parameter> parameters, Point from, Point to, boolean inward) {
    Step.Writer writer = Step.writer(block.ensemble(), "copy_block");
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

  Scheme scheme() {
    return scheme;
  }

  /** What warm-up ended with. */
  Scheme.Tuned tuned() {
    return requireNonNull(tuned);
  }

  /** Writes the scales of its metric among those of the whole position. */
  void shareScales(double[] whole) {
    double[] own = block.preconditioner().factor().scales();
    for (int i = 0; i < own.length; i++) {
      whole[coordinates[i]] = own[i];
    }
  }

  private void enter(Tile tile) {
    copyIn.run(tile);
    evaluation.run(tile);
  }

  @Override
  public void advance(Tile tile, long iteration) {
    enter(tile);
    tuned().transition().advance(tile, iteration);
    copyOut.run(tile);
  }

  @Override
  public Optional<Outcome> outcome() {
    return Optional.of(new Outcome(block.logRatio(), block.accepted(), scheme.canDiverge()));
  }

  @Override
  public boolean leavesDensity() {
    return true;
  }

  @Override
  public void begin() {
    block.ensemble().forEachTile(this::enter);
    scheme.begin();
  }

  @Override
  public void tune(Ensemble ensemble, long iteration) {
    ensemble.forEachTile(this::enter);
    scheme.tune(iteration);
    ensemble.forEachTile(copyOut::run);
  }

  @Override
  public void freeze() {
    tuned = scheme.freeze();
  }

  @Override
  public void exchange(Archive archive) {
    block.exchangeTuning(archive);
    tuned().transition().exchange(archive);
  }
}
