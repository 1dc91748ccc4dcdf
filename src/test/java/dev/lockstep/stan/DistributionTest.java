package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.error.InputException;
import dev.lockstep.model.density.Cumulative;
import dev.lockstep.model.density.Densities;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.StanNames;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The distributions of scalars and the scalar functions, as a program calls them. */
class DistributionTest {
  private static final String DATA =
      """
    data { matrix[3, 2] x; matrix[2, 3] w; vector[2] b; vector[3] v; array[3] int k; array[3] int z; vector[2] cuts; }
    """;
  private static final String VALUES =
      """
    {'x': [[1, -0.5], [0.3, 2], [-1, 0]], 'w': [[1, 2, 0], [-1, 0.5, 3]], 'b': [0.4, -0.7],
     'v': [0.2, 0.5, 0.3], 'k': [2, 3, 1], 'z': [1, 0, 1], 'cuts': [-0.5, 1]}
    """;

  private static double[] generated(String statements) {
    return Programs.report(
        Programs.compile(DATA + "generated quantities { " + statements + " }", VALUES));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '=',
      textBlock =
          """
    normal_id_glm_lpdf(v | x, 1, b, 2) = normal_lpdf(v | 1 + x * b, 2)
    normal_id_glm_lpdf(v | x[1], v, b, v) = normal_lpdf(v | v + x[1] * b, v)
    bernoulli_logit_glm_lpmf(1 | x, v, b) = bernoulli_logit_lpmf(1 | v + x * b)
    binomial_logit_glm_lpmf(z | k, x, 1, b) = binomial_logit_lpmf(z | k, 1 + x * b)
    poisson_log_glm_lpmf(k | x, 1, b) = poisson_log_lpmf(k | 1 + x * b)
    neg_binomial_2_log_glm_lpmf(k | x, 1, b, 3) = neg_binomial_2_lpmf(k | exp(1 + x * b), 3)
    ordered_logistic_glm_lpmf(k | x, b, cuts) = ordered_logistic_lpmf(k | x * b, cuts)
    categorical_logit_glm_lpmf(k | x[2], v, w) = categorical_logit_lpmf(k | v + (x[2] * w)')
    categorical_logit_glm_lpmf(k[1:2] | x[1:2], v, w) = log_softmax(v + (x[1] * w)')[2] + log_softmax(v + (x[2] * w)')[3]
    categorical_lpmf(k | v) = log(0.03)
    categorical_logit_lpmf(k | log(v) + 700) = log(0.03)
    ordered_logistic_lpmf(k | 0.3, cuts) = log((inv_logit(0.7) - inv_logit(-0.8)) * inv_logit(-0.7) * inv_logit(-0.8))
    ordered_logistic_lpmf(2 | -900, cuts) = -899.5 + log1m_exp(-1.5)
    ordered_probit_lpmf(k | 0.3, cuts) = log((Phi(0.7) - Phi(-0.8)) * Phi(-0.7) * Phi(-0.8))
    ordered_probit_lpmf(2 | -40.5, cuts) = -804.6084420137538
    ordered_probit_lpmf(2 | 41, cuts) = -804.6084420137538
    normal_cdf(v | 0, 1) = prod(Phi(v))
    normal_lcdf(positive_infinity() | 0, 1) = 0
    student_t_lccdf(0 | 3, 0, 2.5) = -log2()
    inc_beta(1e10, 1e10, 0.5) = 0.5
    poisson_lccdf(-1 | 2) + binomial_lcdf(k | 1, 0.5) = 0
    neg_binomial_2_log_lpmf(39 | 4, 6e16) = -5.229910293787697
    log_mix(v, log(k)) = log(2.2)
    log_mix(b ./ b / 2, rep_array(cuts, 3)) = 3 * log_mix(0.5, -0.5, 1)
    choose(33, 16) + choose(2, 5) + sum(choose(k, 2)) = 1166803114
    sum(ldexp(v, k)) + sum(falling_factorial(4, k)) = 45.4
    sum(subtract(multiply(x, b), minus(elt_divide(v, v)))) + modulus(7, divide(9, 2)) = sum(x * b) + 6
          logical_and(logical_lt(1, 2), 0.5) + 2 * logical_or(0, logical_negation(3)) = 1
          size(normal_rng(v, 1)) + size(bernoulli_logit_glm_rng(x, v, b)) = 6
    """,
      quoteCharacter = '`')
  void twoFormsAgree(String first, String second) {
    double[] both = generated("real p = " + first + "; real q = " + second + ";");
    assertThat(both[0]).isCloseTo(both[1], within(1e-12 * (1 + Math.abs(both[1])))).isFinite();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '=',
      textBlock =
          """
    categorical_lpmf(4 | v) = categorical's variate is 4, but must be between 1 and 3
    categorical_lpmf(1 | 2 * v) = categorical's probabilities
    ordered_logistic_lpmf(z | v, cuts) = ordered_logistic's variate[2] is 0, but must be between 1 and 3
    ordered_probit_lpmf(1 | 0, b) = ordered_probit's cutpoints[2] is -0.7
    ordered_logistic_lpmf(k | b, cuts) = sizes do not match: one argument of ordered_logistic has size 3
    normal_id_glm_lpdf(b | x, 0, b, 1) = normal_id_glm's variate has size 2, but its predictors have 3 rows
    gamma_lcdf(-1 | 2, 2) = gamma's variate is -1, but must be non-negative
    von_mises_lcdf(4 | 0, 1) = von_mises's variate is 4, but must be between -pi and pi
          normal_lcdf(1, 0, 1) = normal_lcdf needs | after its first argument
    hypergeometric_lpmf(1 | 5, 4, 3) = hypergeometric's variate is 1, but must be between 2 and 4
    choose(40, 20) = choose(40, 20) is too large for an int
    bessel_first_kind(0.5, 1) = bessel_first_kind cannot take (real, int)
    """,
      quoteCharacter = '`')
  void aMistakeIsNamed(String term, String message) {
    assertThatThrownBy(() -> Programs.compile(DATA + "model { target += " + term + "; }", VALUES))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  /** Pearson's test over the values 1, 2 and the rest, with a false alarm rate of 10^-6 each. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "categorical; v",
        "categorical_logit; 2 * v",
        "ordered_logistic; 0.3, cuts",
        "ordered_probit; 0.3, cuts",
        "beta_neg_binomial; 2.5, 6, 4"
      })
  void drawsFollowTheMasses(String name, String parameters) {
    double[] result =
        generated(
            """
    vector[3] mass; array[3] int seen = zeros_int_array(3);
    for (i in 1:3) mass[i] = exp(NAME_lpmf(i | GIVEN));
    for (n in 1:4000) { int y = NAME_rng(GIVEN); for (i in 1:3) seen[i] += y == i; }
    """
                .replace("NAME", name)
                .replace("GIVEN", parameters));
    double[] masses = {result[0], result[1], 1 - result[0] - result[1]};
    long[] seen = {(long) result[3], (long) result[4], (long) (4000 - result[3] - result[4])};
    assertThat(new ChiSquareTest().chiSquareTest(masses, seen)).isGreaterThan(1e-6);
  }

  @Test
  void aDrawIsMadeOnceHoweverOftenItIsRead() {
    double[] result =
        generated(
            "vector[3] y = square(to_vector(normal_rng(v, 1))); vector[3] again = y; real other = normal_rng(0, 1);");
    assertThat(Arrays.copyOfRange(result, 0, 3))
        .doesNotHaveDuplicates()
        .containsExactly(Arrays.copyOfRange(result, 3, 6));
  }

  @Test
  void everyGeneratorAndTailThatStanHasIsThere() {
    List<String> missing =
        Densities.all().stream()
            .filter(density -> density instanceof Cumulative)
            .flatMap(
                density ->
                    Stream.of("_rng", "_cdf", "_lcdf", "_lccdf")
                        .map(suffix -> density.name() + suffix))
            .filter(
                name -> StanNames.functions().contains(name) && Library.overloads(name).isEmpty())
            .toList();
    assertThat(missing).isEmpty();
  }

  @Test
  void incompleteFunctionsKeepNoTape() {
    CompiledModel model =
        Programs.compile(
            """
    parameters { real<lower=0> a; }
    model { vector[500] p; for (n in 1:500) p[n] = gamma_p(a, n) + inc_beta(a, n, 0.5); target += log_sum_exp(p); }
    """,
            "{}");
    assertThat(model.gradient().buffers(Buffer.Kind.LOCAL))
        .allMatch(buffer -> buffer.size() <= 500);
  }
}
