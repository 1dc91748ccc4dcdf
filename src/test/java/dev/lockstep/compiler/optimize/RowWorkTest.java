package dev.lockstep.compiler.optimize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Traces;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The work that each row of a density is spared, and the results that must survive it. */
class RowWorkTest {
  private static CompiledModel compile(int size, String statements) {
    String text = "parameters { vector[" + size + "] x; } model { " + statements + " }";
    return Compiler.compile(
        Models.traced(StanProgram.parse("m.stan", text).withData(DataSet.empty())), false);
  }

  /** The log density, from the entry that also gives the gradient. */
  private static double logDensity(CompiledModel model, double... position) {
    double[] result = new double[1];
    new Interpreter(model.logDensityAndGradient(), model.data())
        .run(position, new double[position.length], result);
    assertThat(new HostModel(model).logDensity(position)).isEqualTo(result[0]);
    return result[0];
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 32, 33, 64, 2500})
  void logisticTermsKeepTheirDigitsFromTinyToLargest(int rows) {
    CompiledModel model = compile(rows, "1 ~ bernoulli_logit(x);");
    assertThat(Traces.count(model.logDensityAndGradient(), Op.EXP)).isEqualTo(1);
    for (double centre : new double[] {-800, -3, 0, 3, 50, 700}) {
      double[] x = new SplittableRandom(rows).doubles(rows, centre - 1, centre + 1).toArray();
      double expected =
          Arrays.stream(x).map(v -> Math.min(v, 0) - Math.log1p(Math.exp(-Math.abs(v)))).sum();
      assertThat(logDensity(model, x)).isCloseTo(expected, withinPercentage(1e-12));
    }
    assertThat(GradientCheck.of(compile(Math.min(rows, 40), "1 ~ bernoulli_logit(x);"), 1).passed())
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ':',
      textBlock =
          """
          1 ~ bernoulli_logit(x); : NaN
          1 ~ normal(x, 1); : Infinity
          1 ~ normal(0, x); : -1
          1 ~ normal(0, sqrt(x)); : -1
          0 ~ normal(0, sqrt(x)); : 0
          1 ~ normal(0, exp(x)); : 710
          0 ~ normal(0, exp(x)); : -746
          target += normal_lcdf(1 | x, 1); : -Infinity
          """)
  void aBadArgumentInOneRowIsStillRefused(String statements, double bad) {
    CompiledModel model = compile(3, statements);
    assertThat(logDensity(model, 1, 1, 1)).isFinite();
    assertThat(logDensity(model, 1, bad, 1)).isEqualTo(Double.NEGATIVE_INFINITY);
  }

  @Test
  void aScaleThatIsAnExponentialOrARootIsNeverFormed() {
    CompiledModel volatility = compile(5, "2 ~ normal(0, exp(x / 2));");
    assertThat(
            Traces.count(
                volatility.logDensityAndGradient(), s -> s instanceof Compute c && c.isCostly()))
        .isEqualTo(1);
    assertThat(GradientCheck.of(volatility, 1).passed()).isTrue();

    CompiledModel variance = compile(5, "2 ~ normal(x, sqrt(x));");
    assertThat(Traces.count(variance.gradient(), s -> s instanceof Compute c && c.isCostly()))
        .isEqualTo(1);
    assertThat(GradientCheck.at(variance, new double[] {1, 2, 3, 4, 5}).passed()).isTrue();
  }

  @Test
  void aRecurrenceThatKeepsItsElementsNeedsNoTapeAndNoGuards() {
    CompiledModel model =
        compile(
            2,
            "vector[100] v; v[1] = 1; for (t in 2:100) v[t] = x[1] + x[2] * v[t - 1]; v ~ std_normal();");
    assertThat(Traces.workspace(model.gradient())).isBetween(200, 210);
    assertThat(Traces.count(model.gradient(), Op.SELECT)).isZero();
    assertThat(GradientCheck.at(model, new double[] {0.3, 0.8}).passed()).isTrue();
  }

  @Test
  void aPriorAndATransformWriteTheirGradientInOnePass() {
    CompiledModel model =
        compile(
            40,
            "vector[40] h = 2 * x; for (t in 2:40) h[t] += h[t - 1] / 2; x ~ std_normal(); 1 ~ normal(h, 3);");
    Buffer gradient = model.gradient().arguments().get(1);
    assertThat(Traces.count(model.gradient(), s -> gradient.equals(s.written()))).isEqualTo(1);
    assertThat(GradientCheck.of(model, 1).passed()).isTrue();
  }

  /** Each leaves an infinite element out of the density. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "for (t in 1:3) v[t] = x[t] * exp(x[t]); v[3] = 0; v ~ std_normal();",
        "for (t in 1:3) v[t] = x[t] * exp(x[t]); v[1:2] ~ std_normal();",
        "for (t in 1:3) v[t] = x[t] * exp(x[t]); for (t in 1:3) if (x[t] < 9) v[t] ~ std_normal();",
        "v[1] = 0; for (t in 1:2) { v[t] = x[t]; v[t + 1] = x[3] * exp(x[3]); } v[3] = 0; v ~ std_normal();",
      })
  void anUnusedElementStillHasNoEffect(String statements) {
    double[] gradient =
        new HostModel(compile(3, "vector[3] v; " + statements)).gradient(new double[] {1, 1, 800});
    assertThat(gradient[0]).isNegative();
    assertThat(gradient[2]).isZero();
  }
}
