package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Request;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Scales;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import java.util.function.UnaryOperator;

/**
 * Slice sampling of each coordinate of one parameter, by stepping out and shrinking (Neal 2003).
 * Every search takes its next step on each pass over the terms, whichever stage it is in.
 */
public final class SliceSampling extends ScaledUpdate {
  /** The longest interval, in widths. */
  private static final int MOST_WIDTHS = 16;

  /** By then the interval has shrunk to the point that it started from. */
  private static final int MOST_PASSES = 200;

  /** The slice of a normal density is about three times as wide as the average move within it. */
  private static final double WIDTH_PER_JUMP = 3;

  public static final Algorithm ALGORITHM =
      SweepAlgorithm.byCoordinate(
          "slice",
          SliceSampling::new,
          request -> {
            if (request.targetAcceptance().isPresent()) {
              throw new InputException(
                  "slice sampling never rejects, so it takes no target acceptance");
            }
          });

  private final Step step;

  private SliceSampling(Chains chains, Request request, Parameter parameter) {
    super(chains.groups(), request, parameter.coordinates());
    CompiledModel model = chains.groups().code();

    Step.Writer writer = chains.groups().writer("slice_sample");
    Buffer position = writer.writes(chains.current().position());
    Scales scales = bindScales(writer);
    step =
        writer.compile(
            code ->
                ElementSet.forEach(
                    code,
                    model,
                    parameter,
                    position,
                    elements -> new Search(elements).emit(scales)));
  }

  @Override
  public void advance(Tile tile, long iteration) {
    step.run(tile, Purpose.CONDITIONAL, iteration);
  }

  /** One end of each member's interval, and how many more widths it may step out. */
  private record End(Buffer place, Buffer steps, double direction) {
    End(ElementSet elements, double direction) {
      this(elements.declare("end"), elements.declare("steps"), direction);
    }

    Value isOpen(Builder code, Value slot) {
      return code.gt(code.load(steps, slot), 0);
    }
  }

  private static final class Search {
    private final ElementSet elements;
    private final Builder code;
    private final Buffer origins;
    private final Buffer levels;
    private final Buffer widths;
    private final Buffer found;
    private final End left;
    private final End right;

    Search(ElementSet elements) {
      this.elements = elements;
      code = elements.code();
      origins = elements.declare("origins");
      levels = elements.declare("levels");
      widths = elements.declare("widths");
      found = elements.declare("found");
      left = new End(elements, -1);
      right = new End(elements, 1);
    }

    void emit(Scales scales) {
      UnaryOperator<Value> here = elements.evaluate();
      elements.forEachMember(
          (slot, element) -> open(slot, element, here.apply(slot), scales.get(code, element)));
      code.loopUntil(
          Constant.integer(MOST_PASSES),
          pass -> {
            elements.forEachMember((slot, element) -> elements.set(element, trial(slot, element)));
            UnaryOperator<Value> there = elements.evaluate();
            Buffer searching = code.accumulator("searching");
            elements.forEachMember(
                (slot, element) -> {
                  learn(
                      slot,
                      elements.get(element),
                      code.le(code.load(levels, slot), there.apply(slot)));
                  code.addTo(searching, 0, code.toReal(code.not(isFound(slot))));
                });
            return code.eq(code.load(searching, 0), 0);
          });
      elements.forEachMember((slot, element) -> close(slot, element, scales));
    }

    private void open(Value slot, Value element, Value logDensity, Value width) {
      Value origin = elements.get(element);
      Value start = code.sub(origin, code.mul(width, code.uniform()));
      Value leftward = code.apply(Op.FLOOR, code.mul(code.uniform(), MOST_WIDTHS));
      code.store(origins, slot, origin);
      code.store(levels, slot, code.add(logDensity, code.log(code.uniform())));
      code.store(widths, slot, width);
      code.store(left.place, slot, start);
      code.store(right.place, slot, code.add(start, width));
      code.store(left.steps, slot, leftward);
      code.store(right.steps, slot, code.sub(MOST_WIDTHS - 1, leftward));
    }

    private Value trial(Value slot, Value element) {
      Value low = code.load(left.place, slot);
      Value high = code.load(right.place, slot);
      Value between = code.add(low, code.mul(code.sub(high, low), code.uniform()));
      Value next =
          code.select(
              left.isOpen(code, slot), low, code.select(right.isOpen(code, slot), high, between));
      return code.select(isFound(slot), elements.get(element), next);
    }

    private void learn(Value slot, Value trial, Value inside) {
      Value goesLeft = left.isOpen(code, slot);
      Value goesRight = code.and(code.not(goesLeft), right.isOpen(code, slot));
      Value shrinks = code.not(code.or(goesLeft, goesRight));
      Value misses = code.and(shrinks, code.not(inside));
      Value below = code.lt(trial, code.load(origins, slot));
      move(left, slot, trial, inside, goesLeft, code.and(misses, below));
      move(right, slot, trial, inside, goesRight, code.and(misses, code.not(below)));
      code.store(found, slot, code.toReal(code.or(isFound(slot), code.and(shrinks, inside))));
    }

    private void move(End end, Value slot, Value trial, Value inside, Value tried, Value shrinks) {
      Value place = code.load(end.place, slot);
      Value steps = code.load(end.steps, slot);
      Value further = code.add(place, code.mul(code.load(widths, slot), end.direction));
      code.store(
          end.place,
          slot,
          code.select(code.and(tried, inside), further, code.select(shrinks, trial, place)));
      code.store(
          end.steps, slot, code.select(tried, code.select(inside, code.add(steps, -1), 0), steps));
    }

    private void close(Value slot, Value element, Scales scales) {
      Value origin = code.load(origins, slot);
      Value result = code.select(isFound(slot), elements.get(element), origin);
      elements.set(element, result);
      Value wanted = code.mul(code.abs(code.sub(result, origin)), WIDTH_PER_JUMP);
      Value excess = code.add(code.div(wanted, code.load(widths, slot)), -1);
      scales.grow(code, element, code.log1p(code.mul(code.mul(scales.gain(code), 0.5), excess)));
    }

    private Value isFound(Value slot) {
      return code.eq(code.load(found, slot), 1);
    }
  }
}
