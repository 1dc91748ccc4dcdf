package dev.lockstep.compiler.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.Traces;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.optimize.Cost;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each rewrite against the program without it. */
class DataRewritesTest {
  private static final int ROWS = 240;
  private static final int COLUMNS = 14;
  private static final String HEAD =
      """
      data {
        vector[240] x; vector[240] y; vector[240] dose; matrix[240, 14] X; matrix[240, 14] D;
        array[240] int g; array[240] int hit; matrix[14, 14] P;
      }
      parameters { real a; real b; real<lower=0> s; vector[14] beta; }
      """;

  /** The doses, the groups and the rows of D repeat. Group 14 is empty. */
  private static DataSet data(double[] x, double[] y) {
    SplittableRandom random = new SplittableRandom(1);
    double[] levels = random.doubles(5 * COLUMNS, -1, 1).toArray();
    int[] shape = {ROWS, COLUMNS};
    return DataSet.empty()
        .with("x", x)
        .with("y", y)
        .with("dose", random.ints(ROWS, 1, 4).asDoubleStream().toArray())
        .with("X", shape, random.doubles(ROWS * COLUMNS, -1, 1).toArray())
        .with(
            "D",
            shape,
            IntStream.range(0, ROWS * COLUMNS)
                .mapToDouble(i -> levels[i % levels.length])
                .toArray())
        .with("g", random.ints(ROWS, 1, COLUMNS).toArray())
        .with("hit", random.ints(ROWS, 0, 2).toArray())
        .with("P", new int[] {COLUMNS, COLUMNS}, random.doubles(COLUMNS * COLUMNS).toArray());
  }

  private static double[] column(int seed) {
    return new SplittableRandom(seed).doubles(ROWS, 0.5, 3).toArray();
  }

  private static TracedModel model(String statements, double[] x, double[] y) {
    String text = HEAD + "model { " + statements + " }";
    return Models.traced(StanProgram.parse("m.stan", text).withData(data(x, y)));
  }

  private static TracedModel model(String statements) {
    return model(statements, column(2), column(3));
  }

  /** Checks that the two agree, and gives the share of the gradient's work that is left. */
  private static double compare(TracedModel model) {
    CompiledModel plain = Compiler.compile(model, false);
    CompiledModel rewritten = Compiler.compile(model, true);
    HostModel expected = new HostModel(plain);
    HostModel actual = new HostModel(rewritten);
    Interpreter both = new Interpreter(rewritten.logDensityAndGradient(), rewritten.data());
    for (int seed = 0; seed < 10; seed++) {
      double[] position = new SplittableRandom(seed).doubles(plain.dimension(), -2, 2).toArray();
      double[] gradient = new double[position.length];
      double[] logDensity = new double[1];
      both.run(position, gradient, logDensity);
      assertClose(
          new double[] {logDensity[0], actual.logDensity(position)},
          expected.logDensity(position),
          expected.logDensity(position));
      assertClose(gradient, expected.gradient(position));
      assertClose(actual.gradient(position), expected.gradient(position));
    }
    return Cost.of(rewritten.gradient()) / Cost.of(plain.gradient());
  }

  private static void assertClose(double[] actual, double... expected) {
    double size = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    assertThat(actual).containsExactly(expected, within(1e-12 * size));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hit ~ bernoulli_logit(a + b * dose);",
        "hit ~ bernoulli_logit(D * beta);",
        "hit ~ poisson_log(beta[g]);",
        "hit ~ poisson(s * dose);",
        "y ~ normal(a, s);",
        "y ~ normal(exp(beta[g]) + b * dose, s);",
        "y ~ normal(a * dose, s + dose);",
        "y ~ normal(inv_logit(D * beta), exp(b * dose));",
        "y ~ lognormal(beta[g], s);",
        "y ~ normal(a + b * x, s);",
        "y ~ normal(a + b * x + s * x, dose);",
        "y ~ normal(a + s * beta[g] - b * x ./ dose, sqrt(s));",
        "y ~ normal_id_glm(X, a, beta, s);",
        "y ~ normal(X * beta + D * beta, s);",
        "for (n in 1:240) y[n] ~ normal(a + b * log(x[n]), s);",
        "for (n in 3:240) y[n] ~ normal(a + b * y[n - 1] + beta[1] * y[n - 2], s);",
        "for (n in 1:240) target += -s * square(y[n] - b * x[n]) / 4 - square(x[n] - a * y[n]);",
      })
  void rowsCollapse(String statements) {
    assertThat(compare(model(statements))).isLessThan(0.6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hit ~ bernoulli_logit(X * beta);",
        "y ~ student_t(4, beta[g], s);",
        "y ~ normal(exp(b * x), s);",
        "y ~ normal(a + b * x, s + x);",
        "for (n in 1:240) target += -square(square(y[n] - a));",
        "for (n in 1:240) target += -a / (y[n] + s);",
        "for (n in 1:240) target += y[n] > a ? -square(y[n] - a) : 0;",
        "real m = 0; for (n in 1:240) { m = m / 2 + a; dose[n] ~ normal(m, s); }",
        "target += dot_product(exp(beta), P * beta);",
        "target += dot_product(reverse(beta), P * beta);",
        "vector[14] r = P * beta; target += dot_product(beta, r) + r[2];",
        "vector[14] r = P * beta; for (k in 1:14) target += k * (beta[k] * r[k]);",
        "vector[14] r = P * beta; for (k in 1:13) target += beta[k] * r[k];",
        "vector[14] v = beta; vector[14] r = P * v; v[1] = a; target += dot_product(v, r);",
      })
  void otherRowsStay(String statements) {
    assertThat(compare(model(statements))).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "target += -0.5 * dot_product(beta, P * beta);",
        "vector[14] d = beta - a; target += -dot_product(P * d, d);",
      })
  void aQuadraticFormTakesOneProduct(String statements) {
    compare(model(statements));
    Program gradient = Compiler.compile(model(statements), true).gradient();
    assertThat(Traces.count(gradient, Product.class::isInstance)).isEqualTo(1);
  }

  @Test
  void aProductKeepsTheVectorThatItWasGiven() {
    compare(
        model(
            "vector[14] v = beta; vector[240] m = X * v; v[1] = a; y ~ normal(m, s); v ~ std_normal();"));
  }

  @Test
  void anElementThatNoRowTakesMayBeUndefined() {
    String model = "vector[14] m; for (k in 1:13) m[k] = beta[k]; y ~ normal(m[g] + b * x, s);";
    assertThat(compare(model(model))).isLessThan(0.6);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-170, 1e170})
  void columnsWhoseSquaresLeaveTheDoublesStay(double scale) {
    double[] x = Arrays.stream(column(2)).map(value -> value * scale).toArray();
    String model = "y ~ normal(a + (b * " + 1 / scale + ") * x, s);";
    assertThat(compare(model(model, x, column(3)))).isEqualTo(1);
  }

  /** The normal equations would leave no digit of this sum of squares. */
  @Test
  void aRawScaleKeepsTheResiduals() {
    double[] x = Arrays.stream(column(2)).map(value -> 1e9 + value).toArray();
    double[] noise = column(3);
    double[] y = IntStream.range(0, ROWS).mapToDouble(n -> 2 * x[n] + noise[n]).toArray();
    BigDecimal exact = BigDecimal.ZERO;
    for (int n = 0; n < ROWS; n++) {
      exact = exact.add(new BigDecimal(y[n] - 2 * x[n] - 1).pow(2));
    }
    CompiledModel model = Compiler.compile(model("target += dot_self(y - a - b * x);", x, y), true);
    double[] position = new double[model.dimension()];
    position[0] = 1;
    position[1] = 2;

    assertThat(Cost.of(model.logDensity())).isLessThan(ROWS);
    // Each row's mean is itself uncertain by an ulp of y.
    assertThat(new HostModel(model).logDensity(position))
        .isCloseTo(exact.doubleValue(), within(2 * ROWS * Math.ulp(2e9)));
  }

  @Test
  void checksStillSeeEveryRow() {
    double[] y = column(3);
    y[200] = -1;
    assertThatThrownBy(() -> Compiler.compile(model("y ~ lognormal(a, s);", column(2), y), true))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("201");

    HostModel host = new HostModel(Compiler.compile(model("y ~ normal(a, b * dose);"), true));
    double[] position = new double[3 + COLUMNS];
    position[1] = -1;
    assertThat(host.logDensity(position)).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(host.explainFault(position)).hasMessageContaining("scale");
  }
}
