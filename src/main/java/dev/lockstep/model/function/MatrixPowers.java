package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/**
 * Powers and the exponential of a square matrix. Each product is kept, so none goes on the tape.
 */
public final class MatrixPowers {
  /** The Taylor series of a matrix of norm 1 is exact to rounding at this degree. */
  private static final int DEGREE = 18;

  private static final int MOST_SQUARINGS = 48;

  private MatrixPowers() {}

  /** The exponential, by scaling and squaring. Each chain squares as often as its norm requires. */
  public static Tensor exponential(Trace trace, String name, Tensor matrix) {
    Builder code = trace.code();
    MatrixChecks.square(trace, name, matrix);
    Tensor a = matrix.toReal().reusable();
    Value n = a.size(0);
    Value norm =
        Reductions.max(trace, Tensor.vector(code, n, i -> Norms.absolute(Matrices.held(a).row(i))));
    String problem = name + " is too large to exponentiate: its norm is {}";
    Value finite = code.isFinite(norm);
    trace.requireDomain(finite, problem, norm);
    trace.requireSolved(
        code.or(code.not(finite), code.le(norm, Math.scalb(1.0, MOST_SQUARINGS))), problem, norm);
    Buffer scale = code.declare("scale", Type.REAL, 1, Constant.real(1));
    Buffer halvings = code.declare("halvings", Type.INT, 1, Constant.integer(0));
    code.loopUntil(
        Constant.integer(MOST_SQUARINGS),
        step -> {
          Value old = code.load(scale, 0);
          Value large = code.gt(code.mul(norm, old), 1);
          code.store(scale, 0, code.select(large, code.mul(old, 0.5), old));
          code.addTo(halvings, 0, code.select(large, Constant.integer(1), 0));
          return code.not(large);
        });

    Workspace terms = history(code, name, DEGREE + MOST_SQUARINGS, a);
    Tensor identity = Matrices.identity(code, n, n);
    terms.setPart(List.of(Constant.integer(0)), identity);
    Value factor = code.load(scale, 0);
    code.loop(
        DEGREE,
        k -> {
          Value weight = code.div(factor, code.toReal(code.sub(DEGREE, k)));
          Tensor tail = product(a, terms.tensor().row(k));
          next(
              terms,
              k,
              Matrices.of(
                  code,
                  n,
                  n,
                  (i, j) -> code.add(identity.at(i, j), code.mul(weight, tail.at(i, j)))));
        });
    Value squarings = code.min(code.load(halvings, 0), Constant.integer(MOST_SQUARINGS));
    code.loop(
        squarings,
        step -> {
          Value k = code.add(step, DEGREE);
          Tensor x = terms.tensor().row(k);
          next(terms, k, product(x, x));
        });
    return terms.tensor().row(code.add(squarings, DEGREE)).copy();
  }

  /** A power that is not negative, by repeated squaring. */
  public static Tensor power(Trace trace, String name, Tensor matrix, Value exponent) {
    Builder code = trace.code();
    MatrixChecks.square(trace, name, matrix);
    Domain.COUNT.require(trace, "the exponent of " + name, List.of(), exponent);
    Tensor a = matrix.toReal().reusable();
    Domain.FINITE.require(trace, name, a);
    Value n = a.size(0);
    int bits = Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, Range.of(exponent).high()));
    Workspace squares = history(code, name, bits, a);
    Workspace results = history(code, name, bits, a);
    Value zero = Constant.integer(0);
    squares.setPart(List.of(zero), a);
    results.setPart(List.of(zero), Matrices.identity(code, n, n));
    Buffer rest = code.declare("rest", Type.INT, 1, null);
    Buffer used = code.declare("used", Type.INT, 1, null);
    code.store(rest, 0, exponent);
    code.loopUntil(
        Constant.integer(bits),
        k -> {
          Value remaining = code.load(rest, 0);
          Value half = code.div(remaining, Constant.integer(2));
          Value even = code.eq(code.mul(half, 2), remaining);
          Tensor base = squares.tensor().row(k);
          Tensor old = results.tensor().row(k);
          Tensor grown = product(old, base);
          next(
              results,
              k,
              Matrices.of(code, n, n, (i, j) -> code.select(even, old.at(i, j), grown.at(i, j))));
          next(squares, k, product(base, base));
          code.store(rest, 0, half);
          code.store(used, 0, code.add(k, 1));
          return code.le(half, 0);
        });
    return results.tensor().row(code.load(used, 0));
  }

  private static Workspace history(Builder code, String name, int steps, Tensor like) {
    return Workspace.stable(code, name, Shape.fixed(steps + 1).then(like.shape()));
  }

  private static void next(Workspace history, Value step, Tensor value) {
    history.setPart(List.of(value.code().add(step, 1)), value);
  }

  private static Tensor product(Tensor a, Tensor b) {
    Builder code = a.code();
    Value n = a.size(0);
    return Matrices.of(code, n, n, (i, j) -> code.sum(n, k -> code.mul(a.at(i, k), b.at(k, j))));
  }
}
