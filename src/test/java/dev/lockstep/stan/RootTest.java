package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RootTest {
  private static final SolverCases CASES =
      new SolverCases(
          """
          vector squares(vector y, real a) { return square(y) - a; }
          vector flat(vector y, real a) { return atan(y - a); }
          vector positive(vector y, real a) { if (y[1] <= 0) reject("not positive"); return log(y) - a; }
          vector valley(vector y, real a) { return [10 * (y[2] - y[1]^2), a - y[1]]'; }
          vector linear(vector y, matrix A, vector b) { return A * y - b; }
          vector old(vector y, vector theta, array[] real x, array[] int n) {
            return [y[1] - theta[1] * x[1], y[1] * y[2] - n[1]]';
          }
          vector decay(real t, vector y, real k) { return -k * y; }
          vector shot(vector y, real k) { return ode_adams(decay, y, 0, {1.0}, k)[1] - 1; }
          """);

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          solve_newton(squares, [1, -3]', x)[2]                               @ -sqrt(x)
          solve_powell(squares, [0]', x)[1]                                   @ sqrt(x)
          1e6 * solve_newton(squares, [1]', 1e-12 * x)[1]                     @ sqrt(x)
          solve_newton(flat, [30 * x]', x)[1]                                 @ x
          solve_powell_tol(positive, [30]', 1e-8, 1e-8, 50, -5 * x)[1]        @ exp(-5 * x)
          solve_newton_tol(valley, [-1.2, 1]', 1e-3, 1e-8, 50, x)[2]          @ x^2
          solve_powell(linear, [0, 0]', [[0, x], [2, 1]], [1, x]')[1]         @ (x - 1 / x) / 2
          algebra_solver(old, [1, 1]', [x]', {2.0}, {3})[2]                   @ 1.5 / x
          algebra_solver_newton(old, [1, 1]', [x]', {2}, {3}, 1, 1e-6, 1e2)[2] @ 1.5 / x
          solve_newton(shot, [1]', x)[1]                                      @ exp(x)
          """)
  void aRootAndItsSlopeFollowTheirClosedForm(String root, String formula) {
    CASES.assertEqual(root, formula, 1.3, 1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          solve_newton(squares, [2]', -x)[1]                    @ solve_newton found no root          @ true
          solve_powell_tol(squares, [99]', 0, 1e-6, 3, x)[1]    @ after 3 steps                       @ true
          solve_newton(positive, [-x]', x)[1]                   @ not positive                        @ false
          solve_newton(squares, [1]', sqrt(-x))[1]              @ function at the guess[1] is NaN     @ false
          """)
  void aFailureRejectsAndIsExplained(String root, String message, boolean byLimit) {
    CASES.assertRejects(root, message, byLimit);
  }

  @Test
  void dataAndGeneratedQuantitiesHaveRootsToo() {
    CompiledModel model =
        Programs.compile(
            "functions { "
                + CASES.functions()
                + " } transformed data { real a = solve_newton(shot, [1]', 2.0)[1]; }"
                + " parameters { real x; }"
                + " generated quantities { real b = a; real c = solve_powell(shot, [1]', x)[1];"
                + " real d = solve_powell(squares, [1]', x)[1]; }",
            "{}");
    assertThat(Programs.report(model, 0.25))
        .containsExactly(new double[] {0.25, Math.exp(2), Math.exp(0.25), 0.5}, within(1e-8));
    assertThat(Programs.report(model, -1)[3]).isNaN();
  }

  @Test
  void aFunctionOfTheWrongSizeIsRefused() {
    assertThatThrownBy(() -> CASES.compile("solve_newton(valley, [1, 2, 3]', x)[1]"))
        .hasMessageContaining("solve_newton's guess has size 3, but its function has size 2");
  }
}
