package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A distribution of scalars that has tails and a generator. A subclass gives them for one element,
 * from arguments that are all reals, and this class checks and vectorises.
 */
abstract class Univariate extends Elementwise implements Cumulative, Generator {
  Univariate(String name, Argument... arguments) {
    super(name, arguments);
  }

  /** The log of a tail at {@code x}. It is used only where neither tail is empty. */
  abstract Value tail(Builder code, Tail tail, Value x, List<Value> parameters);

  /** One draw, as a real. */
  abstract Value variate(Builder code, List<Value> parameters);

  /** The lower end of the support. */
  Value lowest(Builder code, List<Value> parameters) {
    return Constant.real(arguments().get(0).domain().lowest());
  }

  /** The upper end of the support. */
  Value highest(Builder code, List<Value> parameters) {
    return Constant.real(arguments().get(0).domain().highest());
  }

  /** Emits the check of the point at which a tail is taken. */
  void checkPoint(Trace trace, List<Value> index, Value x) {
    if (!isDiscrete()) {
      arguments().get(0).domain().closure().require(trace, label(0), index, x);
    }
  }

  @Override
  public final Value logTail(Trace trace, Tail tail, List<Tensor> operands) {
    List<Tensor> reals = asReals(trace, 0, operands);
    return total(
        trace,
        reals,
        sum -> addUp(trace, reals, 1, (index, x) -> List.of(tailAt(trace, tail, index, x)), sum));
  }

  @Override
  public final Value logBetween(Trace trace, Value low, Value high, List<Tensor> parameters) {
    Builder code = trace.code();
    List<Tensor> given = asReals(trace, 1, parameters);
    List<Value> reals = given.stream().map(Tensor::at).toList();
    check(trace, given, List.of());
    checkParameters(trace, reals);
    Value from = code.toReal(low);
    Value to = code.toReal(high);
    Interval interval = interval(trace, from, to, reals);
    if (isDiscrete()) {
      return interval.logChance(code);
    }
    Value width = code.sub(to, from);
    Value middle = code.add(from, code.mul(width, 0.5));
    return interval.logChance(
        code, code.add(logMass(code, withVariate(middle, reals)), code.log(width)));
  }

  /** An interval by its two tails, on the side of the median where they keep their digits. */
  Interval interval(Trace trace, Value low, Value high, List<Value> parameters) {
    Builder code = trace.code();
    BiFunction<Tail, Value, Value> tail =
        (side, x) -> tailAt(trace, side, List.of(), withVariate(x, parameters));
    Value below = tail.apply(Tail.LOWER, low);
    Value isUpper = code.gt(below, -StrictMath.log(2));
    return new Interval(
        code.select(isUpper, tail.apply(Tail.UPPER, low), tail.apply(Tail.LOWER, high)),
        code.select(isUpper, tail.apply(Tail.UPPER, high), below));
  }

  @Override
  public final Tensor draw(Trace trace, List<Tensor> parameters) {
    return drawWith(trace, parameters, this::variate);
  }

  /** A tail of a distribution of finitely many integers, as the sum of its masses. */
  final Value summedTail(Builder code, Tail tail, Value x, List<Value> parameters) {
    Value first = tail.pick(lowest(code, parameters), code.add(x, 1));
    Value last = tail.pick(x, highest(code, parameters));
    Buffer total = code.declare("tail", Type.REAL, 1, Constant.real(Double.NEGATIVE_INFINITY));
    code.loop(
        code.apply(Op.TO_INT, code.add(code.sub(last, first), 1)),
        i -> {
          List<Value> arguments = withVariate(code.add(first, code.toReal(i)), parameters);
          code.store(
              total,
              0,
              code.apply(LogSpace.LOG_SUM_EXP, code.load(total, 0), logMass(code, arguments)));
        });
    return code.min(code.load(total, 0), Constant.real(0));
  }

  /** The unchecked log density of one element. */
  final Value logMass(Builder code, List<Value> arguments) {
    return terms(code, arguments).stream().reduce(Constant.real(0), code::add);
  }

  static List<Value> withVariate(Value x, List<Value> parameters) {
    return Stream.concat(Stream.of(x), parameters.stream()).toList();
  }

  private Value tailAt(Trace trace, Tail tail, List<Value> index, List<Value> values) {
    Builder code = trace.code();
    Value x = values.get(0);
    List<Value> parameters = values.subList(1, values.size());
    checkPoint(trace, index, x);
    Value lowest = lowest(code, parameters);
    Value before = isDiscrete() ? code.lt(x, lowest) : code.le(x, lowest);
    Value after = code.le(highest(code, parameters), x);
    Value inside = code.not(code.or(before, after));
    // NaN ends at once any loop that the tail runs in vain.
    Value within = tail(code, tail, code.select(inside, x, Double.NaN), parameters);
    Value empty = Constant.real(Double.NEGATIVE_INFINITY);
    Value log = code.select(inside, within, code.select(tail.pick(before, after), empty, 0));
    trace.requireDomain(
        code.eq(log, log), "the distribution function of " + name() + " did not converge at {}", x);
    return log;
  }
}
