package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Step;
import java.util.function.UnaryOperator;

/**
 * Draws each element of an integer parameter from its exact conditional, by trying every value.
 * Each replaces the choice so far with its share of the weight so far, so no table of weights is
 * kept.
 */
public final class Enumeration implements Update {
  private final Step step;

  public Enumeration(Chains chains, CompiledModel model, Parameter parameter) {
    Range range = parameter.integers().orElseThrow();
    Step.Writer writer = Step.writer(chains.ensemble(), "enumerate");
    Buffer position = writer.writes(chains.current().position());
    step =
        writer.compile(
            code -> Group.forEach(code, model, parameter, position, group -> draw(group, range)));
  }

  private static void draw(Group group, Range range) {
    Builder code = group.code();
    Reservoir reservoir = new Reservoir(group);
    code.loop(
        (int) (range.high() - range.low() + 1),
        offset -> {
          Value candidate = code.toReal(code.add(offset, (int) range.low()));
          group.forEachMember((slot, element) -> group.set(element, candidate));
          UnaryOperator<Value> logDensity = group.evaluate();
          code.branch(
              code.eq(offset, 0),
              () ->
                  group.forEachMember(
                      (slot, element) -> reservoir.start(slot, candidate, logDensity.apply(slot))),
              () ->
                  group.forEachMember(
                      (slot, element) -> reservoir.offer(slot, candidate, logDensity.apply(slot))));
        });
    group.forEachMember((slot, element) -> group.set(element, code.load(reservoir.chosen, slot)));
  }

  /** Each member's choice, with the greatest log density so far and the weights relative to it. */
  private static final class Reservoir {
    private final Builder code;
    private final Buffer chosen;
    private final Buffer peaks;
    private final Buffer weights;

    /** A member stays as it is if no value is possible. */
    Reservoir(Group group) {
      code = group.code();
      chosen = group.declare("chosen");
      peaks = group.declare("peaks");
      weights = group.declare("weights");
      group.forEachMember((slot, element) -> code.store(chosen, slot, group.get(element)));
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
