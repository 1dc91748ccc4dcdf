package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Request;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Scales;
import dev.lockstep.sampler.Algorithm;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Single-component Metropolis on the coordinates of one parameter, with a normal proposal. */
public final class Componentwise extends ScaledUpdate {
  /** The best rate for one normal coordinate (Roberts and Rosenthal 2001). */
  private static final double TARGET_ACCEPTANCE = 0.44;

  public static final Algorithm ALGORITHM =
      SweepAlgorithm.byCoordinate("componentwise", Componentwise::new, request -> {});

  private final double target;
  private final Field noise;
  private final Test test;
  private final Step step;

  private Componentwise(Chains chains, Request request, Parameter parameter) {
    super(chains.groups(), request, parameter.coordinates());
    CompiledModel model = chains.groups().code();

    target = request.targetAcceptance().orElse(TARGET_ACCEPTANCE);
    noise = chains.noise().slice(parameter.firstCoordinate(), parameter.coordinates());
    test = Test.allocate(chains.groups());
    Step.Writer writer = chains.groups().writer("componentwise");
    Buffer position = writer.writes(chains.current().position());
    Buffer normals = writer.reads(noise);
    Scales scales = bindScales(writer);
    Buffer logRatio = writer.writes(test.logRatio());
    Buffer accepted = writer.writes(test.accepted());
    step =
        writer.compile(
            code -> {
              Buffer chances = code.accumulator("chances");
              Buffer moves = code.accumulator("moves");
              ElementSet.forEach(
                  code,
                  model,
                  parameter,
                  position,
                  elements -> move(elements, normals, scales, chances, moves));
              code.store(
                  logRatio, 0, code.log(code.mul(code.load(chances, 0), 1.0 / normals.size())));
              code.store(accepted, 0, code.toReal(code.gt(code.load(moves, 0), 0)));
            });
  }

  private void move(
      ElementSet elements, Buffer normals, Scales scales, Buffer chances, Buffer moves) {
    Builder code = elements.code();
    Buffer origins = elements.declare("origins");
    UnaryOperator<Value> here = elements.evaluate();
    elements.forEachMember(
        (slot, element) -> {
          Value origin = elements.get(element);
          code.store(origins, slot, origin);
          elements.set(
              element,
              code.add(origin, code.mul(scales.get(code, element), code.load(normals, element))));
        });
    UnaryOperator<Value> there = elements.evaluate();
    elements.forEachMember(
        (slot, element) -> {
          Value chance =
              Acceptance.probability(code, code.sub(there.apply(slot), here.apply(slot)));
          Value accepts = code.lt(code.uniform(), chance);
          elements.set(
              element, code.select(accepts, elements.get(element), code.load(origins, slot)));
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
  public Optional<Test> test() {
    return Optional.of(test);
  }
}
