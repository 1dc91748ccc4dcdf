package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The chain rule for one operation. */
final class Derivatives {
  private Derivatives() {}

  /**
   * The derivative of the log density by some value.
   *
   * @param maybeUnused whether a zero may mean that the value was not used, as in an untaken arm;
   *     it must then stay zero even where a partial derivative is NaN or infinite
   */
  record Adjoint(Value value, boolean maybeUnused) {
    Adjoint plus(Builder code, Adjoint other) {
      return new Adjoint(code.add(value, other.value), maybeUnused && other.maybeUnused);
    }
  }

  /** What a result's adjoint adds to that of one operand, or null for nothing. */
  static @Nullable Adjoint pull(
      Builder code, Operation operation, List<Value> x, Value result, int position, Adjoint from) {
    Value d = from.value();
    if (operation instanceof SpecialFunction function) {
      Value partial = function.partial(code, x, result, position);
      return Constant.is(partial, 0) ? null : guarded(code, from, code.mul(d, partial));
    }
    if (!(operation instanceof Op op)) {
      return null;
    }
    return switch (op) {
      case ADD -> from;
      case SUB -> position == 0 ? from : new Adjoint(code.neg(d), from.maybeUnused());
      case NEG -> new Adjoint(code.neg(d), from.maybeUnused());
      case MUL -> product(code, x, position, from);
      case DIV -> {
        Value quotient = Constant.is(x.get(0), 1) ? code.mul(d, result) : code.div(d, x.get(1));
        yield guarded(code, from, position == 0 ? quotient : code.neg(code.mul(quotient, result)));
      }
      case ABS -> {
        Value rising = code.select(code.gt(x.get(0), 0), d, 0);
        yield new Adjoint(code.select(code.lt(x.get(0), 0), code.neg(d), rising), true);
      }
      case SQRT -> {
        // As in Stan, a root of zero has no slope, so a term that has underflowed spoils nothing.
        Value slope =
            code.select(code.eq(result, 0), Constant.real(0), code.div(code.mul(d, 0.5), result));
        yield guarded(code, from, slope);
      }
      case EXP -> guarded(code, from, code.mul(d, result));
      case EXPM1 -> guarded(code, from, code.mul(d, code.exp(x.get(0))));
      case LOG -> {
        // A density that takes the logarithm of a scale has mostly taken its reciprocal too.
        boolean shares = code.has(Op.DIV, Constant.real(1), x.get(0));
        yield guarded(
            code, from, shares ? code.mul(d, code.div(1, x.get(0))) : code.div(d, x.get(0)));
      }
      case LOG1P -> guarded(code, from, code.div(d, code.add(x.get(0), 1)));
      case SELECT -> {
        Value zero = Constant.real(0);
        yield new Adjoint(
            code.select(x.get(0), position == 1 ? d : zero, position == 1 ? zero : d), true);
      }
      case FLOOR, REMAINDER, LT, LE, EQ, NE, AND, OR, NOT, TO_REAL, TO_INT -> null;
    };
  }

  /**
   * What the slope of one operand adds to that of the result. The partial derivative is a factor of
   * its own, which all directions share. Where it is infinite, a slope of zero stays zero.
   */
  static Value push(
      Builder code, Operation operation, List<Value> x, Value result, int position, Value slope) {
    Adjoint partial =
        pull(code, operation, x, result, position, new Adjoint(Constant.real(1), false));
    if (partial == null) {
      return Constant.real(0);
    }
    // An infinite factor of a product would spoil the result as well.
    boolean safe = partial.value() instanceof Constant || operation == Op.MUL;
    return guarded(code, new Adjoint(slope, !safe), code.mul(slope, partial.value())).value();
  }

  private static @Nullable Adjoint product(
      Builder code, List<Value> x, int position, Adjoint from) {
    Value other = x.get(1 - position);
    if (other.equals(x.get(position))) {
      // Doubling the adjoint first lets the half of a Gaussian's -x^2 / 2 fold away.
      return position == 0 ? guarded(code, from, code.mul(code.mul(from.value(), 2), other)) : null;
    }
    Value product = code.mul(from.value(), other);
    return other instanceof Constant factor && Double.isFinite(factor.value())
        ? new Adjoint(product, from.maybeUnused())
        : guarded(code, from, product);
  }

  private static Adjoint guarded(Builder code, Adjoint from, Value product) {
    return from.maybeUnused()
        ? new Adjoint(code.select(code.eq(from.value(), 0), Constant.real(0), product), true)
        : new Adjoint(product, false);
  }
}
