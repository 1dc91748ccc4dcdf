package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.ir.Buffer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OdeTest {
  private static final String FUNCTIONS =
      """
        vector spring(real t, vector y, real k) { return [y[2], -k * y[1]]'; }
        vector forced(real t, vector y) { return [cos(t)]'; }
        vector explosive(real t, vector y) { return square(y); }
        vector draining(real t, vector y) { return -sqrt(y); }
        array[] real decay(real t, array[] real y, array[] real theta, array[] real x, array[] int n) {
          return {-theta[1] * x[1] * n[1] * y[1]};
        }
        vector turnover(real t, vector y, real e) { return [50 * (1 + e * exp(-t / 5)) - 2 * y[1]]'; }
        vector guarded(real t, vector y, real k) { if (y[1] < 0) reject("negative"); return -k * y; }
        vector linear(real t, vector y, matrix A) { return A * y; }
        vector tracking(real t, vector y, real k, real w) { return [w * cos(w * t) - k * (y[1] - sin(w * t))]'; }
        vector pulse(real t, vector y, real k) { return (t < 3.3) - k * y; }
        vector robertson(real t, vector y, real k) {
          real back = 1e4 * y[2] * y[3] - k * y[1];
          return [back, -back - 3e7 * y[2]^2, 3e7 * y[2]^2]';
        }
        vector heat(real t, vector y, real d) {
          int n = size(y);
          vector[n] flow;
          for (i in 1:n) flow[i] = (i > 1 ? y[i - 1] : 0) - 2 * y[i] + (i < n ? y[i + 1] : 0);
          return d * flow;
        }
      """;
  private static final SolverCases CASES = new SolverCases(FUNCTIONS);

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          ode_rk45(spring, [1, 0]', 0, {1.0, 1, 5}, x * x)[3, 1]                         @ 1e-4
          ode_ckrk(spring, [1, 0]', 0, {5.0}, x * x)[1, 1]                               @ 1e-4
          ode_adams(spring, [1, 0]', 0, {5.0}, x * x)[1, 1]                              @ 1e-8
          ode_rk45_tol(spring, [1, 0]', -x, {4 * x}, 1e-10, 1e-10, 1000, 1.0)[1, 1]      @ 1e-8
          ode_ckrk_tol(spring, [1, 0]', 0, {x, 5 * x}, 1e-10, 1e-10, 1000, 1.0)[2, 1]    @ 1e-8
          ode_rk45(spring, [1, 0]', 0, linspaced_array(1500, 0.01, 5), x * x)[1500, 1]   @ 1e-10
          ode_rk45_tol(forced, [0]', pi(), {5 * x + pi() / 2}, 1e-10, 1e-10, 1000)[1, 1] @ 1e-8
          ode_ckrk_tol(forced, [0]', pi(), {5 * x + pi() / 2}, 1e-10, 1e-10, 1000)[1, 1] @ 1e-8
          """)
  void valueAndSlopeAreThoseOfACosine(String solution, double tolerance) {
    HostModel host = new HostModel(compile(solution));
    double[] x = {1.3};
    assertThat(host.logDensity(x)).isCloseTo(Math.cos(6.5), within(tolerance));
    assertThat(host.gradient(x)[0]).isCloseTo(-5 * Math.sin(6.5), within(10 * tolerance));
  }

  @Test
  void theGradientIsExactForTheComputedSolutionAtAnyTolerance() {
    CompiledModel model =
        compile(
            "integrate_ode_rk45(decay, {x}, 0, {1, 2}, {x}, {0.5}, {3}, 1e-2, 1e-2, 5e2)[2, 1]");
    assertThat(new HostModel(model).logDensity(new double[] {1}))
        .isCloseTo(Math.exp(-3), within(1e-2));
    double step = 1e-6;
    HostModel host = new HostModel(model);
    double slope =
        (host.logDensity(new double[] {1 + step}) - host.logDensity(new double[] {1 - step}))
            / (2 * step);
    assertThat(host.gradient(new double[] {1})[0]).isCloseTo(slope, within(1e-9));
  }

  @Test
  void aTrialStepThatIsNotFiniteIsRetriedAndLeavesNoTrace() {
    HostModel host =
        new HostModel(
            compile("ode_rk45_tol(draining, [x]', 0, {0.0199}, 1e-10, 1e-14, 1000)[1, 1]"));
    double root = 0.01 - 0.0199 / 2;
    assertThat(host.logDensity(new double[] {1e-4})).isCloseTo(root * root, within(1e-12));
    assertThat(host.gradient(new double[] {1e-4})[0]).isCloseTo(root / 0.01, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          ode_rk45(turnover, [25]', 0, {30.0}, x - 1.3)[1, 1]               @ 25 + (x - 1.3) * 50 * exp(-6) / 1.8 @ 1e-5
          ode_rk45(linear, [0, 0]' + x - 1.3, 0, {9.0}, [[-9, 0], [9, 0]])[1, 2] @ 2 * (x - 1.3)             @ 1e-5
          ode_rk45(linear, [1, 0]', 0, {2e4}, [[-x, 0], [x, -x / 9000]])[1, 2] @ exp(-20 * x / 9) / (1 - 1 / 9000.0) @ 1e-5
          ode_rk45(guarded, [1]', 0, {0.1}, 40 * x)[1, 1]                   @ exp(-4 * x)                   @ 1e-5
          ode_bdf_tol(tracking, [1]', 0, {10.0}, 1e-10, 1e-10, 500, 1e8 * x, x)[1, 1] @ sin(10 * x)         @ 1e-8
          """)
  void restFastRatesAndOvershootingTrialsAreNoObstacle(
      String solution, String formula, double tolerance) {
    CASES.assertEqual(solution, formula, 1.3, tolerance);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          ode_bdf(spring, [x, 0]', -x, {x, x, 4 * x}, 1.0)[3, 1]             @ x * cos(5 * x)
          ode_bdf(turnover, [25]', 0, {30.0}, x - 1.3)[1, 1]                 @ 25 + (x - 1.3) * 50 * exp(-6) / 1.8
          ode_bdf(pulse, [0]', 0, {5.0}, x)[1, 1]                            @ -expm1(-3.3 * x) / x * exp(-1.7 * x)
          integrate_ode_bdf(decay, {x}, 0, {1, 2}, {x}, {0.5}, {3})[2, 1]    @ x * exp(-3 * x)
          ode_bdf(heat, sin(linspaced_vector(12, 1, 12) * pi() / 13), 0, {0.1}, 100 * x)[1, 3] @ sin(3 * pi() / 13) * exp(-40 * x * sin(pi() / 26)^2)
          ode_adjoint_tol_ctl(forced, [0]', 0, {x}, 1e-9, [1e-9]', 1, [1]', 1, 1, 99, 9, 1, 2, 2)[1, 1] @ sin(x)
          """)
  void theStiffSolverFollowsClosedForms(String solution, String formula) {
    CASES.assertEqual(solution, formula, 1.3, 1e-9);
  }

  /** The values are scipy's, from its LSODA on the system and its sensitivities at 1e-12. */
  @Test
  @Tag("long")
  void robertsonsReactionTakesFewSteps() {
    CASES.assertEqual(
        "ode_bdf_tol(robertson, [1, 0, 0]', 0, {4e4}, 1e-10, 1e-14, 500, 0.04 * x)[1, 1]",
        1,
        0.038983377088,
        -0.062998864343,
        1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '"',
      textBlock =
          """
          ode_rk45(explosive, [x]', 0, {2.0})[1, 1]                         @ ode_rk45 got no further than time @ true
          ode_rk45_tol(spring, [1, 0]', 0, {50.0}, 1e-6, 1e-6, 20, x)[1, 1] @ in 20 steps since its last output @ true
          ode_rk45_tol(spring, [1, 0]', 0, {1e4}, 1e-6, 1e-6, 5000, x)[1, 1] @ in 5000 steps since its last output @ true
          ode_rk45(draining, [-x]', 0, {1.0})[1, 1]                         @ derivative at the initial time[1] is NaN @ false
          ode_rk45(guarded, [-x]', 0, {1.0}, x)[1, 1]                       @ negative @ false
          ode_rk45(spring, [1, 0]', x, {0.5}, x)[1, 1]                      @ times[1] is 0.5, but must be after the initial time, 1 @ false
          ode_rk45(spring, [1, 0]', 0, {2, x}, x)[1, 1]                     @ times[2] is 1, but must be at least the one before it, 2 @ false
          """)
  void aFailureRejectsAndIsExplained(String solution, String message, boolean byLimit) {
    CASES.assertRejects(solution, message, byLimit);
  }

  @Test
  void aRunMayAllowFewerStepsThanTheProgram() {
    CompiledModel model = compile("ode_rk45(spring, [1, 0]', 0, {50.0}, x)[1, 1]");
    assertThat(SolverCases.reachesLimit(model, 1, 20)).isTrue();
    assertThat(SolverCases.reachesLimit(model, 1, 2000)).isFalse();
  }

  @Test
  void functionsPastTheirLimitsCountToo() {
    assertThat(SolverCases.reachesLimit(compile("bessel_first_kind(1, x)"), 2e6, 1)).isTrue();
    assertThat(SolverCases.reachesLimit(compile("bessel_first_kind(1, x)"), 2, 1)).isFalse();
    CASES.assertRejects("matrix_exp([[-1e15 * x]])[1, 1]", "too large to exponentiate", true);
  }

  @Test
  void solutionsInARecurrenceHaveTheirSlopesAndKeepNoSteps() {
    CompiledModel model =
        Programs.compile(
            "functions { "
                + FUNCTIONS
                + " } data { array[3] int ends; array[4] real times; } parameters { real x; }"
                + " model { vector[1] y = [1]'; for (i in 1:2) { int n = ends[i + 1] - ends[i];"
                + " y = ode_adams(guarded, y, 0, times[ends[i] + 1:ends[i + 1]], x)[n] + 1; }"
                + " target += y[1]; }",
            "{'ends': [0, 1, 4], 'times': [1, 0.5, 1, 2]}");
    assertThat(new HostModel(model).gradient(new double[] {1})[0])
        .isCloseTo(-3 * Math.exp(-3) - 2 * Math.exp(-2), within(1e-9));
    assertThat(model.gradient().buffers(Buffer.Kind.LOCAL)).allMatch(buffer -> buffer.size() < 20);
  }

  /** The value is that which version 0.1.0 gave, and which its checkpoints therefore hold. */
  @Test
  void checkpointsKnowAModelByTheSolutionAlone() {
    HostModel host =
        new HostModel(compile("ode_rk45_tol(spring, [1, 0]', 0, {2, 9}, 1e-3, 1e-3, 99, x)[2, 1]"));
    assertThat(host.plainLogDensity(new double[] {0.7}))
        .isCloseTo(0.31625076767574967, within(1e-13));
  }

  @Test
  void dataAndGeneratedQuantitiesHaveSolutionsToo() {
    String far = "ode_rk45_tol(spring, [1, 0]', 0, {300.0}, 1e-9, 1e-9, 100000, %s)[1, 1]";
    CompiledModel model =
        Programs.compile(
            "functions { "
                + FUNCTIONS
                + "} transformed data { real a = "
                + far.replace("%s", "1.0")
                + "; } parameters { real x; }"
                + " generated quantities { real b = a; real c = "
                + far.replace("%s", "x")
                + "; }",
            "{}");
    assertThat(Programs.report(model, 1))
        .containsExactly(new double[] {1, Math.cos(300), Math.cos(300)}, within(1e-6));
  }

  @Test
  void aDerivativeOfTheWrongSizeIsRefused() {
    assertThatThrownBy(() -> compile("ode_rk45(forced, [x, x]', 0, {1.0})[1, 1]"))
        .hasMessageContaining("ode_rk45's state has size 2, but its derivative has size 1");
  }

  private static CompiledModel compile(String term) {
    return CASES.compile(term);
  }
}
