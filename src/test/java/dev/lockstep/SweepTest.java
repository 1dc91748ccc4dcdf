package dev.lockstep;

import static dev.lockstep.model.Distributions.bernoulli;
import static dev.lockstep.model.Distributions.gamma;
import static dev.lockstep.model.Distributions.normal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Target;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.optimize.Cost;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.Vector;
import dev.lockstep.model.access.Models;
import dev.lockstep.sampler.gibbs.Enumeration;
import dev.lockstep.sampler.gibbs.Update;
import dev.lockstep.stan.StanProgram;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The cost of a sweep, its warm-up on awkward models, and the mistakes that it refuses. */
class SweepTest {
  private static final Settings SETTINGS =
      Settings.defaults().seed(1).chains(64).device(Device.CPU);

  private static Summary summarize(Model model, Sampler sampler) {
    try (Fit fit = Lockstep.sample(model, SETTINGS.sampler(sampler))) {
      return fit.summary();
    }
  }

  private static void refuses(Model model, String message, Block... blocks) {
    assertThatThrownBy(() -> summarize(model, Sampler.gibbs(blocks)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  /** The program that draws the indicators of a mixture of so many observations. */
  private static Program indicatorUpdate(int observations) {
    int[] counts = IntStream.range(0, observations).map(i -> i % 11).toArray();
    Model mixture =
        StanProgram.read(Path.of("examples/binomial_mixture.stan"))
            .withData(DataSet.empty().with("N", observations).with("y", counts));
    CompiledModel model = Compiler.compile(Models.traced(mixture));
    List<Object> programs = new ArrayList<>();
    try (Backend backend = new CpuBackend(1);
        Ensemble real = backend.ensemble(1, 1, model.data())) {
      Ensemble watched =
          (Ensemble)
              Proxy.newProxyInstance(
                  Ensemble.class.getClassLoader(),
                  new Class<?>[] {Ensemble.class},
                  (proxy, method, arguments) -> {
                    if (method.getName().equals("kernel")) {
                      programs.add(arguments[0]);
                    }
                    return method.invoke(real, arguments);
                  });
      Chains chains =
          new Chains(Groups.single(watched, model), Target.of(model), MetricRoom.DIAGONAL);
      programs.clear();
      Update unused =
          new Enumeration(chains, model.source().annotations().integerParameters().get(0));
    }
    assertThat(programs).hasSize(1);
    return (Program) programs.get(0);
  }

  @Test
  void indicatorsCostInProportionToTheirNumberInCodeOfOneSize() {
    List<List<Statement>> statements = new ArrayList<>();
    List<Double> costs = new ArrayList<>();
    for (int observations : new int[] {200, 20_000}) {
      Program program = indicatorUpdate(observations);
      List<Statement> all = new ArrayList<>();
      program.walk(all::add);
      // The count of work is exact only for loops of known lengths.
      assertThat(all)
          .noneMatch(each -> each instanceof Loop loop && !(loop.count() instanceof Constant));
      statements.add(all);
      costs.add(Cost.of(program));
    }
    assertThat(costs.get(1) / costs.get(0)).isBetween(90.0, 100.0);
    assertThat(statements.get(1)).hasSameSizeAs(statements.get(0));
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"componentwise", "slice"})
  void scalesFarFromOneAreFound(String sampler) {
    Model model =
        Problems.stan("parameters { vector[2] x; } model { x ~ normal([3e7, 5]', [1e4, 1e-6]'); }");
    Summary summary = summarize(model, Sampler.named(sampler));
    Problems.assertMoments(summary, "x[1]", 3e7, 1e4);
    Problems.assertMoments(summary, "x[2]", 5, 1e-6);
    assertThat(summary.warnings()).isEmpty();
  }

  /**
   * Forty of sixty sites have a sighting, so no random start is possible. With psi flat, the
   * posterior is Beta(41, 21) on 0.8 psi, cut at 0.8; its moments come from quadrature.
   */
  @Test
  @Tag("long")
  void indicatorsThatTheDataFixStartAndRaiseNoWarning() {
    Model model =
        Problems.stan(
            """
            parameters { real<lower=0, upper=1> psi; array[60] int<lower=0, upper=1> z; }
            model { z ~ bernoulli(psi); for (i in 1:60) (i <= 40) ~ bernoulli(0.8 * z[i]); }
            """);
    Summary summary = summarize(model, Sampler.auto());
    Problems.assertMoments(summary, "psi", 0.825456, 0.073239);
    assertThat(summary.variable("z[1]").mean()).isEqualTo(1);
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  void anIndexThatOneValuePutsOutOfRangeEndsTheRun() {
    Model model =
        Problems.stan(
            """
            transformed data { vector[3] w = [1, 2, 3]'; }
            parameters { int<lower=1, upper=4> k; } model { target += w[k]; }
            """);
    assertThatThrownBy(() -> summarize(model, Sampler.auto()))
        .hasMessageContaining("index 4 is out of range for w");
  }

  @Test
  void aWrongConditionalIsRefusedByName() {
    refuses(
        Problems.midge(),
        "the full conditional of precision does not match the model",
        GibbsProblems.MIDGE_MU,
        GibbsProblems.midgePrecision(5));
    // Right where it has any density, but it leaves out half of the line.
    refuses(
        Problems.stan("parameters { real x; } model { target += -abs(x); }"),
        "the full conditional of x does not match",
        Block.conditional("x", s -> gamma(1, 1)));
    // Right at the random starts, and wrong where the posterior is.
    refuses(
        Problems.stan(
            "parameters { real a; real b; } model { a ~ normal(50, 1); b ~ normal(a, 1); }"),
        "the full conditional of b does not match",
        Block.conditional("b", s -> normal(s.real("a"), s.real("a").lessThan(10).select(1, 1.1))),
        Block.conditional("a", s -> normal(s.real("b").plus(50).times(0.5), Math.sqrt(0.5))));
  }

  @Test
  void aConditionalThatSeldomLeavesTheSupportIsWarnedOf() {
    Model model =
        Problems.stan("parameters { real x; } model { x ~ normal(0, 1); if (x > 3.7) reject(x); }");
    assertThat(
            summarize(model, Sampler.gibbs(Block.conditional("x", s -> normal(0, 1)))).warnings())
        .anyMatch(warning -> warning.startsWith("The draws are wrong"));
  }

  @Test
  void rulesReadAndDrawMatricesByRow() {
    Model model =
        Problems.stan(
            """
            parameters { matrix[2, 3] a; real b; }
            model { for (i in 1:2) a[i] ~ normal(i * [1, 10, 100], 1); b ~ normal(a[1, 3], 1); }
            """);
    Block b = Block.conditional("b", s -> normal(s.matrix("a").get(0, 2), 1));
    Block a =
        Block.conditional(
            "a",
            (s, i) -> {
              Vector prior =
                  s.builder().data("steps", new double[] {1, 10, 100}).times(i.plus(1).toReal());
              Vector seen = s.builder().vector(3, j -> i.equalTo(0).and(j.equalTo(2)).select(1, 0));
              Vector variances = seen.plus(1).reciprocal();
              return normal(prior.plus(seen.times(s.real("b"))).times(variances), variances.sqrt());
            });
    Summary summary = summarize(model, Sampler.gibbs(a, b));
    Problems.assertMoments(summary, "a[2,2]", 20, 1);
    Problems.assertMoments(summary, "b", 100, Math.sqrt(2));
  }

  @Test
  void mistakesInBlocksAreNamed() {
    Model model = GibbsProblems.bivariateNormal();
    Block y = GibbsProblems.given("y", "x");
    refuses(model, "nothing updates x", y);
    refuses(
        model,
        "names 'w', which is not among the parameters: x, y",
        y,
        GibbsProblems.given("w", "x"));
    refuses(model, "x is named twice", y, Block.of(Sampler.slice(), "x", "x"));
    refuses(model, "no parameter named w", y, GibbsProblems.given("x", "w"));
    refuses(model, "reads x itself", y, GibbsProblems.given("x", "x"));
    refuses(
        model,
        "y is a real, but is read as a vector",
        y,
        Block.conditional("x", s -> normal(s.vector("y"), 1)));
    refuses(
        model,
        "x is continuous, but its distribution is discrete",
        y,
        Block.conditional("x", s -> bernoulli(0.5)));
    refuses(model, "x is a scalar", y, Block.conditional("x", (s, i) -> normal(0, 1)));
    refuses(
        model,
        "cannot draw x, since normal's scale is -",
        y,
        Block.of(Proposal.of("x", s -> normal(0, s.real("y")))));
    refuses(
        model,
        "may not declare parameters",
        y,
        Block.conditional("x", s -> normal(s.builder().parameter("w"), 1)));
    refuses(model, "tempering", y, Block.of(Sampler.named("tempering"), "x"));
    refuses(model, "independence", y, Block.of(Sampler.named("independence"), "x"));
    refuses(
        Model.define(m -> m.parameter("v", 3, normal(0, 1))),
        "v has size 3, but its distribution has size 2",
        Block.conditional("v", s -> normal(s.builder().data("means", new double[2]), 1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          int<lower=0> n;                                      | needs both a lower and an upper bound
          int<lower=0, upper=3> k; int<lower=0, upper=k> n;    | one integer that follows from the data
          int<lower=0, upper=1000000> n;                       | between 1 and 100000 possible values
          """)
  void anIntegerNeedsUsableBounds(String declarations, String message) {
    assertThatThrownBy(() -> Problems.stan("parameters { " + declarations + " }"))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("test.stan:1:")
        .hasMessageContaining(message);
  }
}
