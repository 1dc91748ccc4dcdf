package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Lu;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Solves the linear systems of one step of {@link Radau}. It holds inverses rather than factors:
 * they serve many right-hand sides, and a product needs no chain's own order of the rows.
 */
final class StageSolver {
  private final OdeSystem system;
  private final RadauTableau tableau;
  private final Builder code;
  private final Vectors vectors;

  /** By the first row of each block B of the tableau, the inverse of B / size - J. */
  private final Map<Integer, Tensor> inverses = new TreeMap<>();

  StageSolver(OdeSystem system, RadauTableau tableau, Tensor jacobian, Value size) {
    this.system = system;
    this.tableau = tableau;
    code = system.trace().code();
    vectors = system.vectors();
    for (int first = 0; first < tableau.nodes.length; first += tableau.blockSize(first)) {
      Tensor matrix = matrix(first, jacobian, code.div(1, size));
      inverses.put(first, new Lu(system.trace(), "a step's matrix", matrix).inverse());
    }
  }

  private Tensor matrix(int first, Tensor jacobian, Value perTime) {
    Value n = vectors.size();
    int rows = tableau.blockSize(first);
    Value order = code.mul(n, rows);
    Workspace matrix = Workspace.stable(code, "a step's matrix", Shape.of(order, order));
    for (int a = 0; a < rows; a++) {
      for (int b = 0; b < rows; b++) {
        Value top = code.mul(n, a);
        Value left = code.mul(n, b);
        Value shift = code.mul(perTime, tableau.blocks[first + a][first + b]);
        code.loop(n, i -> matrix.set(code.add(top, i), code.add(left, i), shift));
        if (a == b) {
          jacobian
              .shape()
              .forEach(
                  code,
                  index -> {
                    // The iterations need only an approximation, and an infinite slope would be
                    // none.
                    Value slope =
                        code.select(code.isFinite(jacobian.at(index)), jacobian.at(index), 0);
                    matrix.add(
                        code.add(top, index.get(0)), code.add(left, index.get(1)), code.neg(slope));
                  });
        }
      }
    }
    return matrix.tensor();
  }

  /** Newton's changes to the increments, given the defect at each stage. */
  List<Tensor> solve(List<Tensor> defects) {
    List<Tensor> split = transform(tableau.inverseBasis, defects);
    List<Tensor> solved = new ArrayList<>();
    inverses.forEach(
        (first, inverse) -> {
          List<Tensor> parts = split.subList(first, first + tableau.blockSize(first));
          IntStream.range(0, parts.size()).forEach(a -> solved.add(multiply(inverse, a, parts)));
        });
    return transform(tableau.basis, solved);
  }

  /**
   * The estimate of a step's error, given the defect at its start. The inverse makes it that defect
   * times the step for a slow component, and keeps it bounded for a stiff one.
   */
  Tensor filter(Tensor defect) {
    int real =
        inverses.keySet().stream().filter(k -> tableau.blockSize(k) == 1).findFirst().orElseThrow();
    return multiply(Objects.requireNonNull(inverses.get(real)), 0, List.of(defect));
  }

  private List<Tensor> transform(double[][] matrix, List<Tensor> stages) {
    return Stream.of(matrix).map(row -> vectors.of(i -> system.combine(row, stages, i))).toList();
  }

  /** One part of the product of a matrix and a vector that comes in parts. */
  private Tensor multiply(Tensor matrix, int part, List<Tensor> parts) {
    Value n = vectors.size();
    return vectors.of(
        i -> {
          Value row = code.add(code.mul(n, part), i);
          return vectors.sum(
              j ->
                  IntStream.range(0, parts.size())
                      .mapToObj(
                          b ->
                              code.mul(
                                  matrix.at(row, code.add(code.mul(n, b), j)), parts.get(b).at(j)))
                      .reduce(Constant.real(0), code::add));
        });
  }
}
