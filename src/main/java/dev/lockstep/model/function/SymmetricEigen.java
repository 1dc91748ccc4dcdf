package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/**
 * The eigenvalues of a symmetric matrix in increasing order, with their vectors, by cyclic Jacobi
 * sweeps. The sweeps have no slope: they stop once the values settle, which can be before the
 * derivatives do. First-order perturbation theory supplies exact slopes instead.
 */
public final class SymmetricEigen {
  /** Convergence is quadratic, and about ten sweeps do. */
  private static final int MOST_SWEEPS = 64;

  private static final double EPSILON = Math.ulp(1.0);

  private final Builder code;
  private final Value size;
  private final Tensor heldValues;

  /** One eigenvector in each row. */
  private final Tensor heldVectors;

  /** Zeros that carry the matrix's slope. */
  private final Tensor change;

  /** Decomposes a matrix that messages call {@code name}. */
  public SymmetricEigen(Trace trace, String name, Tensor matrix) {
    code = trace.code();
    size = matrix.size(0);
    Tensor given = matrix.toReal().reusable();
    Domain.FINITE.require(trace, name, given);
    MatrixChecks.symmetric(trace, name, given);
    Tensor held = Matrices.held(given);
    change = Matrices.of(code, size, size, (i, j) -> code.sub(given.at(i, j), held.at(i, j)));

    Workspace a = Workspace.scratch(name, Matrices.mirrored(held));
    Workspace vectors = Workspace.scratch(name, Matrices.identity(code, size, size));
    Buffer settled = code.declare("settled", Type.INT, 1, Constant.integer(0));
    code.loopUntil(
        Constant.integer(MOST_SWEEPS),
        sweep -> {
          code.store(settled, 0, Constant.integer(1));
          code.loop(size, q -> code.loop(q, p -> rotate(a, vectors, p, q, settled)));
          return code.eq(code.load(settled, 0), 1);
        });
    trace.requireSolved(
        code.eq(code.load(settled, 0), 1), "the eigenvalues of " + name + " did not converge");

    Tensor diagonal = Diagonals.of(a.tensor());
    Tensor order = Sorting.order(diagonal, false);
    heldValues = Tensor.vector(code, size, k -> diagonal.at(order.at(k))).reusable();
    heldVectors =
        Matrices.byBlocks(
            code,
            Shape.of(size),
            Shape.of(size),
            k -> oriented(vectors.tensor().row(order.at(k.get(0)))));
  }

  public Tensor values() {
    Tensor moved = products(heldVectors, change.reusable());
    Tensor shifts = Norms.rowProducts(moved, heldVectors);
    return Tensor.vector(code, size, k -> code.add(heldValues.at(k), shifts.at(k))).reusable();
  }

  /** One eigenvector in each column. It has no slope toward another of the same eigenvalue. */
  public Tensor vectors() {
    Tensor coupling = products(products(heldVectors, change.reusable()), heldVectors);
    Value noise = code.mul(Norms.absolute(heldValues), 4 * EPSILON);
    Workspace mixing = Workspace.stable(code, "mixing", Shape.of(size, size));
    // One quotient serves both vectors, so their slopes cancel before a small gap magnifies them.
    code.loop(
        size,
        k ->
            code.loop(
                k,
                other -> {
                  Value gap = code.sub(heldValues.at(k), heldValues.at(other));
                  Value turn =
                      code.select(code.lt(noise, gap), code.div(coupling.at(k, other), gap), 0);
                  mixing.set(k, other, turn);
                  mixing.set(other, k, code.neg(turn));
                }));
    Tensor turns = products(mixing.tensor(), heldVectors.transpose());
    return Matrices.of(code, size, size, (i, k) -> code.add(heldVectors.at(k, i), turns.at(k, i)));
  }

  /** The inner product of each row of one matrix with each row of the other. */
  private Tensor products(Tensor a, Tensor b) {
    return Matrices.of(
            code, size, size, (i, j) -> code.sum(size, k -> code.mul(a.at(i, k), b.at(j, k))))
        .reusable();
  }

  /** Zeroes the entry (p, q), and clears {@code settled} unless it was negligible already. */
  private void rotate(Workspace a, Workspace vectors, Value p, Value q, Buffer settled) {
    Value first = a.get(p, p);
    Value second = a.get(q, q);
    Value off = a.get(p, q);
    Value scale = code.mul(code.sqrt(code.abs(first)), code.sqrt(code.abs(second)));
    // Written so that NaN counts as negligible: a rejected chain must not keep the others waiting.
    Value matters = code.lt(code.mul(scale, EPSILON), code.abs(off));
    code.store(settled, 0, code.select(matters, Constant.integer(0), code.load(settled, 0)));

    Value theta = code.div(code.sub(second, first), code.mul(off, 2));
    Value steep =
        code.div(1, code.add(code.abs(theta), code.sqrt(code.add(code.square(theta), 1))));
    Value tangent = code.select(matters, code.select(code.lt(theta, 0), code.neg(steep), steep), 0);
    Value cosine = code.div(1, code.sqrt(code.add(code.square(tangent), 1)));
    Value sine = code.mul(tangent, cosine);
    code.loop(
        size,
        k -> {
          for (Workspace rows : List.of(a, vectors)) {
            Value x = rows.get(p, k);
            Value y = rows.get(q, k);
            rows.set(p, k, code.sub(code.mul(cosine, x), code.mul(sine, y)));
            rows.set(q, k, code.add(code.mul(sine, x), code.mul(cosine, y)));
          }
        });
    code.loop(
        size,
        k -> {
          a.set(k, p, a.get(p, k));
          a.set(k, q, a.get(q, k));
        });
    a.set(p, p, code.sub(first, code.mul(tangent, off)));
    a.set(q, q, code.add(second, code.mul(tangent, off)));
    a.set(p, q, Constant.real(0));
    a.set(q, p, Constant.real(0));
  }

  /**
   * Picks a vector's sign. The weights are irregular, so that a symmetry of the matrix does not
   * leave the choice to rounding.
   */
  private Tensor oriented(Tensor vector) {
    Value lean = code.sum(size, i -> code.div(vector.at(i), code.add(code.toReal(i), Math.PI)));
    return vector.map(Type.REAL, x -> code.select(code.lt(lean, 0), code.neg(x), x));
  }
}
