package dev.lockstep.compiler.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Template;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.lanes.OwnData;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The passes that merge rows, drop checks and work from a scale's logarithm all meet in
 * regressions. Together they must leave the density of the traced program, and its support, in a
 * run and in a study.
 */
class RandomRegressionsTest {
  private static final int ROWS = 48;
  private static final int COLUMNS = 3;
  private static final double STEP = 1e-7;
  private static final String HEAD =
      """
      data {
        vector[48] x; vector[48] y; vector[48] dose; matrix[48, 3] D; matrix[3, 3] P;
        array[48] int g; array[48] int hit;
      }
      parameters { real a; real b; real<lower=0> s; vector[3] beta; }
      """;

  static IntStream seeds() {
    return IntStream.range(0, 16);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCompiledDensityIsTheTracedOne(int seed) {
    Random random = new Random(31L * seed * seed + seed);
    String text =
        "model { vector[48] m = D * beta; real t = 0; "
            + statement(random)
            + statement(random)
            + any(
                random,
                "",
                "",
                "target += t;",
                "target += -0.3 * t + 0.1 * target();",
                "beta ~ normal(t, s);",
                "target += -dot_product(beta, P * beta);")
            + " }";
    TracedModel traced =
        Models.traced(StanProgram.parse("m.stan", HEAD + text).withData(data(random)));
    CompiledModel compiled = Compiler.compile(traced, true);
    HostModel host = new HostModel(compiled);
    Interpreter reference = new Interpreter(traced.program(), traced.data());
    Interpreter both = new Interpreter(compiled.logDensityAndGradient(), compiled.data());
    Template.Bound lane =
        new Template(traced, false).bind(Template.Shape.of(traced), traced).orElseThrow();
    OwnData own = lane.variant().ownData();
    Interpreter inLane = new Interpreter(own.of(lane.model().logDensityAndGradient()), new Data());
    double[] data = own.pack(lane.model().data());
    for (int point = 0; point < 8; point++) {
      double[] position = random.doubles(compiled.dimension(), -1, 1.5).toArray();
      double expected = logDensity(reference, traced, position);
      double[] gradient = new double[position.length];
      double[] total = new double[1];
      both.run(position, gradient, total);
      double[] laneGradient = new double[position.length];
      double[] laneTotal = new double[1];
      inLane.run(position, laneGradient, laneTotal, data);
      double[] found = {total[0], laneTotal[0], host.logDensity(position)};
      if (Double.isInfinite(expected)) {
        assertThat(found).as(text).containsOnly(expected);
        continue;
      }
      double size = 1 + Math.abs(expected);
      assertThat(found)
          .as(text)
          .containsExactly(new double[] {expected, expected, expected}, within(1e-11 * size));
      double[] slope = slope(reference, traced, position);
      double steepest = size + Arrays.stream(slope).map(Math::abs).max().orElseThrow();
      if (Double.isFinite(steepest)) {
        assertThat(gradient).as(text).containsExactly(slope, within(1e-4 * steepest));
        assertThat(laneGradient).as(text).containsExactly(gradient, within(1e-11 * steepest));
        assertThat(host.gradient(position))
            .as(text)
            .containsExactly(gradient, within(1e-11 * steepest));
      }
    }
  }

  private static double logDensity(Interpreter reference, TracedModel model, double[] position) {
    double[] total = new double[1];
    try {
      reference.run(position, total, new double[model.reported().size()]);
    } catch (InputException outsideTheSupport) {
      return Double.NEGATIVE_INFINITY;
    }
    return Double.isFinite(total[0]) ? total[0] : Double.NEGATIVE_INFINITY;
  }

  private static double[] slope(Interpreter reference, TracedModel model, double[] position) {
    double[] slope = new double[position.length];
    for (int i = 0; i < slope.length; i++) {
      for (int side : new int[] {-1, 1}) {
        double[] moved = position.clone();
        moved[i] += side * STEP;
        slope[i] += side * logDensity(reference, model, moved) / (2 * STEP);
      }
    }
    return slope;
  }

  private static String statement(Random random) {
    String mean = term(random) + any(random, " + ", " - ") + term(random);
    String scale =
        any(
            random,
            "s",
            "s",
            "b",
            "sqrt(s)",
            "sqrt(b)",
            "exp(a)",
            "dose[n]",
            "s * dose[n]",
            "b * dose[n]",
            "exp(beta[g[n]])",
            "sqrt(s + b * dose[n])",
            "2");
    String outcome = any(random, "y[n]", "y[n]", "dose[n]", "log(y[n])", "y[n] - a", "y[n] * b");
    String body =
        any(
            random,
            "OUT ~ normal(MEAN, SCALE);",
            "OUT ~ normal(MEAN, SCALE);",
            "y[n] ~ lognormal(MEAN, SCALE);",
            "OUT ~ student_t(4, MEAN, SCALE);",
            "y[n] ~ gamma(SCALE, exp(MEAN));",
            "hit[n] ~ bernoulli_logit(MEAN);",
            "hit[n] ~ poisson_log(MEAN);",
            "hit[n] ~ poisson(SCALE);",
            "target += -square(OUT - (MEAN)) / (SCALE) + (MEAN) * y[n];",
            "target += -0.01 * target() - square(OUT - (MEAN));",
            "t += normal_lpdf(OUT | MEAN, SCALE);",
            "t += bernoulli_logit_lpmf(hit[n] | MEAN);",
            "if (hit[n]) OUT ~ normal(MEAN, SCALE);",
            "if (a > 0) OUT ~ normal(MEAN, SCALE);",
            "target += log_mix(0.3, normal_lpdf(OUT | MEAN, SCALE), normal_lpdf(y[n] | 0, s));",
            "{ m[n] = MEAN; OUT ~ normal(m[n], SCALE); }");
    return any(random, "for (n in 1:48) ", "for (n in 1:48) ", "for (n in 5:45) ")
        + body.replace("OUT", outcome).replace("MEAN", mean).replace("SCALE", scale)
        + " ";
  }

  private static String term(Random random) {
    return any(
        random,
        "a",
        "b * dose[n]",
        "b * x[n]",
        "beta[g[n]]",
        "s * beta[g[n]]",
        "m[n]",
        "m[n]",
        "m[g[n]]",
        "D[n] * beta",
        "a * b / dose[n]",
        "a * hit[n]",
        "0.5 * y[n]",
        "sqrt(b)");
  }

  private static String any(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** All but x and y repeat, so that rows can merge. */
  private static DataSet data(Random random) {
    double[] levels = random.doubles(2 * COLUMNS, -1, 1).toArray();
    double[] design =
        IntStream.range(0, ROWS * COLUMNS).mapToDouble(i -> levels[i % levels.length]).toArray();
    return DataSet.empty()
        .with("x", random.doubles(ROWS, -1, 1).toArray())
        .with("y", random.doubles(ROWS, 0.5, 3).toArray())
        .with("dose", random.ints(ROWS, 1, 3).asDoubleStream().toArray())
        .with("D", new int[] {ROWS, COLUMNS}, design)
        .with("P", new int[] {COLUMNS, COLUMNS}, random.doubles(COLUMNS * COLUMNS).toArray())
        .with("g", random.ints(ROWS, 1, COLUMNS + 1).toArray())
        .with("hit", random.ints(ROWS, 0, 2).toArray());
  }
}
