package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Type;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Lu;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.MatrixPowers;
import dev.lockstep.model.function.PseudoInverse;
import dev.lockstep.model.function.Qr;
import dev.lockstep.model.function.SingularValues;
import dev.lockstep.model.function.Solvers;
import dev.lockstep.model.function.SymmetricEigen;
import dev.lockstep.model.trace.Tensor;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Divisions, inverses, determinants, decompositions and functions of matrices. */
final class SolverCalls {
  private SolverCalls() {}

  /** Solves {@code A X = B}, or {@code A' X = B} when transposed, once the sizes are checked. */
  private interface Solver {
    Tensor solve(Invocation call, Tensor a, boolean transposed, Tensor b);
  }

  static void addTo(Table table) {
    divisions(table);
    inverses(table);
    decompositions(table);
    powers(table);
  }

  private static void divisions(Table table) {
    Solver general = (call, a, transposed, b) -> lu(call, transposed ? a.transpose() : a).solve(b);
    division(table, "\\", "/", general);
    division(table, "mdivide_left", "mdivide_right", general);
    division(
        table,
        "mdivide_left_tri_low",
        "mdivide_right_tri_low",
        (call, a, transposed, b) ->
            transposed ? Solvers.upper(a.transpose(), b) : Solvers.lower(a, b));
    division(
        table,
        "mdivide_left_spd",
        "mdivide_right_spd",
        (call, a, transposed, b) -> Solvers.factored(cholesky(call, a), b));
  }

  private static void division(Table table, String left, String right, Solver solver) {
    table.add(
        left + "(matrix, vector|matrix)",
        types -> types.get(1),
        call -> {
          MatrixChecks.divides(call.trace(), subject(call), call.get(0), call.get(1).size(0));
          return solver.solve(call, call.get(0), false, call.get(1));
        });
    table.add(
        right + "(row_vector|matrix, matrix): T",
        call -> {
          MatrixChecks.divides(
              call.trace(), subject(call), call.get(1), call.get(0).shape().last());
          UnaryOperator<Tensor> turn = x -> x.rank() == 2 ? x.transpose() : x;
          return turn.apply(solver.solve(call, call.get(1), true, turn.apply(call.get(0))));
        });
  }

  private static void inverses(Table table) {
    table.add("inverse(matrix): matrix", call -> lu(call, call.get(0)).inverse());
    table.add(
        "inverse_spd(matrix): matrix",
        call -> Solvers.inverseFromFactor(cholesky(call, call.get(0))));
    table.add(
        "chol2inv(matrix): matrix",
        call -> {
          MatrixChecks.square(call.trace(), subject(call), call.get(0));
          MatrixChecks.lowerTriangular(call.trace(), subject(call), call.get(0));
          return Solvers.inverseFromFactor(call.get(0));
        });
    table.add(
        "generalized_inverse(matrix): matrix",
        call -> PseudoInverse.of(call.trace(), subject(call), call.get(0)));
    table.addScalar("determinant(matrix): real", call -> lu(call, call.get(0)).determinant());
    table.addScalar(
        "log_determinant(matrix): real", call -> lu(call, call.get(0)).logDeterminant());
    table.addScalar(
        "log_determinant_spd(matrix): real",
        call -> call.code().mul(Matrices.logDiagonal(cholesky(call, call.get(0))), 2));
  }

  private static void decompositions(Table table) {
    Function<Invocation, SymmetricEigen> eigen =
        call -> new SymmetricEigen(call.trace(), subject(call), call.get(0));
    table.add("eigenvalues_sym(matrix): vector", call -> eigen.apply(call).values());
    table.add("eigenvectors_sym(matrix): matrix", call -> eigen.apply(call).vectors());
    table.add("qr_Q(matrix): matrix", call -> new Qr(call.get(0)).orthogonal(false));
    table.add("qr_R(matrix): matrix", call -> new Qr(call.get(0)).triangular(false));
    table.add("qr_thin_Q(matrix): matrix", call -> new Qr(call.get(0)).orthogonal(true));
    table.add("qr_thin_R(matrix): matrix", call -> new Qr(call.get(0)).triangular(true));
    Function<Invocation, SingularValues> svd =
        call -> new SingularValues(call.trace(), subject(call), call.get(0));
    table.add("singular_values(matrix): vector", call -> svd.apply(call).values());
    table.add("svd_U(matrix): matrix", call -> svd.apply(call).left());
    table.add("svd_V(matrix): matrix", call -> svd.apply(call).right());
  }

  private static void powers(Table table) {
    table.add("matrix_exp(matrix): matrix", call -> exponential(call, call.get(0)));
    table.add(
        "matrix_exp_multiply(matrix, matrix): matrix",
        call ->
            LinearAlgebra.matrixTimesMatrix(
                call.trace(), exponential(call, call.get(0)), call.get(1)));
    table.add(
        "scale_matrix_exp_multiply(real, matrix, matrix): matrix",
        call -> {
          Tensor scaled = call.get(1).map(Type.REAL, x -> call.code().mul(x, call.reals(0).at()));
          return LinearAlgebra.matrixTimesMatrix(
              call.trace(), exponential(call, scaled), call.get(2));
        });
    table.add(
        "matrix_power(matrix, int): matrix",
        call -> MatrixPowers.power(call.trace(), subject(call), call.get(0), call.value(1)));
  }

  private static Tensor exponential(Invocation call, Tensor matrix) {
    return MatrixPowers.exponential(call.trace(), subject(call), matrix);
  }

  private static Lu lu(Invocation call, Tensor matrix) {
    return new Lu(call.trace(), subject(call), matrix);
  }

  private static Tensor cholesky(Invocation call, Tensor matrix) {
    return LinearAlgebra.cholesky(call.trace(), subject(call), matrix);
  }

  static String subject(Invocation call) {
    return Character.isLetter(call.name().charAt(0)) ? call.name() + "'s matrix" : "the divisor";
  }
}
