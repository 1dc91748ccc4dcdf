package dev.lockstep.model;

import static dev.lockstep.model.MultivariateDistributions.lkjCholesky;
import static dev.lockstep.model.MultivariateDistributions.multiNormalPrecision;
import static dev.lockstep.model.MultivariateDistributions.multinomial;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.error.InputException;
import dev.lockstep.model.access.Models;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What the Java API adds to the shared routines: indices from 0, sizes for draws, and mistakes. */
class MatrixApiTest {
  @Test
  void indicesCountFromZero() {
    double[] reported =
        report(
            m -> {
              Vector x = m.data("x", new double[] {5, 2, 3});
              m.derived("order", x.order().toReal());
              IntVector columns = m.data("columns", new int[] {2, 0, 1});
              m.derived(
                  "product",
                  SparseMatrix.of(3, x, columns, m.data("starts", new int[] {0, 1, 3})).times(x));
              Matrix swap = m.data("swap", new double[][] {{0, 1}, {1, 0}});
              Vector first = m.data("first", new double[] {0, 1});
              m.generate(
                  draws -> {
                    m.derived(
                        "states", draws.states(HiddenMarkovModel.of(swap, swap, first)).toReal());
                    m.derived("counts", draws.counts(m.integer(7), multinomial(first)).toReal());
                    m.derived("factor", draws.correlations(1, lkjCholesky(m.constant(2))));
                  });
            });
    assertThat(reported)
        .containsExactly(new double[] {1, 2, 0, 15, 16, 1, 0, 0, 7, 1}, within(1e-15));
  }

  @Test
  void aDrawByPrecisionHasTheInverseAsItsCovariance() {
    int count = 4000;
    double[] moments =
        report(
            m -> {
              Matrix means = m.data("means", new double[count][2]);
              Matrix precision = m.data("precision", new double[][] {{2, 1}, {1, 1}});
              m.generate(
                  draws -> {
                    Matrix x = draws.matrix(multiNormalPrecision(means, precision));
                    m.derived("moments", x.transpose().times(x).dividedBy(count));
                  });
            });
    // The largest of the four has the standard error sqrt(8 / count).
    assertThat(moments)
        .containsExactly(new double[] {1, -1, -1, 2}, within(4.5 * Math.sqrt(8.0 / count)));
  }

  /** The function reads one element by the loop's counter, and a whole vector by data. */
  @Test
  void anOdeHasSlopesByAllThatItsFunctionCaptures() {
    Model model =
        Model.define(
            m -> {
              Vector rates = m.parameter("rates", 3);
              Vector start = m.data("start", new double[] {1, 1});
              Vector times = m.data("times", new double[] {2});
              IntVector outer = m.data("outer", new int[] {0, 2});
              m.loop(
                  2,
                  i -> {
                    Ode growth = Ode.of((t, y) -> y.times(rates.get(i))).tolerances(1e-10, 1e-10);
                    m.addLogDensity(growth.solve(start, m.constant(0), times).row(0).sum());
                  });
              Ode both = Ode.of((t, y) -> y.times(rates.get(outer))).tolerances(1e-10, 1e-10);
              m.addLogDensity(both.solve(start, m.constant(0), times).row(0).sum());
            });
    double[] slopes = {6 * Math.exp(0.2), 4 * Math.exp(-0.4), 2 * Math.exp(0.6)};
    assertThat(
            new HostModel(Compiler.compile(Models.traced(model)))
                .gradient(new double[] {0.1, -0.2, 0.3}))
        .containsExactly(slopes, within(1e-8));
  }

  @Test
  void anOdeFollowsItsClosedForm() {
    Ode decay = Ode.of((t, y) -> y.times(t.negate())).tolerances(1e-10, 1e-10);
    double[] path =
        report(
            m ->
                m.derived(
                    "y",
                    decay.solve(
                        m.data("y0", new double[] {3}),
                        m.constant(0),
                        m.data("t", new double[] {1, 2}))));
    assertThat(path)
        .containsExactly(new double[] {3 * Math.exp(-0.5), 3 * Math.exp(-2)}, within(1e-9));
  }

  @Test
  void mistakesAreNamed() {
    refuses(m -> m.parameter("s", 2, 3, Constraint.covariance()), "s must be a square matrix");
    refuses(
        m -> m.parameter("a", 2, 2).solve(m.parameter("b", 3)),
        "a has 2 rows, but what it divides has size 3");
    refuses(
        m -> m.generate(draws -> draws.matrix(lkjCholesky(m.constant(1)))),
        "needs a size: draw it with correlations");
  }

  private static void refuses(Consumer<ModelBuilder> definition, String message) {
    assertThatThrownBy(() -> Model.define(definition))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  private static double[] report(Consumer<ModelBuilder> definition) {
    return Evaluation.of(Model.define(definition)).reported();
  }
}
