package dev.lockstep.stan;

import static dev.lockstep.stan.MatrixProgram.agrees;
import static dev.lockstep.stan.MatrixProgram.close;
import static dev.lockstep.stan.MatrixProgram.equalsAt;
import static dev.lockstep.stan.MatrixProgram.evaluate;
import static dev.lockstep.stan.MatrixProgram.matrix;
import static dev.lockstep.stan.MatrixProgram.random;
import static org.apache.commons.math3.linear.MatrixUtils.createRealDiagonalMatrix;
import static org.apache.commons.math3.linear.MatrixUtils.createRealIdentityMatrix;
import static org.apache.commons.math3.linear.MatrixUtils.inverse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatrixFunctionTest {
  private static final RealMatrix A = random(4, 4);
  private static final RealMatrix TALL = random(5, 3);
  private static final RealMatrix GRAM = A.multiply(A.transpose());

  @Test
  void divisionsAndInverses() {
    RealMatrix lower = A.copy();
    IntStream.range(0, 16).filter(k -> k % 4 > k / 4).forEach(k -> lower.setEntry(k / 4, k % 4, 0));
    agrees("A \\ A'", A, inverse(A).multiply(A.transpose()));
    agrees("A[, 1]' / A", A, inverse(A).preMultiply(A.getColumn(0)));
    agrees("mdivide_left_tri_low(A, A[1]')", A, inverse(lower).operate(A.getRow(0)));
    agrees(
        "mdivide_right_tri_low(A[1:2], A)", A, A.getSubMatrix(0, 1, 0, 3).multiply(inverse(lower)));
    agrees("mdivide_left_spd(A * A', A)", A, inverse(A).transpose());
    agrees("mdivide_right_spd(A', A * A')", A, inverse(A));
    agrees(
        "inverse_spd(A * A') + chol2inv(cholesky_decompose(A * A'))",
        A,
        inverse(GRAM).scalarMultiply(2));
    RealMatrix pseudo = new SingularValueDecomposition(TALL).getSolver().getInverse();
    agrees("generalized_inverse(A) + generalized_inverse(A')'", TALL, pseudo.scalarMultiply(2));
  }

  @Test
  void pivotingHandlesZerosTinyEntriesAndSingularMatrices() {
    agrees("inverse(A)", matrix(2, 1e-20, 1, 1, 1), matrix(2, -1, 1, 1, 0));
    agrees("[determinant(A)]", matrix(3, 0, 2, 0, 0, 0, 3, 5, 0, 0), 30);
    agrees("[determinant(A), log_determinant(A)]", matrix(2, 0, 2, 3, 1), -6, Math.log(6));
    equalsAt("[[determinant(A)]]", matrix(3, 0, 1, 2, 0, 3, 4, 0, 5, 7), matrix(1, 0));
    double determinant = new LUDecomposition(A).getDeterminant();
    agrees(
        "[determinant(A), log_determinant_spd(A * A')]",
        A,
        determinant,
        Math.log(determinant * determinant));
  }

  @Test
  void quadraticForms() {
    RealMatrix form = A.transpose().multiply(GRAM).multiply(A);
    agrees("quad_form_sym(A * A', A)", A, form);
    agrees(
        "[trace_quad_form(A * A', A), trace_gen_quad_form(A, A * A', A), trace_dot(A, A)]",
        A,
        form.getTrace(),
        A.multiply(form).getTrace(),
        A.power(2).getTrace());
    agrees("symmetrize_from_lower_tri(A)", matrix(2, 1, 2, 3, 4), matrix(2, 1, 3, 3, 4));
  }

  @Test
  void symmetricEigendecomposition() {
    RealMatrix a = random(7, 7);
    RealMatrix sum = a.add(a.transpose());
    double[] values = new EigenDecomposition(sum).getRealEigenvalues();
    Arrays.sort(values);
    agrees("eigenvalues_sym(A + A')", a, values);
    RealMatrix vectors = evaluate("eigenvectors_sym(A + A')", a, 7, 7);
    close(vectors.transpose().multiply(vectors), createRealIdentityMatrix(7));
    close(sum.multiply(vectors), vectors.multiply(createRealDiagonalMatrix(values)));
  }

  @Test
  void eigenvectorsHaveTheirSlopeWhereNoRotationIsNeeded() {
    agrees("eigenvectors_sym(A + A')", matrix(2, 3, 0, 0, 1), matrix(2, 0, 1, 1, 0));
    agrees("[sum(eigenvalues_sym(A + A') .^ 2)]", createRealIdentityMatrix(3), 12);
    equalsAt("[eigenvalues_sym(A)']", matrix(3, 1, 1, 1, 1, 1, 1, 1, 1, 1), matrix(1, 0, 0, 3));
  }

  /** Most of a smooth kernel's eigenvalues are its jitter, give or take rounding. */
  @Test
  void eigenvaluesThatCoincideToRoundingLeaveTheGradientSound() {
    String kernel = "add_diag(gp_exp_quad_cov(linspaced_array(20, 0, 1), A[1, 1], A[1, 2]), 1e-5)";
    String vectors = "eigenvectors_sym(" + kernel + ")";
    String rebuilt =
        "diag_post_multiply(" + vectors + ", eigenvalues_sym(" + kernel + ")) * " + vectors + "'";
    RealMatrix a = matrix(1, 1.5, 2);
    agrees(rebuilt, a, evaluate(kernel, a, 20, 20));
  }

  @Test
  void qrAndSingularValues() {
    for (RealMatrix a : List.of(TALL, TALL.transpose())) {
      int rows = a.getRowDimension();
      int columns = a.getColumnDimension();
      RealMatrix q = evaluate("qr_Q(A)", a, rows, rows);
      RealMatrix r = evaluate("qr_thin_R(A)", a, 3, columns);
      close(q.multiply(q.transpose()), createRealIdentityMatrix(rows));
      close(q.getSubMatrix(0, rows - 1, 0, 2).multiply(r), a);
      assertThat(IntStream.range(0, 3).mapToDouble(k -> r.getEntry(k, k))).allMatch(x -> x > 0);
      assertThat(r.getEntry(2, 1)).isZero();
      agrees("qr_Q(A) * qr_R(A) + qr_thin_Q(A) * qr_thin_R(A)", a, a.scalarMultiply(2));
      agrees("singular_values(A)", a, new SingularValueDecomposition(a).getSingularValues());
      agrees("diag_post_multiply(svd_U(A), singular_values(A)) * svd_V(A)'", a, a);
    }
    equalsAt("[singular_values(A)']", matrix(2, 1, 2, 2, 4), matrix(1, 5, 0));
    equalsAt("qr_Q(A) * qr_R(A)", matrix(2, 0, 1, 0, 2), matrix(2, 0, 1, 0, 2));
  }

  @Test
  void exponentialsAndPowers() {
    double angle = 9;
    RealMatrix turn =
        matrix(2, Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle));
    agrees("matrix_exp(A)", matrix(2, 0, angle, -angle, 0), turn);
    agrees("matrix_exp_multiply(A, A)", matrix(2, 0, 0.5, 0, 0), matrix(2, 0, 0.5, 0, 0));
    agrees(
        "scale_matrix_exp_multiply(9, A, A)",
        matrix(2, 0, 1, -1, 0),
        turn.multiply(matrix(2, 0, 1, -1, 0)));
    agrees("[log(matrix_exp(A)[1, 1])]", matrix(1, -200), -200);
    agrees(
        "matrix_power(A, 0) + matrix_power(A, M) + matrix_power(A, 5)",
        A,
        A.power(0).add(A.power(4)).add(A.power(5)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 8, 37})
  void sortingAndQuantiles(int size) {
    RealMatrix a = random(1, size);
    double[] sorted = DoubleStream.of(a.getRow(0)).sorted().toArray();
    agrees(
        "append_row(sort_asc(A[1]), reverse(sort_desc(A[1])))",
        a,
        MatrixUtils.createRealMatrix(new double[][] {sorted, sorted}));
    Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
    agrees(
        "quantile(A[1], {0, 0.3, 1})",
        a,
        sorted[0],
        percentile.evaluate(sorted, 30),
        sorted[size - 1]);
  }

  @Test
  void tiesKeepTheirOrder() {
    equalsAt(
        "to_matrix({sort_indices_asc(A[1]), sort_indices_desc(A[1]), {rank(A[1], 1), 0, 0, 0}})",
        matrix(1, 2, 1, 2, 0),
        matrix(3, 4, 2, 1, 3, 1, 3, 2, 4, 2, 0, 0, 0));
  }

  @Test
  void evenlySpacedValues() {
    agrees("append_row(linspaced_vector(3, -1, 2), uniform_simplex(2))", A, -1, 0.5, 2, 0.5, 0.5);
    agrees(
        "append_array(linspaced_array(1, 2, 3), linspaced_int_array(5, 1, 11))",
        A,
        3,
        1,
        3,
        5,
        7,
        9);
    agrees("linspaced_int_array(5, 2, 5)", A, 2, 2, 3, 3, 4);
  }

  @Test
  void sparseMatrices() {
    String parts = "3, 2, A[1, 1:3]', {2, 1, 2}, {1, 2, 2, 4}";
    RealMatrix a = matrix(1, 2, 3, 5, 7, 11);
    agrees("csr_to_dense_matrix(" + parts + ")", a, matrix(3, 0, 2, 0, 0, 3, 5));
    agrees("csr_matrix_times_vector(" + parts + ", A[1, 4:5]')", a, 22, 0, 76);
    String dense = "([[0, 2], [0, 0], [3, 5]])";
    agrees("csr_extract_w" + dense, a, 2, 3, 5);
    agrees("csr_extract_v" + dense, a, 2, 1, 2);
    agrees("csr_extract_u" + dense, a, 1, 2, 2, 4);
  }

  @Test
  void gaussianProcessCovariances() {
    // The points are 5 apart, the magnitude is 3 and the length scale 2.
    RealMatrix a = matrix(2, 1, 2, 3, 4, 6, 2);
    String x = "{A[1, 1:2]'}";
    String y = "{A[2, 1:2]'}";
    double r3 = 2.5 * Math.sqrt(3);
    double r5 = 2.5 * Math.sqrt(5);
    Map.of(
            "exp_quad",
            Math.exp(-2.5 * 2.5 / 2),
            "exponential",
            Math.exp(-2.5),
            "matern32",
            (1 + r3) * Math.exp(-r3),
            "matern52",
            (1 + r5 + r5 * r5 / 3) * Math.exp(-r5))
        .forEach(
            (kernel, correlation) -> {
              String call = "gp_" + kernel + "_cov(";
              double c = 9 * correlation;
              agrees(call + "{A[1, 1], A[2, 2]}, A[1, 3], A[2, 3])", a, matrix(2, 9, c, c, 9));
              agrees(
                  call + "append_array(" + x + ", " + y + "), " + y + ", A[1, 3], {A[2, 3], 2})",
                  a,
                  c,
                  9);
            });
    agrees("gp_dot_prod_cov(" + x + ", " + y + ", A[1, 3])", a, 25);
    agrees("gp_periodic_cov(" + x + ", " + y + ", A[1, 3], A[2, 3], 20)", a, 9 * Math.exp(-0.25));
  }

  @Test
  void factorisationsNeedQuadraticMemoryAndConstantCode() {
    List<Program> gradients = Stream.of(20, 200).map(MatrixFunctionTest::factorising).toList();
    assertThat(gradients.get(1).toString().lines().count())
        .isEqualTo(gradients.get(0).toString().lines().count());
    assertThat(gradients.get(1).buffers(Buffer.Kind.LOCAL)).allMatch(b -> b.size() <= 200 * 200);
  }

  private static Program factorising(int size) {
    return Programs.compile(
            """
            data { int N; }
            parameters { cov_matrix[N] S; }
            model { target += sum(cholesky_decompose(S)) + sum(inverse(S)) + sum(eigenvectors_sym(S)); }
            """,
            "{'N': " + size + "}")
        .gradient();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          inverse([[1, 2]])                    @ inverse's matrix must be square, but has 1 rows and 2 columns
          [[1]] \\ [1, 2]'                     @ the divisor has 1 rows, but what it divides has size 2
          inverse_spd([[1, 2], [2, 1]])        @ inverse_spd's matrix is not positive definite
          eigenvalues_sym([[1, 2], [3, 1]])    @ eigenvalues_sym's matrix[2,1] is 3, but must be equal to its mirror image, 2
          chol2inv([[1, 2], [0, 1]])           @ chol2inv's matrix[1,2] is 2, but must be 0 above the diagonal
          svd_U([[1, 2], [2, 4]])              @ singular vectors need a matrix of full rank
          matrix_power([[1]], -1)              @ the exponent of matrix_power's matrix is -1
          sort_asc([1, not_a_number()])        @ sort_asc's argument[2] is NaN
          quantile([1, 2], {1.5})              @ quantile's probability[1] is 1.5
          linspaced_vector(2, 3, 1)            @ linspaced_vector's upper end is 1, but must be at least 3
          gp_exp_quad_cov({1.0}, 1, 0)         @ gp_exp_quad_cov's length scale is 0
          csr_to_dense_matrix(1, 1, [1]', {2}, {1, 2}) @ csr_to_dense_matrix's column is 2, but must be from 1 to 1
          """)
  void badArgumentsAreNamed(String expression, String message) {
    for (String block :
        List.of(
            "transformed data { real t = sum(%s); } parameters { real x; }",
            "parameters { real x; } model { target += x * sum(%s); }")) {
      assertThatThrownBy(() -> Programs.compile(block.replace("%s", expression), "{}"))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(message);
    }
  }

  @ParameterizedTest
  @CsvSource({"4, 4, 4", "4, 4, 3", "4, 4, 1", "6, 3, 2", "3, 5, 2"})
  void aGeneralizedInverseHasItsValueAndSlopesAtAnyRank(int rows, int columns, int rank) {
    RealMatrix factors = random(rows + columns, rank);
    RealMatrix left = factors.getSubMatrix(0, rows - 1, 0, rank - 1);
    RealMatrix right = factors.getSubMatrix(rows, rows + columns - 1, 0, rank - 1);
    RealMatrix expected =
        right
            .multiply(inverse(right.transpose().multiply(right)))
            .multiply(inverse(left.transpose().multiply(left)))
            .multiply(left.transpose());
    String product = "A[1:" + rows + "] * A[" + (rows + 1) + ":]'";
    agrees("generalized_inverse(" + product + ")", factors, expected);
    equalsAt("generalized_inverse(1e200 * " + product + ") * 1e200", factors, expected);
    equalsAt("generalized_inverse(1e-200 * " + product + ") * 1e-200", factors, expected);
  }

  @Test
  void aGeneralizedInverseTellsZerosFromSmallValues() {
    equalsAt("generalized_inverse(A)", matrix(2, 0, 0, 0, 0, 0, 0), matrix(3, 0, 0, 0, 0, 0, 0));
    equalsAt("generalized_inverse(A)", matrix(2, 0, 0, 0, 4), matrix(2, 0, 0, 0, 0.25));
    equalsAt("generalized_inverse(A)", matrix(2, 1e-12, 0, 0, 1), matrix(2, 1e12, 0, 0, 1));
    RealMatrix centring = createRealIdentityMatrix(7).scalarAdd(-1.0 / 7);
    equalsAt("generalized_inverse(A)", centring, centring);
  }
}
