package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A truncated statement is its density less the log of the mass between its bounds. */
class TruncationTest {
  private static final String FUNCTIONS =
      """
      functions {
        real decay_lpdf(real y, real r) { return log(r) - r * y; }
        real decay_lcdf(real y, real r) { return log1m_exp(-r * y); }
        real decay_lccdf(real y, real r) { return -r * y; }
        real old_log(real y, real r) { return log(r) - r * y; }
        real old_ccdf_log(real y, real r) { return -r * y; }
        real wait_lpmf(int y, real r) { return log1m_exp(-r) - r * y; }
        real wait_lcdf(int y, real r) { return log1m_exp(-r * (y + 1)); }
      }
      """;
  private static final double[] POSITION = {0.7};

  private static CompiledModel compile(String statements) {
    return Programs.compile(
        FUNCTIONS + "parameters { real a; } model { " + statements + " }", "{}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      2 ~ exponential(a) T[1, ];                  # log(a) - a
      2 ~ exponential(a) T[, 3];                  # log(a * exp(-2 * a) / (1 - exp(-3 * a)))
      2 ~ exponential(a) T[a, 3];                 # log(a * exp(-2 * a) / (exp(-a * a) - exp(-3 * a)))
      2 ~ exponential(a) T[, ];                   # log(a) - 2 * a
      2 ~ exponential(a) T[0, positive_infinity()]; # log(a) - 2 * a
      {2, 3} ~ exponential(a) T[1, ];             # 2 * log(a) - 3 * a
      2 ~ exponential([a, 2 * a]) T[1, ];         # log(2 * a * a) - 3 * a
      [2, 3] ~ exponential([a, 1]) T[1, 4];       # log(a * exp(-a - 2) / (1 - exp(-3 * a)) / (1 - exp(-3)))
      rep_vector(1, 0) ~ exponential(a) T[1, ]; target += a; # a
      2 ~ poisson(a) T[1, ];                      # log(a^2 / 2 / expm1(a))
      {1, 2} ~ poisson(a) T[1, 2];                # log(a^3 / 2 / (a + a^2 / 2)^2)
      1 ~ poisson(a) T[0, 1];                     # log(a / (1 + a))
      1 ~ poisson(a) T[0, ];                      # log(a) - a
      2 ~ decay(a) T[1, ];                        # log(a) - a
      2 ~ decay(a) T[1, 3];                       # log(a * exp(-a) / (1 - exp(-2 * a)))
          2 ~ old(a) T[1, ];                          # log(a) - a
      2 ~ wait(a) T[2, 3];                        # -log1p_exp(-a)
      """)
  void itIsNormalised(String statement, String logDensity) {
    HostModel truncated = new HostModel(compile(statement));
    HostModel expected = new HostModel(compile("target += " + logDensity + ";"));
    assertThat(truncated.logDensity(POSITION))
        .isCloseTo(expected.logDensity(POSITION), within(1e-13));
    assertThat(truncated.gradient(POSITION))
        .containsExactly(expected.gradient(POSITION), within(1e-12));
  }

  /** The density and the mass are each over 1,000 nats down, or the interval is all but a point. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          2001 ~ decay(a) T[2000, 2002];              # log(a * exp(-a) / (1 - exp(-2 * a)))
          2001 ~ exponential(a) T[2000, 2002];        # log(a * exp(-a) / (1 - exp(-2 * a)))
          2001 ~ gamma(2, a) T[2000, 2002];           # log(2001 * a^2 * exp(-a) / (1 + 2000 * a - (1 + 2002 * a) * exp(-2 * a)))
          300 ~ poisson(a) T[300, 301];               # -log1p(a / 301)
          {1, 2} ~ normal(a, 1e20) T[0, 3];           # -2 * log(3) + 0 * a
          1 ~ cauchy(1e20 * a, 1) T[0, 3];            # -log(3) + 0 * a
          61 ~ normal(a, 1) T[60, 90];                # normal_lpdf(61 | a, 1) - normal_lccdf(60 | a, 1)
          -61 ~ normal(a, 1) T[-90, -60];             # normal_lpdf(-61 | a, 1) - normal_lcdf(-60 | a, 1)
          target += log_diff_exp(normal_lcdf(90 | a, 1), normal_lcdf(60 | a, 1)); # normal_lccdf(60 | a, 1)
          target += log_diff_exp(normal_lccdf(-90 | a, 1), normal_lccdf(-60 | a, 1)); # normal_lcdf(-60 | a, 1)
          target += log_diff_exp(poisson_lcdf(300 | a), poisson_lcdf(299 | a)); # poisson_lpmf(300 | a)
          target += log_diff_exp(exponential_lcdf(1 | 2 * a), exponential_lcdf(1 | a)); # log(exp(-a) - exp(-2 * a))
          61 ~ normal(0, a) T[60, positive_infinity()]; # normal_lpdf(61 | 0, a) - normal_lccdf(60 | 0, a)
          """)
  void anIntervalMayBeFarOutOrNarrow(String statement, String logDensity) {
    HostModel truncated = new HostModel(compile(statement));
    HostModel expected = new HostModel(compile("target += " + logDensity + ";"));
    assertThat(truncated.logDensity(POSITION))
        .isCloseTo(expected.logDensity(POSITION), within(1e-11));
    assertThat(truncated.gradient(POSITION))
        .containsExactly(expected.gradient(POSITION), within(1e-10));
  }

  @Test
  void aVariateOutsideTheBoundsIsImpossible() {
    assertThat(new HostModel(compile("a ~ normal(0, 1) T[1, ];")).logDensity(POSITION))
        .isEqualTo(Double.NEGATIVE_INFINITY);
    assertThatThrownBy(() -> compile("{1, 5} ~ poisson(a) T[, 4];"))
        .hasMessageEndingWith("the truncated variate[2] is 5, but must be at most 4");
  }

  @Test
  void aDiscreteDistributionNeedsWholeBounds() {
    assertThatThrownBy(() -> compile("1 ~ poisson(a) T[0.5, ];"))
        .hasMessageEndingWith("a bound on poisson must be int, but this is real");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 | a, 1), normal_lcdf(2 | a, 1",
        "1 | a, 1), normal_lcdf(1 | a, 1",
        "1 | 0, -a), normal_lcdf(2 | 0, -a"
      })
  void aDifferenceOfTailsNeedsAnIntervalAndValidParameters(String arguments) {
    HostModel model =
        new HostModel(compile("target += log_diff_exp(normal_lcdf(" + arguments + "));"));
    assertThat(model.logDensity(POSITION)).isEqualTo(Double.NEGATIVE_INFINITY);
  }
}
