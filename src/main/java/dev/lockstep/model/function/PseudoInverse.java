package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.function.UnaryOperator;

/**
 * The Moore-Penrose inverse of a matrix of any rank, by a complete orthogonal decomposition. The
 * slopes are those of Golub and Pereyra (1973), which hold while the rank stays the same.
 */
public final class PseudoInverse {
  /**
   * Times the longer side and the Frobenius norm, this bounds the pivot that rounding leaves in
   * place of a zero.
   */
  private static final double NOISE = 2 * Math.ulp(1.0);

  private final Trace trace;
  private final Builder code;

  private PseudoInverse(Trace trace) {
    this.trace = trace;
    this.code = trace.code();
  }

  /** Inverts a matrix that messages call {@code name}. */
  public static Tensor of(Trace trace, String name, Tensor matrix) {
    int[] sizes = matrix.shape().sizes(trace.code(), name);
    if (sizes[0] == 0 || sizes[1] == 0) {
      return matrix.toReal().transpose();
    }
    if (sizes[0] < sizes[1]) {
      return of(trace, name, matrix.transpose()).transpose();
    }
    Tensor given = matrix.toReal().reusable();
    Domain.FINITE.require(trace, name, given);
    return new PseudoInverse(trace).ofTall(given);
  }

  private Tensor ofTall(Tensor given) {
    Tensor a = Matrices.held(given).reusable();
    // At unit scale no square overflows or underflows.
    Value largest = Reductions.max(trace, a.map(Type.REAL, code::abs));
    Value unit = code.select(code.gt(largest, 0), largest, 1);
    UnaryOperator<Tensor> scaled = x -> x.map(Type.REAL, entry -> code.div(entry, unit)).reusable();
    Tensor ofUnit = value(scaled.apply(a));
    Tensor p = scaled.apply(ofUnit);

    // Zeros that carry the matrix's slope. No product below is larger than the matrix.
    Tensor change = minus(given, a).reusable();
    Tensor within = times(times(p, change), p);
    Tensor offRange = minus(change.transpose(), times(times(change.transpose(), a), p));
    Tensor turned = times(change.transpose(), p.transpose());
    Tensor offRows = minus(turned, times(times(p, a), turned));
    Tensor ofRange = scaled.apply(scaled.apply(times(times(ofUnit, ofUnit.transpose()), offRange)));
    Tensor ofRows = times(offRows, p);
    return Matrices.of(
        code,
        p.size(0),
        p.size(1),
        (i, j) ->
            code.add(
                code.sub(p.at(i, j), within.at(i, j)),
                code.add(ofRange.at(i, j), ofRows.at(i, j))));
  }

  /**
   * With {@code A S = Q R} for a permutation S, and {@code R' = Z T}, it is {@code S Z T'^-1 Q'}.
   */
  private Tensor value(Tensor a) {
    Value n = a.size(1);
    Workspace order = Workspace.scratch("a permutation", Matrices.identity(code, n, n));
    Qr first = new Qr(a, order);
    Tensor r = first.triangular(true);
    Value noise = code.mul(code.sqrt(Norms.squared(a)), code.mul(code.toReal(a.size(0)), NOISE));
    UnaryOperator<Value> counts = k -> code.lt(noise, r.at(k, k));
    UnaryOperator<Tensor> kept =
        x -> Matrices.of(code, n, x.size(1), (k, j) -> code.select(counts.apply(k), x.at(k, j), 0));

    Qr second = new Qr(kept.apply(r).transpose());
    Tensor t = second.triangular(true);
    Tensor lower =
        Matrices.of(
            code,
            n,
            n,
            (i, j) -> code.select(counts.apply(i), t.at(j, i), code.toReal(code.eq(i, j))));
    Tensor solved = Solvers.lower(lower, kept.apply(first.orthogonal(true).transpose()));
    return times(times(order.tensor(), second.orthogonal(true)), solved);
  }

  private Tensor times(Tensor a, Tensor b) {
    return LinearAlgebra.matrixTimesMatrix(trace, a, b);
  }

  private Tensor minus(Tensor a, Tensor b) {
    return Matrices.of(code, a.size(0), a.size(1), (i, j) -> code.sub(a.at(i, j), b.at(i, j)));
  }
}
