package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.function.BinaryOperator;

/** Functions that read every element of a tensor. All but the sum and extremes take reals. */
public final class Reductions {
  private Reductions() {}

  /** The sum, which has the type of the elements. */
  public static Value sum(Tensor x) {
    if (x.rank() == 0) {
      return x.at();
    }
    Builder code = x.code();
    Buffer total = code.declare("sum", x.type(), 1, new Constant(x.type(), 0));
    x.shape().forEach(code, index -> code.addTo(total, 0, x.at(index)));
    return code.load(total, 0);
  }

  /** The product, which has the type of the elements. */
  public static Value product(Tensor x) {
    return fold(x, new Constant(x.type(), 1), x.code()::mul);
  }

  /** The largest element, or NaN if there is one. Of no reals, it is negative infinity. */
  public static Value max(Trace trace, Tensor x) {
    return extreme(trace, "max", x, -1, x.code()::max);
  }

  /** The smallest element, or NaN if there is one. Of no reals, it is infinity. */
  public static Value min(Trace trace, Tensor x) {
    return extreme(trace, "min", x, 1, x.code()::min);
  }

  public static Value mean(Trace trace, Tensor x) {
    requireElements(trace, "mean", x);
    Builder code = x.code();
    return code.div(sum(x.toReal()), code.toReal(x.shape().count(code)));
  }

  /** The sample variance, which divides by one less than the count. Of one element, it is 0. */
  public static Value variance(Trace trace, Tensor x) {
    requireElements(trace, "variance", x);
    Builder code = x.code();
    Tensor values = x.toReal().reusable();
    Value mean = mean(trace, values);
    Value squares = sum(values.map(Type.REAL, value -> code.square(code.sub(value, mean))));
    Value freedom = code.max(code.add(x.shape().count(code), -1), Constant.integer(1));
    return code.div(squares, code.toReal(freedom));
  }

  public static Value sd(Trace trace, Tensor x) {
    return x.code().sqrt(variance(trace, x));
  }

  public static Value logSumExp(Tensor x) {
    Builder code = x.code();
    Tensor values = x.toReal().reusable();
    Value shift = shift(values);
    Value total = sumOfExps(values, shift);
    // When every term is impossible, so is the sum, and its slope must not be 0/0.
    Value impossible = Constant.real(Double.NEGATIVE_INFINITY);
    return code.select(code.eq(total, 0), impossible, code.add(shift, code.log(total)));
  }

  public static Tensor logSoftmax(Tensor x) {
    Builder code = x.code();
    Tensor values = x.toReal().reusable();
    Value shift = shift(values);
    Value logTotal = code.log(sumOfExps(values, shift));
    return values.map(Type.REAL, value -> code.sub(code.sub(value, shift), logTotal));
  }

  public static Tensor softmax(Tensor x) {
    Builder code = x.code();
    Tensor values = x.toReal().reusable();
    Value shift = shift(values);
    Tensor weights = values.map(Type.REAL, value -> code.exp(code.sub(value, shift))).reusable();
    Value scale = code.div(1, sum(weights));
    return weights.map(Type.REAL, weight -> code.mul(weight, scale));
  }

  /** The running totals of a vector, which have the type of its elements. */
  public static Tensor cumulativeSum(Tensor x) {
    Builder code = x.code();
    Buffer sums = code.declare("sums", x.type(), x.shape().capacity(code, "cumulative_sum"), null);
    Buffer total = code.declare("total", x.type(), 1, new Constant(x.type(), 0));
    code.loop(
        x.size(0),
        i -> {
          Value next = code.add(code.load(total, 0), x.at(i));
          code.store(total, 0, next);
          code.store(sums, i, next);
        });
    return Tensor.over(code, sums, x.shape());
  }

  private static Value sumOfExps(Tensor x, Value shift) {
    Builder code = x.code();
    return sum(x.map(Type.REAL, value -> code.exp(code.sub(value, shift))));
  }

  /** What to subtract so that no exponential overflows. It cancels, so it is given no slope. */
  public static Value shift(Tensor x) {
    Builder code = x.code();
    Value largest = fold(Matrices.held(x), Constant.real(Double.NEGATIVE_INFINITY), code::max);
    return code.select(code.isFinite(largest), largest, 0);
  }

  private static Value extreme(
      Trace trace, String name, Tensor x, int startSign, BinaryOperator<Value> pick) {
    Builder code = x.code();
    if (x.type() == Type.INT) {
      requireElements(trace, name, x);
      return fold(x, Constant.integer(startSign > 0 ? Integer.MAX_VALUE : Integer.MIN_VALUE), pick);
    }
    return fold(
        x,
        Constant.real(startSign * Double.POSITIVE_INFINITY),
        (best, next) -> code.select(code.isNan(next), next, pick.apply(best, next)));
  }

  private static Value fold(Tensor x, Constant start, BinaryOperator<Value> step) {
    Builder code = x.code();
    Buffer state = code.declare("fold", x.type(), 1, start);
    x.shape().forEach(code, i -> code.store(state, 0, step.apply(code.load(state, 0), x.at(i))));
    return code.load(state, 0);
  }

  private static void requireElements(Trace trace, String name, Tensor x) {
    Builder code = trace.code();
    code.require(
        code.gt(x.shape().count(code), 0),
        Fault.Effect.FATAL,
        name + " needs at least one element");
  }
}
