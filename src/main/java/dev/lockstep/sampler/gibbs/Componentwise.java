package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.sampler.Acceptance;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Request;
import dev.lockstep.sampler.Step;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Single-component Metropolis on the coordinates of one parameter, with a normal proposal. */
public final class Componentwise extends ScaledUpdate {
  /** The best rate for one normal coordinate (Roberts and Rosenthal 2001). */
  private static final double TARGET_ACCEPTANCE = 0.44;

  private final double target;
  private final Field noise;
  private final Outcome outcome;
  private final Step step;

  public Componentwise(Chains chains, Request request, CompiledModel model, Parameter parameter) {
    super(chains.ensemble(), request, parameter.coordinates());
    target = request.targetAcceptance().orElse(TARGET_ACCEPTANCE);
    noise = chains.noise().slice(parameter.firstCoordinate(), parameter.coordinates());
    outcome = Outcome.allocate(chains.ensemble());
    Step.Writer writer = Step.writer(chains.ensemble(), "componentwise");
    Buffer position = writer.writes(chains.current().position());
    Buffer normals = writer.reads(noise);
    Scales scales = bindScales(writer);
    Buffer logRatio = writer.writes(outcome.logRatio());
    Buffer accepted = writer.writes(outcome.accepted());
    step =
        writer.compile(
            code -> {
              Buffer chances = code.accumulator("chances");
              Buffer moves = code.accumulator("moves");
              Group.forEach(
                  code,
                  model,
                  parameter,
                  position,
                  group -> move(group, normals, scales, chances, moves));
              code.store(
                  logRatio, 0, code.log(code.mul(code.load(chances, 0), 1.0 / normals.size())));
              code.store(accepted, 0, code.toReal(code.gt(code.load(moves, 0), 0)));
            });
  }

  private void move(Group group, Buffer normals, Scales scales, Buffer chances, Buffer moves) {
    Builder code = group.code();
    Buffer origins = group.declare("origins");
    UnaryOperator<Value> here = group.evaluate();
    group.forEachMember(
        (slot, element) -> {
          Value origin = group.get(element);
          code.store(origins, slot, origin);
          group.set(
              element,
              code.add(origin, code.mul(scales.get(code, element), code.load(normals, element))));
        });
    UnaryOperator<Value> there = group.evaluate();
    group.forEachMember(
        (slot, element) -> {
          Value chance =
              Acceptance.probability(code, code.sub(there.apply(slot), here.apply(slot)));
          Value accepts = code.lt(code.uniform(), chance);
          group.set(element, code.select(accepts, group.get(element), code.load(origins, slot)));
          scales.grow(code, element, code.mul(scales.gain(code), code.add(chance, -target)));
          code.addTo(chances, 0, chance);
          code.addTo(moves, 0, code.toReal(accepts));
        });
  }

  @Override
  public void advance(Tile tile, long iteration) {
    tile.normals(noise, Purpose.PROPOSAL, iteration);
    step.run(tile, Purpose.ACCEPT, iteration);
  }

  @Override
  public Optional<Outcome> outcome() {
    return Optional.of(outcome);
  }
}
