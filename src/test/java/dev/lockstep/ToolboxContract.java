package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.model.Model;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What sets each sampler and metric apart, on every backend. */
public abstract class ToolboxContract extends BackendContract {
  private static final Settings SETTINGS = Settings.defaults().seed(1).chains(64);

  private Summary summarize(Model model, Settings settings) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return fit.summary();
    }
  }

  private static double mean(double[][] draws) {
    return Stream.of(draws).flatMapToDouble(Arrays::stream).average().orElseThrow();
  }

  /** The standard error of the mean of all draws, from the spread of the chains' means. */
  private static double standardError(double[][] draws) {
    double all = mean(draws);
    double squares =
        Stream.of(draws)
            .mapToDouble(chain -> Math.pow(mean(new double[][] {chain}) - all, 2))
            .sum();
    return Math.sqrt(squares / (draws.length - 1) / draws.length);
  }

  private static void assertMean(double[][] draws, double expected) {
    assertThat(mean(draws))
        .isCloseTo(expected, within(Problems.STANDARD_ERRORS * standardError(draws)));
  }

  /** Dropping the repeated state after a rejection would widen the draws. */
  @Test
  void aRandomWalkOfFixedScaleOnTheRawScale() {
    Model beta = Problems.stan("parameters { real x; } model { x ~ beta(5, 10); }");
    double[] scales = {0.01, 0.1, 2};
    double[] rejections = {0.0261, 0.2492, 0.9252};
    double[] sizes = new double[3];
    for (int i = 0; i < scales.length; i++) {
      Settings settings =
          SETTINGS
              .sampler(Sampler.randomWalk())
              .metric(Metric.identity())
              .stepSize(scales[i])
              .warmup(100)
              .draws(1000);
      try (Fit fit = Runs.on(open(), beta, settings)) {
        assertMean(fit.posterior().draws("accept_stat__"), 1 - rejections[i]);
        assertMean(fit.posterior().draws("x"), 1 / 3.0);
        sizes[i] = fit.summary().variable("x").essBulk();
        if (i > 0) {
          Problems.assertMoments(fit.summary(), "x", 1 / 3.0, 0.117851);
        }
      }
    }
    assertThat(sizes[1]).isGreaterThan(Math.max(sizes[0], sizes[2]));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRandomWalkWithAGivenOrLaplaceCovariance(boolean given) {
    Model model =
        Problems.stan(
            "parameters { real x; real y; } model { x ~ normal(5, 10); y ~ normal(x, 1); }");
    double[][] exact = {{100, 100}, {100, 101}};
    Settings settings =
        SETTINGS
            .sampler(Sampler.randomWalk())
            .metric(given ? Metric.of(exact) : Metric.laplace())
            .draws(300);
    try (Fit fit = Runs.on(open(), model, settings)) {
      Problems.assertMoments(fit.summary(), "y", 5, Math.sqrt(101));
      assertThat(fit.metric().covariance().orElseThrow()[1])
          .containsExactly(exact[1], within(1e-3));
    }
  }

  @Test
  void temperingWeighsSeparateModesByTheirMass() {
    Model model =
        Problems.stan(
            """
            parameters { real x; }
            model { target += log_mix(0.3, normal_lpdf(x | -10, 1), normal_lpdf(x | 10, 1)); }
            generated quantities { int right = x > 0; }
            """);
    try (Fit fit = Runs.on(open(), model, SETTINGS.sampler(Sampler.tempering()).draws(300))) {
      assertMean(fit.posterior().draws("right"), 0.7);
      assertThat(Problems.STANDARD_ERRORS * standardError(fit.posterior().draws("right")))
          .isLessThan(0.1);
      assertThat(fit.posterior().draws("x")).hasDimensions(64, 300);
      assertThat(fit.summary().warnings()).isEmpty();
    }
    assertThat(summarize(model, SETTINGS.sampler(Sampler.independence()).draws(10)).warnings())
        .anyMatch(warning -> warning.contains("several modes, and the independence sampler"));
  }

  /** On a standard normal in d dimensions the energy has mean d, less the normalising constant. */
  @Test
  void nutsKeepsStansStatistics() {
    Model model =
        Problems.stan("parameters { vector[4] x; } model { target += -dot_self(x) / 2; }");
    try (Fit fit = Runs.on(open(), model, SETTINGS.sampler(Sampler.nuts()).warmup(60).draws(60))) {
      assertMean(fit.posterior().draws("energy__"), 4);
      assertMean(fit.posterior().draws("lp__"), -2);
      assertThat(mean(fit.posterior().draws("divergent__"))).isZero();
      double[] depths = fit.posterior().draws("treedepth__")[0];
      double[] steps = fit.posterior().draws("n_leapfrog__")[0];
      for (int i = 0; i < depths.length; i++) {
        assertThat(steps[i]).isBetween(Math.pow(2, depths[i]) - 1, Math.pow(2, depths[i] + 1) - 1);
      }
      assertThat((double) fit.summary().run().orElseThrow().gradients())
          .isGreaterThan(64 * 60 * mean(fit.posterior().draws("n_leapfrog__")));
    }
  }

  /** Half of it is kinetic, whether the trajectory was accepted or not. */
  @ParameterizedTest
  @ValueSource(strings = {"chees", "meads"})
  void otherHamiltonianSamplersKeepTheirEnergy(String sampler) {
    Model model =
        Problems.stan("parameters { vector[4] x; } model { target += -dot_self(x) / 2; }");
    try (Fit fit = Runs.on(open(), model, SETTINGS.sampler(Sampler.named(sampler)).draws(200))) {
      double[][] energy = fit.posterior().draws("energy__");
      double[][] logDensity = fit.posterior().draws("lp__");
      assertMean(energy, 4);
      for (int chain = 0; chain < energy.length; chain++) {
        for (int draw = 0; draw < energy[chain].length; draw++) {
          assertThat(energy[chain][draw] + logDensity[chain][draw]).isPositive();
        }
      }
      assertThat(fit.summary().warnings()).noneMatch(warning -> warning.contains("E-BFMI"));
    }
  }

  @Test
  void nutsReportsTreesThatAreCutShort() {
    Settings settings = SETTINGS.sampler(Sampler.nuts(2)).stepSize(0.01).warmup(10).draws(5);
    try (Fit fit = Runs.on(open(), Problems.deer(), settings)) {
      assertThat(fit.summary().warnings()).anyMatch(w -> w.contains("maximum tree depth of 2"));
      assertThat(
              Stream.of(fit.posterior().draws("n_leapfrog__"))
                  .flatMapToDouble(Arrays::stream)
                  .max())
          .hasValue(3);
    }
  }

  /** The coordinates share one wide direction, and a narrow one holds two of them together. */
  @Test
  void aLowRankMetricShortensTrajectories() {
    Model model =
        Problems.stan(
            """
            parameters { real m; vector[40] x; real y; }
            model { m ~ normal(0, 20); x ~ normal(m, 1); y ~ normal(x[1], 0.1); }
            """);
    Settings settings = SETTINGS.draws(40);
    Summary lowRank = summarize(model, settings.metric(Metric.lowRank()));
    Problems.assertMoments(lowRank, "y", 0, Math.sqrt(401.01));
    assertThat(lowRank.run().orElseThrow().metric()).isEqualTo("low-rank");
    // Under the best diagonal metric, the widest direction is over 100 times the narrowest.
    assertThat(lowRank.run().orElseThrow().gradients()).isLessThan(64 * 40 * 15);
  }

  @Test
  void aTunedMetricServesALaterRunThatSavesItsWarmUp() {
    Metric tuned;
    try (Fit first = Runs.on(open(), Problems.midge(), SETTINGS.metric(Metric.dense()).draws(1))) {
      tuned = first.metric();
      assertThatThrownBy(() -> first.posterior().warmupDraws("mu"))
          .hasMessageContaining("saveWarmup");
    }
    Settings settings =
        SETTINGS.seed(2).metric(tuned).warmup(61).saveWarmup(true).thin(2).draws(100);
    try (Fit second = Runs.on(open(), Problems.midge(), settings)) {
      Problems.assertMoments(second.summary(), "mu", 1.814, 0.043766);
      assertThat(second.metric().covariance().orElseThrow())
          .isDeepEqualTo(tuned.covariance().orElseThrow());
      double[][] warmup = second.posterior().warmupDraws("lp__");
      assertThat(warmup).hasDimensions(64, 31);
      assertThat(
              Stream.of(warmup).mapToDouble(chain -> chain[30] - chain[0]).average().orElseThrow())
          .isPositive();
    }
  }
}
