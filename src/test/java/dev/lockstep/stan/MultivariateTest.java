package dev.lockstep.stan;

import static dev.lockstep.stan.MatrixProgram.agrees;
import static dev.lockstep.stan.MatrixProgram.matrix;
import static dev.lockstep.stan.MatrixProgram.random;
import static java.lang.Math.PI;
import static java.lang.Math.log;
import static org.apache.commons.math3.special.Gamma.logGamma;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultivariateTest {
  private static final RealMatrix A = random(3, 3);
  private static final RealMatrix IDENTITY = MatrixUtils.createRealIdentityMatrix(3);
  private static final RealMatrix S = A.multiply(A.transpose()).add(IDENTITY);
  private static final RealMatrix W = A.transpose().multiply(A).add(IDENTITY);
  private static final double[] ZERO = new double[3];

  @Test
  void normalAndStudentForms() {
    double both = normal(A.getRow(0), A.getRow(2), S) + normal(A.getRow(1), A.getRow(2), S);
    density("multi_normal_prec_lpdf({A[1], A[2]} | A[3], inverse_spd($S))", both);
    double distance = 2 * (normal(ZERO, ZERO, S) - normal(A.getRow(0), A.getRow(2), S));
    double t =
        logGamma(4) - logGamma(2.5) - 1.5 * log(5 * PI) - logDet(S) / 2 - 4 * log(1 + distance / 5);
    density("multi_student_t_lpdf(A[1] | $5, A[3], $S)", t);
    density(
        "multi_student_t_cholesky_lpdf(A[1] | $5, {A[3], A[3]}, cholesky_decompose($S))", 2 * t);
    double gp = normal(A.getRow(0), ZERO, S.scalarMultiply(0.2)) + normal(A.getRow(1), ZERO, S);
    density("multi_gp_lpdf(A[1:2] | $S, [$5, 1]')", gp);
    density("multi_gp_cholesky_lpdf(A[1:2] | cholesky_decompose($S), [$5, 1]')", gp);
  }

  @Test
  void wishartForms() {
    double constant = -7.5 * log(2) - 1.5 * log(PI) - logGamma(2.5) - logGamma(2) - logGamma(1.5);
    double direct =
        constant
            - 2.5 * logDet(S)
            + 0.5 * logDet(W)
            - MatrixUtils.inverse(S).multiply(W).getTrace() / 2;
    double inverse =
        constant
            + 2.5 * logDet(S)
            - 4.5 * logDet(W)
            - MatrixUtils.inverse(W).multiply(S).getTrace() / 2;
    RealMatrix l = new CholeskyDecomposition(W).getL();
    double jacobian =
        IntStream.range(0, 3).mapToDouble(k -> log(2) + (3 - k) * log(l.getEntry(k, k))).sum();
    String factors = "_cholesky_lpdf(cholesky_decompose($W) | $5, cholesky_decompose($S))";
    density("wishart_lpdf($W | $5, $S)", direct);
    density("inv_wishart_lpdf($W | $5, $S)", inverse);
    density("wishart" + factors, direct + jacobian);
    density("inv_wishart" + factors, inverse + jacobian);
  }

  @Test
  void lkjForms() {
    double beta = new BetaDistribution(2.5, 2.5).logDensity(0.8) - log(2);
    agrees("[lkj_corr_lpdf([[1, A[1, 1]], [A[1, 1], 1]] | A[1, 2])]", matrix(1, 0.6, 2.5), beta);
    // The correlation matrices of size 3 have the volume pi^2 / 2.
    double uniform = -log(PI * PI / 2);
    agrees("[lkj_corr_lpdf(identity_matrix(3) | A[1, 1])]", matrix(1, 1), uniform);
    agrees(
        "[lkj_corr_cholesky_lpdf([[1, 0, 0], [0.6, A[1, 1], 0], [0, 0.8, 0.6]] | A[1, 2])]",
        matrix(1, 0.8, 1),
        uniform + log(0.8));
  }

  @Test
  void multinomialForms() {
    RealMatrix weights = matrix(1, 1, 2, 5);
    double expected = log(10 * Math.pow(1 / 8.0, 2) * Math.pow(5 / 8.0, 3));
    agrees(
        "[multinomial_lpmf({2, 0, 3} | A[1]' / sum(A)), multinomial_logit_lpmf({2, 0, 3} | log(A[1]')),"
            + " dirichlet_multinomial_lpmf({2, 0, 3} | A[1]'), multinomial_lpmf({0, 4} | [0, 1]')]",
        weights,
        expected,
        expected,
        log(10.0 * (1 * 2) * (5 * 6 * 7) / (8 * 9 * 10 * 11 * 12)),
        0);
  }

  @Test
  void theKalmanFilterGivesTheJointNormalDensity() {
    RealMatrix design = A.getSubMatrix(0, 2, 0, 1).transpose();
    RealMatrix first = A.multiply(S).multiply(A.transpose()).add(W);
    RealMatrix second = A.multiply(first).multiply(A.transpose()).add(W);
    RealMatrix cross = design.multiply(A).multiply(first).multiply(design.transpose());
    RealMatrix joint = MatrixUtils.createRealMatrix(4, 4);
    joint.setSubMatrix(design.multiply(first).multiply(design.transpose()).getData(), 0, 0);
    joint.setSubMatrix(design.multiply(second).multiply(design.transpose()).getData(), 2, 2);
    joint.setSubMatrix(cross.getData(), 2, 0);
    joint.setSubMatrix(cross.transpose().getData(), 0, 2);
    joint = joint.add(MatrixUtils.createRealDiagonalMatrix(new double[] {5, 1, 5, 1}));
    double[] mean =
        IntStream.of(1, 2)
            .boxed()
            .flatMapToDouble(t -> DoubleStream.of(design.multiply(A.power(t)).operate(A.getRow(0))))
            .toArray();
    double expected = normal(new double[] {1, 3, 2, 4}, mean, joint);
    for (String noise : List.of("[$5, 1]'", "[[$5, 0], [0, 1]]")) {
      density(
          "gaussian_dlm_obs_lpdf([[1, 2], [3, 4]] | A[, 1:2], A, " + noise + ", $W, A[1]', $S)",
          expected);
    }
  }

  @Test
  void hiddenMarkovFunctionsSumOverEveryPath() {
    RealMatrix a = random(2, 4);
    double[][] transitions = {{0.7, 0.3}, {0.1, 0.9}};
    double[][] chances = new double[2][4];
    for (int path = 0; path < 16; path++) {
      double weight = path % 2 == 0 ? 0.4 : 0.6;
      for (int n = 0; n < 4; n++) {
        int state = (path >> n) & 1;
        weight *=
            Math.exp(a.getEntry(state, n))
                * (n == 0 ? 1 : transitions[(path >> (n - 1)) & 1][state]);
      }
      for (int n = 0; n < 4; n++) {
        chances[(path >> n) & 1][n] += weight;
      }
    }
    double total = chances[0][0] + chances[1][0];
    String rest = ", [[0.7, 0.3], [0.1, 0.9]], [0.4, 0.6]')";
    agrees("[hmm_marginal(A - 1000" + rest + "]", a, log(total) - 4000);
    agrees(
        "hmm_hidden_state_prob(A" + rest,
        a,
        MatrixUtils.createRealMatrix(chances).scalarMultiply(1 / total));
    agrees("[hmm_marginal(A, identity_matrix(2), [1, 0]')]", matrix(2, -900, -1, 0, 0), -901);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          vector[3] x = dirichlet_rng([1, 2, 5]')          @ x[1], x[3], x[1] * x[2] @ 0.125 0.625 0.027777777777777776
          vector[2] x = dirichlet_rng([1e-4, 3e-4]')       @ x[1] @ 0.25
          vector[2] x = multi_normal_rng([1, 2], S)        @ x[2], x[1]^2, x[2]^2, x[1] * x[2] @ 2 5 9 4
          array[2] vector[2] x = multi_normal_cholesky_rng({[0, 0], [1, 2]}, L) @ x[1, 2]^2, x[2, 1], x[1, 1] * x[2, 1] @ 5 1 0
          vector[2] x = multi_student_t_rng(10, [0, 1], S) @ x[2], x[1]^2, x[1] * x[2] @ 1 5 2.5
          array[3] int x = multinomial_rng([0.2, 0, 0.8]', 50) @ x[1], x[2], x[1] * x[3], sum(x) @ 10 0 392 50
          array[2] int x = multinomial_logit_rng([0, log(3)]', 4) @ x[1], x[1]^2 @ 1 1.75
          array[2] int x = multinomial_rng([1, 0]', 0)     @ x[1], x[2] @ 0 0
          array[2] int x = dirichlet_multinomial_rng([1, 1]', 4) @ x[1], x[1] == 4 @ 2 0.2
          matrix[2, 2] x = wishart_rng(3, S)               @ x[1, 1], x[1, 2], x[2, 2], x[1, 2]^2 @ 12 6 15 108
          matrix[2, 2] x = wishart_cholesky_rng(1.5, L)    @ x[1, 1]^2, x[1, 2], dot_self(x[2]) @ 6 0 7.5
          matrix[2, 2] x = inv_wishart_rng(13, S)          @ x[1, 1], x[1, 2], x[2, 2] @ 0.4 0.2 0.5
          matrix[2, 2] x = inv_wishart_cholesky_rng(13, L) @ x[1, 1]^2, x[1, 2], dot_self(x[2]) @ 0.4 0 0.5
          matrix[4, 4] x = lkj_corr_rng(4, 2.5)            @ x[2, 1]^2, x[4, 3]^2, x[1, 4], x[3, 3] @ 0.125 0.125 0 1
          matrix[3, 3] x = lkj_corr_cholesky_rng(3, 1)     @ x[3, 1]^2, dot_product(x[2], x[3])^2 @ 0.25 0.25
          array[3] int x = hmm_latent_rng([[0, -900, 0], [0, 0, -900]], [[0.5, 0.5], [0, 1]], [1, 0]') @ x[1], x[2] == 1, x[2] == x[3] @ 1 0.3333333333333333 1
          array[2] int x = hmm_latent_rng(log([[1, 1], [1, 3]]), [[0.5, 0.5], [0.25, 0.75]], [0.5, 0.5]') @ x[1] == 1, x[1] * x[2] == 4 @ 0.4444444444444444 0.5
          """)
  void drawsHaveTheirMoments(String draw, String statistics, String moments) {
    double[] expected = Programs.numbers(moments);
    CompiledModel model =
        Programs.compile(
            "transformed data { matrix[2, 2] S = [[4, 2], [2, 5]]; matrix[2, 2] L = [[2, 0], [1, 2]]; }"
                + " parameters { real unused; } generated quantities { "
                + draw
                + ";"
                + " row_vector["
                + expected.length
                + "] s = ["
                + statistics
                + "]; }",
            "{}");
    Interpreter report = new Interpreter(model.report(), model.data());
    double[] row = new double[model.source().columns().size()];
    List<SummaryStatistics> summaries =
        Stream.generate(SummaryStatistics::new).limit(expected.length).toList();
    int draws = 4000;
    for (int seed = 0; seed < draws; seed++) {
      report.setUniforms(Interpreter.stream(seed));
      report.run(new double[1], row);
      for (int i = 0; i < expected.length; i++) {
        summaries.get(i).addValue(row[row.length - expected.length + i]);
      }
    }
    // At 4.5 standard errors, all the moments together raise a false alarm once in 4,000 runs.
    for (int i = 0; i < expected.length; i++) {
      double error = summaries.get(i).getStandardDeviation() / Math.sqrt(draws);
      assertThat(summaries.get(i).getMean())
          .as("moment %d", i)
          .isCloseTo(expected[i], within(4.5 * error));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          wishart_lpdf(I | 1, I)                 @ wishart's degrees of freedom is 1, but must be greater than 1
          inv_wishart_lpdf([[1]] | 3, I)         @ inv_wishart's variate has size 1 in dimension 1, but its scale has size 2
          lkj_corr_lpdf(2 * I | 1)               @ lkj_corr's variate[1,1] is 2, but must be 1
          multinomial_lpmf({1, -1} | [1, 0]')    @ multinomial's variate[2] is -1
          multinomial_lpmf({1, 1} | [1, 1]')     @ the sum of multinomial's probabilities is 2
          multi_student_t_lpdf([1] | 3, [1], I)  @ multi_student_t's variate has size 1, but its matrix has 2 rows
          hmm_marginal(I, 2 * I, [1, 0]')        @ the sum of hmm_marginal's transition matrix[1] is 2
          gaussian_dlm_obs_lpdf(I | I, I, I, -I, [0, 0]', I) @ gaussian_dlm_obs's state covariance is not positive definite
          """)
  void badArgumentsAreNamed(String call, String message) {
    String program =
        "transformed data { matrix[2, 2] I = identity_matrix(2); } parameters { real x; } model { target += x * "
            + call
            + "; }";
    assertThatThrownBy(() -> Programs.compile(program, "{}"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  /** Checks a call in which $S and $W stand for those matrices, and $5 for a 5 that has a slope. */
  private static void density(String call, double expected) {
    String text =
        call.replace("$S", "add_diag(A * A', 1)")
            .replace("$W", "add_diag(A' * A, 1)")
            .replace("$5", "(5 + A[1, 1] - (" + A.getEntry(0, 0) + "))");
    agrees("[" + text + "]", A, expected);
  }

  private static double normal(double[] x, double[] mean, RealMatrix covariance) {
    return log(new MultivariateNormalDistribution(mean, covariance.getData()).density(x));
  }

  private static double logDet(RealMatrix matrix) {
    return log(new LUDecomposition(matrix).getDeterminant());
  }

  /** State 1 cannot be entered again, falls 900 nats behind, and alone explains the last step. */
  @Test
  void aHiddenStateOutlivesItsUnderflow() {
    String rest = ", [[inv_logit(A[1, 1]), inv_logit(-A[1, 1])], [0, 1]], [1, 0]')";
    RealMatrix a = matrix(2, 0, -900, -1, 0, 0, -1500);
    agrees("[hmm_marginal(A" + rest + "]", a, 2 * log(0.5) - 901);
    agrees("hmm_hidden_state_prob(A" + rest, a, matrix(2, 1, 1, 1, 0, 0, 0));
    // Here the paths 1, 1, 1 and 1, 2, 2 have the chances 1/4 and 1/2.
    RealMatrix tied = matrix(2, 0, -900, 0, 0, 0, -900);
    agrees("[hmm_marginal(A" + rest + "]", tied, log(0.75) - 900);
    agrees(
        "hmm_hidden_state_prob(A" + rest,
        tied,
        matrix(2, 1, 1.0 / 3, 1.0 / 3, 0, 2.0 / 3, 2.0 / 3));
  }

  /** With these shapes and counts the log densities are within 1e-8 of their limits. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          dirichlet_lpdf([0.25, 0.25, 0.5]' | 2^60 * [1, 1, 2]')       @ multi_normal_lpdf([0, 0] | [0, 0], [[3, -1], [-1, 3]] / 2^66)
          wishart_lpdf(2^62 * I | 2^62, I)                              @ normal_lpdf([0, 0, 0] | 0, 2^31 * sqrt([2, 2, 1]))
          inv_wishart_lpdf(I | 2^62, 2^62 * I)                          @ normal_lpdf([0, 0, 0] | 0, 2^-31 * sqrt([2, 2, 1]))
          wishart_cholesky_lpdf(2^31 * I | 2^62, I)                     @ normal_lpdf([0, 0, 0] | 0, sqrt([0.5, 0.5, 1]))
          lkj_corr_lpdf([[1, 2^-30], [2^-30, 1]] | 2^61)                @ normal_lpdf(2^-30 | 0, 2^-31)
          lkj_corr_cholesky_lpdf([[1, 0], [2^-30, 1]] | 2^61)           @ normal_lpdf(2^-30 | 0, 2^-31)
          weibull_lpdf(3 | 1e17, 3)                                     @ gumbel_lpdf(0 | 0, 3e-17)
          poisson_lpmf(2000000000 | 2e9)                                @ normal_lpdf(0 | 0, sqrt(2e9))
          binomial_lpmf(500000000 | 2000000000, 0.25)                   @ normal_lpdf(0 | 0, sqrt(3.75e8))
          neg_binomial_2_lpmf(2000000000 | 2e9, 2e9)                    @ normal_lpdf(0 | 0, sqrt(4e9))
          beta_binomial_lpmf(1000000000 | 2000000000, 1e9, 1e9)         @ normal_lpdf(0 | 0, sqrt(1e9))
          hypergeometric_lpmf(500000000 | 1000000000, 1000000000, 1000000000) @ normal_lpdf(0 | 0, sqrt(1.25e8))
          multinomial_lpmf({1000000000, 1000000000} | [0.5, 0.5]')      @ normal_lpdf(0 | 0, sqrt(5e8))
          multinomial_logit_lpmf({1000000000, 1000000000} | [7, 7]')    @ normal_lpdf(0 | 0, sqrt(5e8))
          dirichlet_multinomial_lpmf({1000000000, 1000000000} | [1e9, 1e9]') @ normal_lpdf(0 | 0, sqrt(1e9))
          """)
  void hugeShapesReachTheirLimits(String density, String limit) {
    double[] values =
        Programs.report(
            Programs.compile(
                "transformed data { matrix[2, 2] I = identity_matrix(2); } generated quantities { real a = "
                    + density
                    + "; real b = "
                    + limit
                    + "; }",
                "{}"));
    assertThat(values[0]).isCloseTo(values[1], within(1e-8));
  }

  /** Evidence and transitions that span hundreds of nats, against a sum over the paths. */
  @Test
  void hiddenStatesMayDifferByAnyAmount() {
    double[][] transitions = {{1, 1e-300, 0}, {1e-60, 0.5, 0.5}, {1e-120, 0, 1}};
    SplittableRandom random = new SplittableRandom(3);
    for (double spread : new double[] {100, 300, 900}) {
      RealMatrix a = matrix(3, random.doubles(18, -spread, 0).toArray());
      double[] paths = new double[729];
      for (int path = 0; path < paths.length; path++) {
        for (int t = 0, rest = path, last = 0; t < 6; t++, last = rest % 3, rest /= 3) {
          paths[path] +=
              a.getEntry(rest % 3, t) + log(t == 0 ? 1.0 / 3 : transitions[last][rest % 3]);
        }
      }
      double top = DoubleStream.of(paths).max().orElseThrow();
      agrees(
          "[hmm_marginal(A, [[1, 1e-300, 0], [1e-60, 0.5, 0.5], [1e-120, 0, 1]], rep_vector(1.0 / 3, 3))]",
          a,
          top + log(DoubleStream.of(paths).map(x -> Math.exp(x - top)).sum()));
    }
  }
}
