package dev.lockstep.model.solver;

import dev.lockstep.compiler.autodiff.SlopeError;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Tangent;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * Integrates a function of one real by double exponential quadrature: tanh-sinh between finite
 * limits, and exp-sinh up to an infinite one. An interval across zero is split there. The slopes of
 * the integrand are integrated along with it, and Leibniz's rule gives those by the limits.
 *
 * @param name what messages call the integrator
 * @param mostLevels how often the distance between the nodes may be halved, starting from 1
 */
public record Integrator(
    String name, Value relativeTolerance, Value absoluteTolerance, Value mostLevels) {
  /** Coarser rules agree by chance too often. */
  private static final int FIRST_LEVEL = 3;

  /** Before this level, neither a sum of zeros nor a tail that is cut off is believed. */
  private static final int THOROUGH_LEVEL = 9;

  /** A term that is this small beside the sum changes nothing. */
  private static final double NEGLIGIBLE = 0x1p-60;

  /** Errors below this come from terms that have lost their digits to underflow. */
  private static final double UNDERFLOW = 1e-305;

  /** The nodes end this close to a limit, where their weights still have all their digits. */
  private static final double NEAREST = 1e-290;

  /**
   * The integral, which is NaN for a chain in which it does not converge.
   *
   * @param integrand takes a point, and its exact distance to the nearer limit, as limit less point
   */
  public Value integrate(Trace trace, BinaryOperator<Value> integrand, Value from, Value to) {
    Builder code = trace.code();
    Domain.POSITIVE.require(trace, name + "'s relative tolerance", List.of(), relativeTolerance);
    Domain.NON_NEGATIVE.require(
        trace, name + "'s absolute tolerance", List.of(), absoluteTolerance);
    Domain.COUNT.require(trace, name + "'s limit on refinements", List.of(), mostLevels);
    Value ordered = code.or(code.lt(from, to), code.and(code.eq(from, to), code.isFinite(to)));
    trace.requireDomain(ordered, name + " cannot integrate from {} to {}", from, to);
    Callback function =
        new Callback(
            code,
            List.of(Shape.SCALAR, Shape.SCALAR),
            Shape.SCALAR,
            at -> trace.scalar(integrand.apply(at.get(0).at(), at.get(1).at())));
    int count = function.variables();
    Buffer total = code.accumulator("integral");
    Buffer slopes = code.declare("slopes", Type.REAL, count, Constant.real(0));
    Buffer variables = code.declare("variables", Type.REAL, count, Constant.real(0));
    Value splits = code.and(code.lt(from, 0), code.gt(to, 0));
    Value middle = code.select(splits, Constant.real(0), to);
    Buffer valid = code.declare("valid", Type.INT, 1, Constant.integer(0));
    code.branch(
        code.lt(from, to),
        () -> {
          Node centre = new Interval(code, from, middle).node(Constant.real(0), Constant.TRUE);
          Value value = function.checked(centre.arguments()).at();
          trace.requireDomain(
              code.isFinite(value), name + "'s integrand is {} at {}", value, centre.point());
          code.store(valid, 0, code.select(code.isFinite(value), Constant.integer(1), 0));
          function.storeVariables(variables);
        },
        () -> {});
    Buffer error = code.accumulator("error");
    Buffer failures = code.accumulator("failures");
    code.loop(
        code.select(splits, Constant.integer(2), 1),
        part -> {
          Value first = code.eq(part, 0);
          Value low = code.select(first, from, middle);
          Value high = code.select(first, middle, to);
          code.branch(
              code.eq(code.load(valid, 0), 1),
              () ->
                  new Sums(code, function, new Interval(code, low, high))
                      .addTo(total, slopes, error, failures),
              () -> {});
        });
    Value converged = code.eq(code.load(failures, 0), 0);
    trace.requireSolved(
        converged,
        name
            + " did not converge: its error is about {}; the integral may be infinite, or the"
            + " integrand not smooth or not finite; split the interval, or loosen the tolerance",
        code.load(error, 0));
    Value result = Tangent.held(code, code.select(converged, code.load(total, 0), Double.NaN));
    Value inside =
        Callback.withSlopes(
            code, Constant.integer(count), k -> code.load(variables, k), k -> code.load(slopes, k));
    Value ends = code.sub(byLimit(trace, function, to), byLimit(trace, function, from));
    return code.add(result, code.add(inside, ends));
  }

  /** Zero, with the integrand at a limit as its slope by that limit. */
  private static Value byLimit(Trace trace, Callback function, Value limit) {
    Builder code = trace.code();
    Constant zero = Constant.real(0);
    if (!Callback.mayHaveSlope(trace.scalar(limit))) {
      return zero;
    }
    Value height = function.trial(trace.scalar(limit), trace.scalar(zero)).at();
    return code.apply(
        Tangent.WITH_SLOPES, zero, limit, code.select(code.isFinite(limit), height, 0));
  }

  /**
   * A node of the rule.
   *
   * @param distance how far it is from its finite limit
   * @param nearness falls from about 1 to 0 as the node nears its limit, finite or not
   */
  private record Node(
      Builder code, Value point, Value complement, Value weight, Value distance, Value nearness) {
    Tensor[] arguments() {
      return new Tensor[] {Tensor.scalar(code, point), Tensor.scalar(code, complement)};
    }
  }

  /** An interval with at most one infinite limit. */
  private record Interval(Builder code, Value low, Value high) {
    /** The node that lies {@code t} from the middle, in the variable of the trapezoidal rule. */
    Node node(Value t, Value upward) {
      Value finite = code.and(code.isFinite(low), code.isFinite(high));
      Value rate = code.select(finite, Constant.real(Math.PI / 2), Math.PI / 4);
      Value rising = code.exp(t);
      Value falling = code.div(1, rising);
      Value nearness = code.exp(code.mul(rate, code.sub(falling, rising)));
      Value speed = code.mul(rate, code.add(falling, rising));
      Value far = code.div(1, code.add(nearness, 1));
      Value distance =
          code.select(
              finite,
              code.mul(code.sub(high, low), code.mul(nearness, far)),
              code.select(upward, code.div(1, nearness), nearness));
      Value fromHigh = code.or(code.and(finite, upward), code.not(code.isFinite(low)));
      return new Node(
          code,
          code.select(fromHigh, code.sub(high, distance), code.add(low, distance)),
          code.select(finite, code.select(upward, distance, code.neg(distance)), Double.NaN),
          code.mul(code.mul(distance, speed), code.select(finite, far, 1)),
          distance,
          nearness);
    }
  }

  /** The trapezoidal sums of one function, and of its absolute value, or those of several. */
  private record Rule(Builder code, Buffer sums, Buffer magnitudes, Buffer coarser) {
    static Rule of(Builder code, int count) {
      Constant zero = Constant.real(0);
      return new Rule(
          code,
          code.declare("sums", Type.REAL, count, zero),
          code.declare("magnitudes", Type.REAL, count, zero),
          code.declare("coarser", Type.REAL, count, zero));
    }

    /** Halves the weights of the nodes so far. */
    void refine(Value k) {
      Value sum = code.load(sums, k);
      code.store(coarser, k, sum);
      code.store(sums, k, code.mul(sum, 0.5));
      code.store(magnitudes, k, code.mul(magnitude(k), 0.5));
    }

    void add(Value k, Value term) {
      code.addTo(sums, k, term);
      code.addTo(magnitudes, k, code.abs(term));
    }

    Value magnitude(Value k) {
      return code.load(magnitudes, k);
    }

    Value change(Value k) {
      return code.abs(code.sub(code.load(sums, k), code.load(coarser, k)));
    }
  }

  /** The integration of one interval. */
  private final class Sums {
    private static final Constant ONLY = Constant.integer(0);

    private final Builder code;
    private final Callback function;
    private final Interval interval;
    private final Rule values;
    private final Rule slopes;

    /** What the ends of the nodes may leave out, at the last level. */
    private final Buffer tails;

    Sums(Builder code, Callback function, Interval interval) {
      this.code = code;
      this.function = function;
      this.interval = interval;
      values = Rule.of(code, 1);
      slopes = Rule.of(code, function.variables());
      tails = code.accumulator("tails");
    }

    void addTo(Buffer total, Buffer totalSlopes, Buffer errors, Buffer failures) {
      Buffer level = code.declare("level", Type.REAL, 1, Constant.real(FIRST_LEVEL));
      Buffer spacing =
          code.declare("spacing", Type.REAL, 1, Constant.real(1.0 / (1 << FIRST_LEVEL)));
      code.loopUntil(
          Constant.integer(Loop.UNTIL_SOLVED),
          unused -> {
            Value now = code.load(level, 0);
            Value step = code.load(spacing, 0);
            code.store(level, 0, code.add(now, 1));
            code.store(spacing, 0, code.mul(step, 0.5));
            refine(step, code.eq(now, FIRST_LEVEL));
            Value thorough = code.ge(now, THOROUGH_LEVEL);
            Value settled =
                code.and(
                    code.and(code.le(error(), allowed(values.magnitude(ONLY))), slopesAreSettled()),
                    code.or(
                        thorough,
                        code.gt(code.mul(relativeTolerance, values.magnitude(ONLY)), UNDERFLOW)));
            Value tail = code.load(tails, 0);
            Value hopeless =
                code.or(
                    code.not(code.isFinite(tail)),
                    code.and(thorough, code.lt(allowed(values.magnitude(ONLY)), tail)));
            return code.and(
                code.gt(now, FIRST_LEVEL),
                code.or(code.or(settled, hopeless), code.not(code.lt(now, mostLevels))));
          });
      code.addTo(total, 0, code.load(values.sums(), 0));
      code.loop(function.variables(), k -> code.addTo(totalSlopes, k, code.load(slopes.sums(), k)));
      code.addTo(errors, 0, error());
      code.addTo(
          failures, 0, code.toReal(code.not(code.le(error(), allowed(values.magnitude(ONLY))))));
    }

    private Value error() {
      return code.max(values.change(ONLY), code.load(tails, 0));
    }

    private Value allowed(Value magnitude) {
      Value floor = code.max(absoluteTolerance, Constant.real(UNDERFLOW));
      return code.max(floor, code.mul(relativeTolerance, magnitude));
    }

    /** The integral's own size is allowed for, as a slope that cancels to zero is all rounding. */
    private Value slopesAreSettled() {
      if (function.variables() == 0) {
        return Constant.TRUE;
      }
      Value unsettled =
          code.sum(
              function.variables(),
              k -> {
                Value scale = code.add(slopes.magnitude(k), values.magnitude(ONLY));
                return code.toReal(code.lt(allowed(scale), slopes.change(k)));
              });
      return code.eq(code.apply(SlopeError.MARK, unsettled), 0);
    }

    /** Adds the nodes that a spacing has and twice that spacing lacks, or at first all of them. */
    private void refine(Value spacing, Value first) {
      values.refine(ONLY);
      code.loop(function.variables(), slopes::refine);
      code.store(tails, 0, Constant.real(0));
      code.loop(
          2,
          side -> {
            Buffer next = code.accumulator("node");
            Buffer tail =
                code.declare("tail", Type.REAL, 1, Constant.real(Double.POSITIVE_INFINITY));
            code.store(next, 0, code.select(first, Constant.real(0), spacing));
            code.loopUntil(
                Constant.integer(Loop.UNTIL_SOLVED),
                unused -> {
                  Value t = code.load(next, 0);
                  code.store(
                      next, 0, code.add(t, code.select(first, spacing, code.mul(spacing, 2))));
                  // Both sides take the middle.
                  Value width = code.select(code.eq(t, 0), code.mul(spacing, 0.5), spacing);
                  return add(interval.node(t, code.eq(side, 1)), width, tail);
                });
            code.addTo(tails, 0, code.load(tail, 0));
          });
    }

    /**
     * Adds a node, and says whether it is the last on its side. An integrand often overflows far
     * out, where it no longer matters. So the first value that is not finite only ends the side,
     * and the tail before it then has to be within the tolerance.
     */
    private Value add(Node node, Value width, Buffer tail) {
      Value value = function.trial(node.arguments()).at();
      Value weight = code.mul(node.weight(), width);
      Value term = code.mul(value, weight);
      Value sound = code.isFinite(term);
      values.add(ONLY, code.select(sound, term, 0));
      Value beyond = code.mul(code.abs(value), node.distance());
      code.store(tail, 0, code.select(sound, beyond, code.load(tail, 0)));
      Value negligible = code.le(beyond, code.mul(values.magnitude(ONLY), NEGLIGIBLE));
      code.loop(
          function.variables(),
          k -> {
            Value slope = code.mul(function.slope(k, null, node.arguments()).at(), weight);
            Value counts = code.and(sound, code.or(code.isFinite(slope), code.not(negligible)));
            slopes.add(k, code.select(counts, slope, 0));
          });
      Value spent =
          code.and(
              code.and(negligible, code.gt(values.magnitude(ONLY), 0)),
              code.lt(node.nearness(), NEGLIGIBLE));
      return code.or(code.or(spent, code.not(sound)), code.lt(node.nearness(), NEAREST));
    }
  }
}
