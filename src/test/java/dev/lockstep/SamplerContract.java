package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.error.InputException;
import dev.lockstep.model.Model;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs with known answers, which every backend must reproduce with every sampler. */
public abstract class SamplerContract extends BackendContract {
  private static final Settings SETTINGS = Settings.defaults().seed(1).chains(64);

  private Summary summarize(Model model, Settings settings) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return fit.summary();
    }
  }

  private static Settings with(String sampler) {
    return SETTINGS
        .sampler(Sampler.named(sampler))
        .draws(List.of("rwm", "meads", "mala").contains(sampler) ? 600 : 200);
  }

  /** Without the Jacobian the mean would be 0.404255. */
  @ParameterizedTest
  @ValueSource(
      strings = {"chees", "nuts", "hmc", "meads", "mala", "rwm", "independence", "tempering"})
  void deerSurvival(String sampler) {
    Summary summary = summarize(Problems.deer(), with(sampler).chains(128));
    Problems.assertMoments(summary, "p", 0.408163, 0.069508);
    assertThat(Problems.STANDARD_ERRORS * summary.variable("p").mcseMean())
        .isLessThan(0.408163 - 0.404255);
    assertNoLastingWarning(summary, Problems.deer(), with(sampler).chains(128));
    assertThat(summary.run().orElseThrow().sampler()).isEqualTo(sampler);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"chees", "nuts", "hmc", "meads", "mala", "rwm", "independence", "tempering"})
  void midgeWings(String sampler) {
    Summary summary = summarize(Problems.midge(), with(sampler));
    Problems.assertMoments(summary, "mu", 1.814, 0.043766);
    Problems.assertMoments(summary, "precision", 65.2571, 29.1839);
    assertNoLastingWarning(summary, Problems.midge(), with(sampler));
  }

  /**
   * The verdict's own false alarms come on up to one seed in 200, which is too often for a suite of
   * many runs. So a warning must not come back on the next seed, as it would by chance once in
   * 40,000.
   */
  private void assertNoLastingWarning(Summary first, Model model, Settings settings) {
    if (!first.warnings().isEmpty()) {
      assertThat(summarize(model, settings.seed(2)).warnings())
          .as("after %s", first.warnings())
          .isEmpty();
    }
  }

  /** An iteration of MALA costs each chain a gradient or more, and 37 chains leave lanes idle. */
  @Test
  void warmupCountsItsGradients() {
    Settings fixed = with("mala").chains(37).stepSize(0.5).metric(Metric.identity()).draws(1);
    long[] counts =
        IntStream.of(0, 40)
            .mapToObj(length -> summarize(Problems.deer(), fixed.warmup(length)))
            .mapToLong(summary -> summary.run().orElseThrow().warmupGradients())
            .toArray();
    assertThat(counts[0]).isPositive();
    assertThat(counts[0] % 37).isZero();
    assertThat(counts[1] - counts[0]).isGreaterThanOrEqualTo(37 * 40);
    assertThat(counts[1] % 37).isZero();
  }

  /** The moments come from quadrature over tau, with all else integrated out exactly. */
  @Test
  void eightSchools() {
    int warned = 0;
    for (int seed = 1; seed <= 3; seed++) {
      Summary summary = summarize(Problems.example("eight_schools"), with("chees").seed(seed));
      Problems.assertMoments(summary, "mu", 4.39682, 3.31770);
      Problems.assertMoments(summary, "tau", 3.59771, 3.21996);
      warned += summary.warnings().isEmpty() ? 0 : 1;
    }
    // The verdict warns on about 1% of healthy runs, so two of three warn once in 3,000.
    assertThat(warned).isLessThanOrEqualTo(1);
  }

  /** Jittered leapfrog gives about 0.2 here. A target acceptance asks for that, and gets it. */
  @Test
  void aNearlyNormalPosteriorIsCrossedInStrides() {
    Model model = Problems.stan("parameters { vector[20] x; } model { x ~ student_t(100, 3, 2); }");
    Settings settings = with("chees").chains(128);
    Summary strides = summarize(model, settings);
    Problems.assertMoments(strides, "x[1]", 3, 2 * Math.sqrt(100 / 98.0));
    assertThat(strides.warnings()).isEmpty();
    assertThat(tailEssPerGradient(strides))
        .isGreaterThan(1.3 * tailEssPerGradient(summarize(model, settings.targetAcceptance(0.8))));
  }

  private static double tailEssPerGradient(Summary summary) {
    return summary.variables().values().stream()
            .mapToDouble(VariableSummary::essTail)
            .average()
            .orElseThrow()
        / summary.run().orElseThrow().gradients();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "diagonal", "dense"})
  void correlatedNormalUnderEachMetric(String form) {
    Model model =
        Problems.stan(
            """
            parameters { real x; real y; }
            model { x ~ normal(100, 10); y ~ normal(0.001 * x, 0.002); }
            generated quantities { real residual = y - 0.001 * x; }
            """);
    Summary summary = summarize(model, with("chees").metric(Metric.named(form)));
    Problems.assertMoments(summary, "x", 100, 10);
    Problems.assertMoments(summary, "y", 0.1, Math.hypot(0.01, 0.002));
    Problems.assertMoments(summary, "residual", 0, 0.002);
    assertThat(summary.run().orElseThrow().metric())
        .isEqualTo(form.equals("diagonal") ? "diagonal" : "dense");
  }

  @Test
  void aSeedRepeatsItsDrawsAndThinningKeepsTheFirstOfEachPeriod() {
    Settings settings = SETTINGS.chains(3).warmup(30).draws(350);
    try (Fit all = Runs.on(open(), Problems.deer(), settings);
        Fit thinned = Runs.on(open(), Problems.deer(), settings.thin(3))) {
      double[] chain = all.posterior().draws("p")[2];
      assertThat(thinned.posterior().draws("p")[2])
          .hasSize(117)
          .containsExactly(IntStream.range(0, 117).mapToDouble(i -> chain[3 * i]).toArray());
    }
  }

  @Test
  void aStartWithoutAFiniteGradientNamesTheParameter() {
    Model model =
        Problems.stan(
            "parameters { real a; real b; } model { target += a + (b - b) * 1e300 * 1e300; }");
    assertThatThrownBy(() -> summarize(model, SETTINGS.chains(2)))
        .isInstanceOf(InputException.class)
        .hasMessageEndingWith("gradient is not, with respect to b");
  }
}
