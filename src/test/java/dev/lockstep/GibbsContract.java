package dev.lockstep;

import static dev.lockstep.Problems.STANDARD_ERRORS;
import static dev.lockstep.Problems.assertMoments;
import static dev.lockstep.model.DiscreteDistributions.categoricalLogit;
import static dev.lockstep.model.Distributions.beta;
import static dev.lockstep.model.Distributions.dirichlet;
import static dev.lockstep.model.Distributions.lognormal;
import static dev.lockstep.model.Distributions.multiNormal;
import static dev.lockstep.model.Distributions.normal;
import static dev.lockstep.model.Distributions.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.model.Int;
import dev.lockstep.model.Matrix;
import dev.lockstep.model.Model;
import dev.lockstep.model.ModelBuilder;
import dev.lockstep.model.Real;
import dev.lockstep.model.State;
import dev.lockstep.model.Vector;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Gibbs sweeps with known answers, which every backend must reproduce. */
public abstract class GibbsContract extends BackendContract {
  private static final Settings SETTINGS =
      Settings.defaults().seed(1).chains(64).warmup(150).draws(400);

  private Summary summarize(Model model, Sampler sampler) {
    try (Fit fit = Runs.on(open(), model, SETTINGS.sampler(sampler))) {
      return fit.summary();
    }
  }

  /** Checks a quantity of which each chain gives an independent estimate. */
  private static void assertAcrossChains(IntToDoubleFunction estimate, double expected) {
    double[] each = IntStream.range(0, 64).mapToDouble(estimate).toArray();
    double mean = Arrays.stream(each).sum() / each.length;
    double variance =
        Arrays.stream(each).map(x -> (x - mean) * (x - mean)).sum() / (each.length - 1);
    assertThat(mean)
        .isCloseTo(expected, within(STANDARD_ERRORS * Math.sqrt(variance / each.length)));
  }

  private static double meanProduct(double[] a, double[] b, int lag) {
    return IntStream.range(lag, a.length)
        .mapToDouble(t -> a[t] * b[t - lag])
        .average()
        .orElseThrow();
  }

  /** Conditioning on the last sweep's value would give a correlation of 0. */
  @Test
  void bivariateNormal() {
    Sampler gibbs = Sampler.gibbs(GibbsProblems.given("x", "y"), GibbsProblems.given("y", "x"));
    try (Fit fit =
        Runs.on(open(), GibbsProblems.bivariateNormal(), SETTINGS.sampler(gibbs).draws(1000))) {
      double[][] x = fit.posterior().draws("x");
      double[][] y = fit.posterior().draws("y");
      assertAcrossChains(c -> meanProduct(x[c], y[c], 0), 0.8);
      assertAcrossChains(c -> meanProduct(x[c], x[c], 1), 0.64);
      assertMoments(fit.summary(), "x", 0, 1);
      // Sokal's standard error of a sum of autocorrelations, over the 15 lags that matter.
      double error = 4.556 * Math.sqrt(2.0 * (2 * 15 + 1) / 64_000);
      assertThat(64_000 / fit.summary().variable("x").essMean())
          .isCloseTo(4.556, within(STANDARD_ERRORS * error));
      assertThat(fit.summary().warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"conditionals", "proposal", "componentwise", "slice", "hmc within"})
  void midgeWings(String way) {
    Sampler sampler =
        switch (way) {
          case "conditionals" ->
              Sampler.gibbs(GibbsProblems.MIDGE_MU, GibbsProblems.midgePrecision(5.5));
          case "proposal" ->
              Sampler.metropolisHastings(
                  Proposal.of("mu", s -> normal(s.real("mu"), 0.07))
                      .and("precision", s -> lognormal(s.real("precision").log(), 0.8)));
          case "hmc within" ->
              Sampler.gibbs(GibbsProblems.MIDGE_MU, Block.of(Sampler.chees(), "precision"));
          default -> Sampler.named(way);
        };
    Summary summary = summarize(Problems.midge(), sampler);
    assertMoments(summary, "mu", 1.814, 0.043766);
    assertMoments(summary, "precision", 65.2571, 29.1839);
    assertThat(summary.warnings()).isEmpty();
  }

  /** A sweep that is not kept skips its log density, unless the next one starts by reading it. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thinningKeepsTheDrawsAndStatisticsOfAFullRun(boolean startsWithProposal) {
    Block mu =
        startsWithProposal
            ? Block.of(Proposal.of("mu", s -> normal(s.real("mu"), 0.07)))
            : GibbsProblems.MIDGE_MU;
    Settings settings =
        SETTINGS.sampler(Sampler.gibbs(mu, GibbsProblems.midgePrecision(5.5))).warmup(10).draws(20);
    try (Fit full = Runs.on(open(), Problems.midge(), settings);
        Fit thinned = Runs.on(open(), Problems.midge(), settings.thin(3))) {
      for (String name : List.of("mu", "precision", "lp__", "accept_stat__")) {
        double[] all = full.posterior().draws(name)[5];
        assertThat(thinned.posterior().draws(name)[5])
            .as(name)
            .isEqualTo(IntStream.range(0, 7).mapToDouble(i -> all[3 * i]).toArray());
      }
      assertThat(thinned.summary().run().orElseThrow().acceptance())
          .isEqualTo(full.summary().run().orElseThrow().acceptance());
    }
  }

  @Test
  void aThinnedRunEndsWithTheLogDensitiesOfItsLastSweep(@TempDir Path directory) {
    Sampler gibbs = Sampler.gibbs(GibbsProblems.MIDGE_MU, GibbsProblems.midgePrecision(5.5));
    Settings settings = SETTINGS.sampler(gibbs).warmup(10).draws(20);
    Path file = directory.resolve("run");
    Runs.on(open(), Problems.midge(), settings.thin(3).checkpoint(file)).close();
    try (Fit full = Runs.on(open(), Problems.midge(), settings);
        CheckpointFile saved = CheckpointFile.open(file, "run", 1)) {
      assertThat(saved.reals("chains.log_density")[5])
          .isEqualTo(full.posterior().draws("lp__")[5][19]);
    }
  }

  /** The first values are impossible, and the rest have log densities far from zero. */
  @Test
  void anIntegerTakesEachValueWithItsChance() {
    Model model =
        Problems.stan(
            """
            parameters { int<lower=1, upper=7> k; }
            model {
              target += [negative_infinity(), negative_infinity(), 0, log(5), -900, negative_infinity(), log(2)][k] - 3000;
            }
            """);
    try (Fit fit = Runs.on(open(), model, SETTINGS)) {
      double[][] draws = fit.posterior().draws("k");
      double[] chances = {0, 0, 0.125, 0.625, 0, 0, 0.25};
      for (int k = 1; k <= chances.length; k++) {
        int value = k;
        assertAcrossChains(
            c -> Arrays.stream(draws[c]).filter(x -> x == value).count() / 400.0, chances[k - 1]);
      }
    }
  }

  /** Only the last passes of the compiler find that the product's vector is known. */
  @ParameterizedTest
  @ValueSource(strings = {"[0.5]", "[0.5, 0.5]"})
  void anIntegerMayChooseAmongEqualValuesForAProduct(String scales) {
    Model model =
        Problems.stan(
            """
            transformed data {
              matrix[4, 3] x = [[1, 2, 3], [0, 1, 0], [1, 1, 1], [2, 0, 1]];
              row_vector[size(%1$s)] scales = %1$s;
            }
            parameters { real a; int<lower=1, upper=size(scales)> k; }
            model { [1, 2, 3, 5]' ~ normal(a + x * rep_vector(scales[k], 3), 1); }
            """
                .formatted(scales));
    try (Fit fit = Runs.on(open(), model, SETTINGS)) {
      double[][] draws = fit.posterior().draws("a");
      assertAcrossChains(c -> Arrays.stream(draws[c]).average().orElseThrow(), (11 - 6.5) / 4);
    }
  }

  /** Without the Hastings term the mean would be 0.33536. */
  @Test
  void anIndependenceProposalOnTheRawScale() {
    Model model = Model.define(m -> m.parameter("p", beta(5, 10)));
    Sampler sampler = Sampler.metropolisHastings(Proposal.of("p", s -> normal(0.5, 1)));
    try (Fit fit =
        Runs.on(open(), model, SETTINGS.sampler(sampler).draws(1250).thin(5).chains(1024))) {
      assertMoments(fit.summary(), "p", 1.0 / 3, 0.117851);
      assertThat(STANDARD_ERRORS * fit.summary().variable("p").mcseMean())
          .isLessThan(0.33536 - 1.0 / 3);
      double[][] chances = fit.posterior().draws("accept_stat__");
      assertAcrossChains(
          c ->
              IntStream.range(0, 16)
                  .mapToDouble(k -> Arrays.stream(chances[16 * c + k]).average().orElseThrow())
                  .average()
                  .orElseThrow(),
          0.1473);
    }
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMixtureSwitchesLabelsUntilItIsRelabelled(boolean withConditionals) {
    int[] counts = {2, 7, 3, 8, 4, 3, 6, 9, 2, 1, 7, 3, 4, 8, 2, 5, 3, 7, 6, 2, 4, 3, 8, 1, 7};
    Sampler conditionals =
        Sampler.gibbs(
            Block.conditional(
                "z",
                (s, i) -> {
                  Real count = s.builder().data("y", counts).get(i).toReal();
                  Vector p = s.vector("p");
                  return categoricalLogit(
                      p.logit()
                          .times(count)
                          .plus(p.negate().log1p().times(10))
                          .plus(s.vector("weight").log()));
                }),
            Block.conditional(
                "weight", s -> dirichlet(s.builder().vector(2, k -> members(s, k).sum().plus(1)))),
            Block.conditional(
                "p",
                (s, k) -> {
                  Vector members = members(s, k);
                  Real successes = members.dot(s.builder().data("y", counts).toReal());
                  return beta(successes.plus(1), members.sum().times(10).minus(successes).plus(1));
                }));
    Settings settings =
        SETTINGS.sampler(withConditionals ? conditionals : Sampler.chees()).draws(200);
    try (Fit fit = Runs.on(open(), Problems.example("binomial_mixture"), settings)) {
      assertThat(fit.summary().variable("p[1]").rhat()).isGreaterThan(1.1);
      assertThat(fit.summary().warnings()).anyMatch(warning -> warning.contains("label switching"));
      Summary ordered =
          fit.relabel(Relabelling.orderedBy("p").permuting("weight").indicator("z", 1)).summary();
      assertMoments(ordered, "p[1]", 0.286401, 0.047212);
      assertMoments(ordered, "p[2]", 0.699670, 0.059158);
      assertMoments(ordered, "weight[2]", 0.427983, 0.117875);
      assertThat(ordered.variable("p[1]").rhat()).isLessThan(1.05);
      assertThat(ordered.warnings()).isEmpty();
    }
  }

  /** 1 for each count that the mixture's indicators give to a component, and else 0. */
  private static Vector members(State s, Int component) {
    return s.builder()
        .vector(25, i -> s.integers("z").get(i).equalTo(component.plus(1)).select(1, 0));
  }

  /** The moments come from quadrature over tau, with all else integrated out exactly. */
  @Test
  void eightSchools() {
    double[] effects = {28, 8, -3, 7, -1, 1, 18, 12};
    double[] errors = {15, 10, 16, 11, 9, 11, 10, 18};
    Block standardized =
        Block.conditional(
            "z",
            s -> {
              ModelBuilder m = s.builder();
              Vector slopes = m.data("errors", errors).reciprocal().times(s.real("tau"));
              Vector gaps = m.data("effects", effects).minus(s.real("mu"));
              Vector variances = slopes.square().plus(1).reciprocal();
              Vector means = gaps.times(slopes.square()).dividedBy(s.real("tau")).times(variances);
              Matrix covariance =
                  m.matrix(8, 8, (i, j) -> i.equalTo(j).select(variances.get(i), 0));
              return multiNormal(means, covariance);
            });
    Summary summary =
        summarize(
            Problems.example("eight_schools"),
            Sampler.gibbs(
                standardized,
                Block.of(Sampler.slice(), "tau"),
                Block.of(Sampler.randomWalk(), "mu")));
    assertMoments(summary, "mu", 4.39682, 3.31770);
    assertMoments(summary, "tau", 3.59771, 3.21996);
    assertThat(summary.warnings()).isEmpty();
  }

  /** Neighbours on a chain of spins agree with chance 0.8, and the first is 1 with chance 0.9. */
  @Test
  void integersAloneThatMeetInTerms() {
    Model model =
        Problems.stan(
            """
            parameters { array[7] int<lower=0, upper=1> z; int<lower=-2, upper=7> n; }
            model {
              z[1] ~ bernoulli(0.9);
              for (t in 2:7) z[t] ~ bernoulli(z[t - 1] == 1 ? 0.8 : 0.2);
              n + 2 ~ binomial(9, 0.3);
            }
            """);
    Summary summary = summarize(model, Sampler.auto());
    for (int t = 1; t <= 7; t++) {
      double chance = 0.5 + 0.4 * Math.pow(0.6, t - 1);
      VariableSummary found = summary.variable("z[" + t + "]");
      assertThat(found.mean()).isCloseTo(chance, within(STANDARD_ERRORS * found.mcseMean()));
    }
    assertMoments(summary, "n", 0.7, Math.sqrt(9 * 0.3 * 0.7));
    assertThat(summary.run().orElseThrow().sampler()).isEqualTo("gibbs");
    assertThat(summary.warnings()).isEmpty();
  }

  /** Uniform on a triangle. Moving a must leave the value of b, not its coordinate, as it is. */
  @Test
  void aConditionalHoldsFixedAParameterWhoseBoundItMoves() {
    Model model =
        Problems.stan(
            "parameters { real<lower=0, upper=1> a; real<lower=0, upper=a> b; } model {}");
    Summary summary =
        summarize(
            model,
            Sampler.gibbs(
                Block.conditional("a", s -> uniform(s.real("b"), 1)),
                // Truncated by the constraint.
                Block.conditional("b", s -> uniform(0, 1))));
    assertMoments(summary, "a", 2.0 / 3, Math.sqrt(1.0 / 18));
    assertMoments(summary, "b", 1.0 / 3, Math.sqrt(1.0 / 18));
  }
}
