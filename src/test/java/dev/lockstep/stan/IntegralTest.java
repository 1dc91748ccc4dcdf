package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntegralTest {
  private static final SolverCases CASES =
      new SolverCases(
          """
          real bell(real x, real xc, real m, real s) { return exp(normal_lpdf(x | m, s)); }
          real ends(real x, real xc, real a) { return (xc < 0 ? -xc : x)^(a - 1) * (xc > 0 ? xc : 1 - x)^-0.9; }
          real overflows(real x, real xc, real a) { return x^(a - 1) * exp(-x); }
          real power(real x, real xc, real a) { return x^a; }
          real wave(real x, real xc, real a) { return sin(a * x); }
          real holed(real x, real xc, real a) { return sqrt(abs(x - 3) - a / 4); }
          real nested(real x, real xc, real a) { return integrate_1d_double_exponential(power, 0, x, a); }
          real old(real x, real xc, array[] real theta, array[] real r, array[] int n) {
            return n[1] * exp(-theta[1] * r[1] * x);
          }
          """);

  private static String spelled(String term) {
    return term.replace("I(", "integrate_1d_double_exponential(")
        .replace("INF", "positive_infinity()");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          I(bell, -INF, x, 0.2, x)                        @ Phi((x - 0.2) / x)
          I(bell, -x, INF, 0.2, x)                        @ Phi((x + 0.2) / x)
          I(bell, -INF, INF, x, 0.5)                      @ 1
          I(bell, -x, 2 * x, 0, 1)                        @ Phi(2 * x) - Phi(-x)
          I(bell, x, 1.3, 0, 1)                           @ Phi(1.3) - Phi(x)
          I(bell, 0, INF, 100 * x, 0.1)                   @ 1
          log(I(bell, 20 * x, INF, 0, 1))                 @ std_normal_lcdf(-20 * x)
          I(ends, 0, 1, x / 6)                            @ beta(x / 6, 0.1)
          I(overflows, 0, INF, 20 * x)                    @ tgamma(20 * x)
          I(power, 1, INF, -x)                            @ 1 / (x - 1)
          I(wave, 0, 50, x)                               @ (1 - cos(50 * x)) / x
          I(wave, 0, 1, 300 * (x - 1.3))                  @ 150 * (x - 1.3)
          I(nested, 0, 2, x)                              @ 2^(x + 2) / (x + 1) / (x + 2)
          integrate_1d(old, 0, INF, {x}, {2.0}, {3})      @ 1.5 / x
          integrate_1d(old, 0, x, {x}, {2.0}, {3}, 1e-10) @ -1.5 / x * expm1(-2 * x^2)
          """)
  void anIntegralAndItsSlopeFollowTheirClosedForm(String integral, String formula) {
    CASES.assertEqual(spelled(integral), formula, 1.3, 1e-8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          I(power, 1, INF, -x)  @ did not converge            @ true
          I(power, 0, 1, -x)    @ did not converge            @ true
          I(holed, 0, 4, x)     @ did not converge            @ true
          I(bell, 2, x, 0, 1)   @ cannot integrate from 2 to 1 @ false
          I(bell, 0, 1, 0, -x)  @ must be positive            @ false
          integrate_1d_double_exponential_tol(wave, 0, 900, 1e-8, 0, 5, x) @ did not converge @ true
          """)
  void aFailureRejectsAndIsExplained(String integral, String message, boolean byLimit) {
    CASES.assertRejects(spelled(integral), message, byLimit);
  }

  @Test
  void dataAndGeneratedQuantitiesHaveIntegralsToo() {
    CompiledModel model =
        Programs.compile(
            spelled(
                "functions { "
                    + CASES.functions()
                    + " } transformed data { real a = I(overflows, 0, INF, 4); }"
                    + " parameters { real x; }"
                    + " generated quantities { real b = a; real c = I(power, 0, 1, x); }"),
            "{}");
    assertThat(Programs.report(model, 3)).containsExactly(new double[] {3, 6, 0.25}, within(1e-10));
    assertThat(Programs.report(model, -2)[2]).isNaN();
  }
}
