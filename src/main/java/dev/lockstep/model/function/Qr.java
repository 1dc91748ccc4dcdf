package dev.lockstep.model.function;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The QR factorisation by Householder reflections, signed so that R's diagonal is not negative. */
public final class Qr {
  private final Builder code;
  private final Value rows;
  private final Value steps;
  private final Workspace triangle;

  /** Row k is the vector v of the reflection {@code I - weight * v v'}. */
  private final Workspace mirrors;

  private final Workspace weights;

  /** Factors a matrix of any shape. */
  public Qr(Tensor matrix) {
    this(matrix, null);
  }

  /**
   * The same, with column pivoting if {@code order} is given: its columns are swapped as the
   * matrix's are, and R's diagonal decreases.
   */
  Qr(Tensor matrix, @Nullable Workspace order) {
    code = matrix.code();
    rows = matrix.size(0);
    steps = code.min(rows, matrix.size(1));
    triangle = Workspace.scratch("a QR factorisation", matrix);
    mirrors = Workspace.stable(code, "mirrors", Shape.of(steps, rows));
    weights = Workspace.stable(code, "weights", Shape.of(steps));
    code.loop(
        steps,
        k -> {
          if (order != null) {
            Value pivot = longestColumn(k);
            List.of(triangle, order).forEach(target -> swapColumns(target, k, pivot));
          }
          findMirror(k);
          reflect(triangle, k);
        });
  }

  /** The orthogonal factor: square, or if thin with no more columns than the matrix. */
  public Tensor orthogonal(boolean thin) {
    Value columns = thin ? steps : rows;
    Workspace q = Workspace.scratch("a QR factorisation", Matrices.identity(code, rows, columns));
    code.loop(steps, k -> q.set(k, k, sign(k)));
    Matrices.downward(code, steps, k -> reflect(q, k));
    return q.tensor();
  }

  /** The triangular factor: the matrix's shape, or if thin with no more rows than columns. */
  public Tensor triangular(boolean thin) {
    Workspace r = Workspace.stable(code, "R", Shape.of(thin ? steps : rows, triangle.size(1)));
    code.loop(
        steps,
        i ->
            Matrices.between(
                code,
                i,
                triangle.size(1),
                j -> r.set(i, j, code.mul(sign(i), triangle.get(i, j)))));
    return r.tensor();
  }

  private Value sign(Value k) {
    return code.select(code.lt(triangle.get(k, k), 0), Constant.real(-1), 1);
  }

  /** The longest column of the part that is still to be reduced at step k. */
  private Value longestColumn(Value k) {
    Buffer column = code.declare("pivot", Type.INT, 1, null);
    Buffer longest = code.accumulator("longest");
    code.store(column, 0, k);
    Matrices.between(
        code,
        k,
        triangle.size(1),
        j -> {
          Value length =
              code.sum(code.sub(rows, k), i -> code.square(triangle.get(code.add(k, i), j)));
          Value isLonger = code.lt(code.load(longest, 0), length);
          code.store(column, 0, code.select(isLonger, j, code.load(column, 0)));
          code.store(longest, 0, code.max(code.load(longest, 0), length));
        });
    return code.load(column, 0);
  }

  private void swapColumns(Workspace target, Value first, Value second) {
    code.loop(
        target.size(0),
        i -> {
          Value kept = target.get(i, first);
          target.set(i, first, target.get(i, second));
          target.set(i, second, kept);
        });
  }

  private void findMirror(Value k) {
    Value next = code.add(k, 1);
    Value head = triangle.get(k, k);
    Value tail =
        code.sum(code.sub(rows, next), i -> code.square(triangle.get(code.add(next, i), k)));
    Value length = code.sqrt(code.add(code.square(head), tail));
    Value image = code.select(code.ge(head, 0), code.neg(length), length);
    Value idle = code.eq(length, 0);
    Value gap = code.select(idle, Constant.real(1), code.sub(head, image));

    weights.set(k, code.select(idle, Constant.real(0), code.neg(code.div(gap, image))));
    mirrors.set(k, k, Constant.real(1));
    Matrices.between(code, next, rows, i -> mirrors.set(k, i, code.div(triangle.get(i, k), gap)));
  }

  /** Applies reflection k to the columns from k on. The earlier ones are zero where it acts. */
  private void reflect(Workspace target, Value k) {
    Matrices.between(
        code,
        k,
        target.size(1),
        j -> {
          Value along =
              code.sum(
                  code.sub(rows, k),
                  i -> code.mul(mirrors.get(k, code.add(k, i)), target.get(code.add(k, i), j)));
          Value amount = code.neg(code.mul(weights.get(k), along));
          Matrices.between(
              code, k, rows, i -> target.add(i, j, code.mul(amount, mirrors.get(k, i))));
        });
  }
}
