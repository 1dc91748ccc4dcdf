package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Value;
import java.util.function.UnaryOperator;

/**
 * Draws each element of an integer parameter from its exact conditional, by trying every value.
 * Each replaces the choice so far with its share of the weight so far, so no table of weights is
 * kept.
 */
public final class Enumeration implements Update {
  private final Step step;

  public Enumeration(Chains chains, Parameter parameter) {
    CompiledModel model = chains.groups().code();

    Range range = parameter.integers().orElseThrow();
    Step.Writer writer = chains.groups().writer("enumerate");
    Buffer position = writer.writes(chains.current().position());
    step =
        writer.compile(
            code ->
                ElementSet.forEach(
                    code, model, parameter, position, elements -> draw(elements, range)));
  }

  private static void draw(ElementSet elements, Range range) {
    Builder code = elements.code();
    Reservoir reservoir = new Reservoir(elements);
    code.loop(
        (int) (range.high() - range.low() + 1),
        offset -> {
          Value candidate = code.toReal(code.add(offset, (int) range.low()));
          elements.forEachMember((slot, element) -> elements.set(element, candidate));
          UnaryOperator<Value> logDensity = elements.evaluate();
          code.branch(
              code.eq(offset, 0),
              () ->
                  elements.forEachMember(
                      (slot, element) -> reservoir.start(slot, candidate, logDensity.apply(slot))),
              () ->
                  elements.forEachMember(
                      (slot, element) -> reservoir.offer(slot, candidate, logDensity.apply(slot))));
        });
    elements.forEachMember(
        (slot, element) -> elements.set(element, code.load(reservoir.chosen, slot)));
  }

  /** Each member's choice, with the greatest log density so far and the weights relative to it. */
  private static final class Reservoir {
    private final Builder code;
    private final Buffer chosen;
    private final Buffer peaks;
    private final Buffer weights;

    /** A member stays as it is if no value is possible. */
    Reservoir(ElementSet elements) {
      code = elements.code();
      chosen = elements.declare("chosen");
      peaks = elements.declare("peaks");
      weights = elements.declare("weights");
      elements.forEachMember((slot, element) -> code.store(chosen, slot, elements.get(element)));
    }

    void start(Value slot, Value candidate, Value logDensity) {
      take(slot, candidate, code.gt(logDensity, Double.NEGATIVE_INFINITY));
      code.store(peaks, slot, logDensity);
      code.store(weights, slot, Constant.real(1));
    }

    void offer(Value slot, Value candidate, Value logDensity) {
      Value peak = code.load(peaks, slot);
      Value gap = code.sub(logDensity, peak);
      Value rises = code.gt(gap, 0);
      // Two infinite log densities have no gap, and the second then counts for nothing.
      Value lesser =
          code.select(code.isNan(gap), Constant.real(0), code.exp(code.neg(code.abs(gap))));
      Value weight = code.select(rises, Constant.real(1), lesser);
      Value before = code.load(weights, slot);
      Value total = code.add(code.select(rises, code.mul(before, lesser), before), weight);
      take(slot, candidate, code.lt(code.mul(code.uniform(), total), weight));
      code.store(peaks, slot, code.max(peak, logDensity));
      code.store(weights, slot, total);
    }

    private void take(Value slot, Value candidate, Value condition) {
      code.store(chosen, slot, code.select(condition, candidate, code.load(chosen, slot)));
    }
  }

  @Override
  public void advance(Tile tile, long iteration) {
    step.run(tile, Purpose.CONDITIONAL, iteration);
  }
}
