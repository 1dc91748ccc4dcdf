package dev.lockstep.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.Programs;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.lanes.OwnData;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Distributions;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateTest {
  private static final int MODELS = 40;
  private static final int SIZE = RandomModels.DIMENSION;

  private static TracedModel model(int seed) {
    return seed % 2 == 0 ? RandomModels.generate(seed) : RandomModels.generateDiverging(seed);
  }

  /** The same program on other data: every array is rotated, so indices stay in range. */
  private static TracedModel otherData(int seed) {
    TracedModel model = model(seed);
    for (Buffer buffer : model.program().buffers(Buffer.Kind.DATA)) {
      double[] values = model.data().get(buffer);
      double[] old = values.clone();
      Arrays.setAll(values, i -> old[(i + 1) % old.length]);
    }
    return model;
  }

  @Test
  void codeMadeFromOneDataSetComputesAnothersDensity() {
    for (int seed = 0; seed < MODELS; seed++) {

      TracedModel other = otherData(seed);
      assertThat(shapeOf(other)).isEqualTo(shapeOf(model(seed)));
      Template.Bound bound = bind(new Template(model(seed), false), other).orElseThrow();
      CompiledModel code = bound.variant().code();
      OwnData own = bound.variant().ownData();
      double[] data = own.pack(bound.model().data());
      code.programs().stream()
          .map(own::of)
          .forEach(p -> Programs.requireLowered(p, Variability.of(p)));

      SplittableRandom random = new SplittableRandom(~seed);
      double[] x = random.doubles(SIZE, -0.5, 0.5).toArray();
      CompiledModel alone = Compiler.compile(other);
      HostModel expected = new HostModel(alone);
      double[] expectedReport = new double[2];
      new Interpreter(alone.report(), alone.data()).run(x, expectedReport);

      double[][] densities = new double[2][1];
      double[][] gradients = new double[2][SIZE];
      double[] report = new double[2];
      run(own.of(code.logDensity()), x, densities[0], data);
      run(own.of(code.gradient()), x, gradients[0], data);
      run(own.of(code.logDensityAndGradient()), x, gradients[1], densities[1], data);
      run(own.of(code.report()), x, report, data);

      double tolerance = 1e-10 * (1 + Math.abs(expected.logDensity(x)));
      double[] slope = expected.gradient(x);
      for (int i = 0; i < 2; i++) {
        assertThat(densities[i][0])
            .as("seed %d", seed)
            .isCloseTo(expected.logDensity(x), within(tolerance));
        assertThat(gradients[i]).as("seed %d", seed).containsExactly(slope, within(tolerance));
      }
      assertThat(report).as("seed %d", seed).containsExactly(expectedReport, within(tolerance));
    }
  }

  @ParameterizedTest
  @CsvSource({"5, 0.3", "1000, 0", "1000, 900", "1001, -2"})
  void logisticRowsShareTheirLogarithms(int rows, double slope) {
    String text =
        """
        data { int N; vector[N] x; array[N] int y; }
        parameters { real b; }
        model {
          y ~ bernoulli_logit(b * x);
          for (n in 1:N) target += log1p_exp(b * x[n] - 1);
        }
        """;
    SplittableRandom random = new SplittableRandom(rows);
    DataSet data =
        DataSet.empty()
            .with("N", rows)
            .with("x", random.doubles(rows, -1, 1).toArray())
            .with("y", random.ints(rows, 0, 2).toArray());
    TracedModel model = Models.traced(StanProgram.parse("logit.stan", text).withData(data));
    Template.Bound bound = bind(new Template(model, false), model).orElseThrow();
    OwnData own = bound.variant().ownData();
    Program both = own.of(bound.model().logDensityAndGradient());
    double[] at = {slope};
    double[] density = new double[1];
    double[] gradient = new double[1];
    run(both, at, gradient, density, own.pack(bound.model().data()));

    HostModel expected = new HostModel(Compiler.compile(model));
    assertThat(density[0]).isCloseTo(expected.logDensity(at), within(1e-9));
    assertThat(gradient).containsExactly(expected.gradient(at), within(1e-10));
    assertThat(
            Traces.count(
                both, s -> s instanceof Loop loop && takes(loop, Op.EXP) && takes(loop, Op.LOG1P)))
        .isZero();
  }

  private static boolean takes(Loop loop, Op op) {
    return loop.body().stream().anyMatch(s -> s instanceof Compute compute && compute.is(op));
  }

  @Test
  void sizesAndLiteralsMakeAShapeAndValuesDoNot() {
    String shape = shapeOf(counts(2, 1, 4));
    assertThat(shapeOf(counts(2, 7, 0))).isEqualTo(shape);
    assertThat(shapeOf(counts(2, 1, 4, 4))).isNotEqualTo(shape);
    assertThat(shapeOf(counts(3, 1, 4))).isNotEqualTo(shape);
  }

  @Test
  void scalarDataIsNoPartOfAShapeInStanOrJava() {
    StanProgram program =
        StanProgram.parse(
            "coin.stan",
            "data { int n; int y; } parameters { real<lower=0, upper=1> p; }"
                + " model { y ~ binomial(n, p); }");
    IntFunction<Model> stan = y -> program.withData(DataSet.empty().with("n", 9 + y).with("y", y));
    IntFunction<Model> java =
        y ->
            Model.define(
                m ->
                    m.observe(
                        y, Distributions.binomial(9, m.parameter("p", Distributions.beta(1, 1)))));
    for (IntFunction<Model> coin : List.of(stan, java)) {
      assertThat(shapeOf(Models.traced(coin.apply(3))))
          .isEqualTo(shapeOf(Models.traced(coin.apply(0))));
    }
  }

  @Test
  void dataThatFailsACheckIsRefusedButStillMakesATemplate() {
    Template template = new Template(counts(2, -1, 4), true);
    assertThat(bind(template, counts(2, -1, 4))).isEmpty();
    assertThat(bind(template, counts(2, 1, 4))).isPresent();
  }

  private static TracedModel counts(int priorShape, int... y) {
    String text =
        "data { int N; array[N] int y; } parameters { real<lower=0> rate; }"
            + " model { rate ~ gamma("
            + priorShape
            + ", 1); y ~ poisson(rate); }";
    DataSet data = DataSet.empty().with("N", y.length).with("y", y);
    return Models.traced(StanProgram.parse("counts.stan", text).withData(data));
  }

  private static void run(Program program, double[]... arguments) {
    // A program that reads no data does not take it.
    new Interpreter(program, new Data()).run(Arrays.copyOf(arguments, program.arguments().size()));
  }

  private static String shapeOf(TracedModel model) {
    return Template.Shape.of(model).text();
  }

  private static Optional<Template.Bound> bind(Template template, TracedModel model) {
    return template.bind(Template.Shape.of(model), model);
  }
}
