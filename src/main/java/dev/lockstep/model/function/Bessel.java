package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The Bessel functions of a whole order. J comes from Miller's backward recurrence, and Y from
 * Neumann's series in J and the forward recurrence. Both are NaN past {@link #LARGEST}.
 */
final class Bessel {
  /** The limit on the order and on the argument, with which the recurrence grows. */
  private static final double LARGEST = 1e6;

  private static final Constant MOST_STEPS = Constant.integer(1 << 20);
  private static final double EULER = 0.5772156649015329;

  /** J of orders 0, 1, n and n + 1, and the sums in Neumann's series for Y of orders 0 and 1. */
  private record Sweep(Value zeroth, Value first, Value own, Value next, Value even, Value odd) {}

  private Bessel() {}

  static Value first(Builder code, Value order, Value x) {
    Value n = Tangent.held(code, code.abs(order));
    Value z = Tangent.held(code, x);
    Sweep j = sweep(code, n, z);
    Value slope =
        code.select(
            code.eq(z, 0),
            code.select(code.eq(n, 1), Constant.real(0.5), 0),
            slope(code, n, z, j.own(), j.next()));
    return signed(code, order, code.apply(Tangent.WITH_SLOPES, j.own(), x, slope));
  }

  static Value second(Builder code, Value order, Value x) {
    Value n = Tangent.held(code, code.abs(order));
    Value z = Tangent.held(code, x);
    Sweep j = sweep(code, n, z);
    Value log = code.add(code.log(code.mul(z, 0.5)), EULER);
    Value zeroth = code.sub(code.mul(log, j.zeroth()), code.mul(j.even(), 2));
    Value first =
        code.sub(
            code.mul(code.add(log, -1), j.first()), code.add(code.div(j.zeroth(), z), j.odd()));
    Buffer own = code.accumulator("own");
    Buffer next = code.accumulator("next");
    Buffer reached = code.accumulator("order");
    code.store(own, 0, code.mul(zeroth, 2 / Math.PI));
    code.store(next, 0, code.mul(first, 2 / Math.PI));
    code.branch(
        code.and(code.gt(n, 0), code.le(n, LARGEST)),
        () ->
            code.loopUntil(
                MOST_STEPS,
                counter -> {
                  Value k = code.add(code.load(reached, 0), 1);
                  Value middle = code.load(next, 0);
                  Value after =
                      code.sub(code.mul(code.div(code.mul(k, 2), z), middle), code.load(own, 0));
                  code.store(next, 0, code.select(code.isFinite(middle), after, middle));
                  code.store(own, 0, middle);
                  code.store(reached, 0, k);
                  return code.le(n, k);
                }),
        () -> {});
    Value value = code.load(own, 0);
    Value slope = slope(code, n, z, value, code.load(next, 0));
    return signed(
        code,
        order,
        code.apply(Tangent.WITH_SLOPES, code.select(code.gt(z, 0), value, Double.NaN), x, slope));
  }

  static Value isOdd(Builder code, Value whole) {
    Value half = code.mul(whole, 0.5);
    return code.lt(code.apply(Op.FLOOR, half), half);
  }

  /** Runs down the ratios of neighbouring orders, so that nothing overflows. */
  private static Sweep sweep(Builder code, Value n, Value x) {
    Value reach = code.max(code.abs(x), n);
    Value feasible = code.le(reach, LARGEST);
    Value start =
        code.apply(Op.FLOOR, code.add(code.add(reach, code.sqrt(code.mul(reach, 60))), 20));
    Buffer order = code.accumulator("order");
    Buffer ratio = code.accumulator("ratio");
    Buffer upToOwn = code.declare("own", Type.REAL, 1, Constant.real(1));
    Buffer afterOwn = code.accumulator("next");
    List<Buffer> sums = Stream.of("norm", "even", "odd").map(code::accumulator).toList();
    code.store(order, 0, code.select(feasible, start, 1));
    code.loopUntil(
        MOST_STEPS,
        counter -> {
          Value k = code.load(order, 0);
          Value r = code.div(x, code.sub(code.mul(k, 2), code.mul(x, code.load(ratio, 0))));
          List<Value> weights = weights(code, k);
          for (int i = 0; i < sums.size(); i++) {
            code.store(
                sums.get(i), 0, code.mul(r, code.add(weights.get(i), code.load(sums.get(i), 0))));
          }
          code.store(upToOwn, 0, code.mul(code.load(upToOwn, 0), code.select(code.le(k, n), r, 1)));
          code.store(
              afterOwn, 0, code.select(code.eq(k, code.add(n, 1)), r, code.load(afterOwn, 0)));
          code.store(ratio, 0, r);
          code.store(order, 0, code.add(k, -1));
          return code.le(k, 1);
        });
    Value zeroth =
        Limit.mark(
            code,
            code.select(feasible, code.div(1, code.add(code.load(sums.get(0), 0), 1)), Double.NaN),
            code.and(code.not(feasible), code.isFinite(reach)));
    UnaryOperator<Value> scaled = relative -> code.mul(zeroth, relative);
    Value own = scaled.apply(code.load(upToOwn, 0));
    return new Sweep(
        zeroth,
        scaled.apply(code.load(ratio, 0)),
        own,
        code.mul(own, code.load(afterOwn, 0)),
        scaled.apply(code.load(sums.get(1), 0)),
        scaled.apply(code.load(sums.get(2), 0)));
  }

  /** The weights of J of order k in the sum that is 1, and in Neumann's two. */
  private static List<Value> weights(Builder code, Value k) {
    Value half = code.apply(Op.FLOOR, code.mul(k, 0.5));
    Value term = code.div(code.select(isOdd(code, half), Constant.real(-1), 1), half);
    Value even = code.not(isOdd(code, k));
    Value ofOdd = code.mul(term, code.div(k, code.add(half, 1)));
    return List.of(
        code.select(even, Constant.real(2), 0),
        code.select(even, term, 0),
        code.select(code.and(isOdd(code, k), code.gt(k, 1)), ofOdd, 0));
  }

  private static Value slope(Builder code, Value n, Value x, Value own, Value next) {
    return code.sub(code.mul(code.div(n, x), own), next);
  }

  private static Value signed(Builder code, Value order, Value value) {
    return code.select(code.and(code.lt(order, 0), isOdd(code, order)), code.neg(value), value);
  }
}
