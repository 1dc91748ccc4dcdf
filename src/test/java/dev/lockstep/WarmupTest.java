package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.diagnostics.Summary;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default warm-up must cope with, and what it must own up to. */
class WarmupTest {
  private static final Settings SETTINGS = Settings.defaults().device(Device.CPU).seed(1);

  private static Summary summarize(Model model, Settings settings) {
    try (Fit fit = Lockstep.sample(model, settings)) {
      return fit.summary();
    }
  }

  private static Summary summarize(String program) {
    return summarize(Problems.stan(program), SETTINGS);
  }

  /** With a flat prior, the coefficients are Student t about least squares. */
  @ParameterizedTest
  @CsvSource({"128, 1", "128, 2", "128, 3", "4, 1", "1, 1"})
  void collinearPredictorsWhoseScalesDifferAMillionfold(int chains, int seed) {
    int rows = 200;
    Random random = new Random(seed);
    double[][] x = new double[rows][];
    double[] y = new double[rows];
    for (int i = 0; i < rows; i++) {
      double common = 5 + random.nextGaussian();
      double near = common + 0.03 * random.nextGaussian();
      x[i] = new double[] {1, common, 1e3 * random.nextDouble(), 1e6 * near};
      y[i] = 2 + common - 0.5 * near + random.nextGaussian();
    }
    Model model =
        Problems.stan(
            """
            data { matrix[200, 4] X; vector[200] y; }
            parameters { vector[4] beta; real<lower=0> sigma; }
            model { y ~ normal(X * beta, sigma); }
            """,
            DataSet.empty().with("X", x).with("y", y));
    var exact = new OLSMultipleLinearRegression();
    exact.setNoIntercept(true);
    exact.newSampleData(y, x);

    Summary summary =
        summarize(model, SETTINGS.chains(chains).seed(seed).draws(chains == 1 ? 3000 : 500));

    for (int k = 0; k < 4; k++) {
      double sd =
          exact.estimateRegressionParametersStandardErrors()[k]
              * Math.sqrt((rows - 4.0) / (rows - 7));
      Problems.assertMoments(
          summary, "beta[" + (k + 1) + "]", exact.estimateRegressionParameters()[k], sd);
    }
    assertThat(summary.warnings()).isEmpty();
    assertThat(summary.run().orElseThrow().metric()).isEqualTo("dense");
  }

  @Test
  void scalesFarApartAndAMeanFarFromTheStart() {
    Summary summary =
        summarize(
            """
            parameters { real a; real b; real c; }
            model { a ~ normal(3, 1e-7); b ~ normal(0, 1e7); c ~ normal(1e6, 1); }
            """);
    Problems.assertMoments(summary, "a", 3, 1e-7);
    Problems.assertMoments(summary, "b", 0, 1e7);
    Problems.assertMoments(summary, "c", 1e6, 1);
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  void manyCorrelatedDimensionsGetLongTrajectoriesUnderADiagonalMetric() {
    Model model =
        Problems.stan(
            """
            parameters { vector[150] x; }
            model { x[1] ~ std_normal(); x[2:150] ~ normal(0.8 * x[1:149], 0.6); }
            """);
    Summary summary = summarize(model, SETTINGS.metric(Metric.diagonal()));
    Problems.assertMoments(summary, "x[75]", 0, 1);
    assertThat(summary.run().orElseThrow().metric()).isEqualTo("diagonal");
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  void theFunnelIsRightWhenNonCenteredAndWarnsWhenCentered() {
    Summary nonCentered =
        summarize(
            """
            parameters { real y; vector[9] z; }
            transformed parameters { vector[9] x = exp(y / 2) * z; }
            model { y ~ normal(0, 3); z ~ std_normal(); }
            """);
    Problems.assertMoments(nonCentered, "y", 0, 3);
    assertThat(nonCentered.warnings()).isEmpty();

    Summary centered =
        summarize(
            "parameters { real y; vector[9] x; } model { y ~ normal(0, 3); x ~ normal(0, exp(y / 2)); }");
    assertThat(centered.warnings()).anyMatch(warning -> warning.contains("diverged"));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.3, 10, 1", "5, 0.5, 4, 1"})
  void separateModesWarnAndNoChainIsMovedOutOfOne(
      int dimension, double weight, double mean, double scale) {
    Model model =
        Problems.stan(
            """
            data { int D; real w; real m; real s; }
            parameters { vector[D] x; }
            model {
              target += log_mix(w, normal_lpdf(x | -m, 1), normal_lpdf(x | m, s));
            }
            """,
            DataSet.empty()
                .with("D", dimension)
                .with("w", weight)
                .with("m", mean)
                .with("s", scale));
    Summary summary = summarize(model, SETTINGS.warmup(200).chains(256).draws(100));
    assertThat(summary.warnings()).isNotEmpty();
    assertThat(summary.run().orElseThrow().stragglers()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "parameters { real x; } model { target += -log1p_exp(-x); }",
        "parameters { real x; real y; } model { y ~ std_normal(); }",
        "parameters { real x; real y; } model { x + y ~ std_normal(); }"
      })
  void anImproperPosteriorEndsAndSaysSo(String program) {
    assertThat(summarize(program).warnings())
        .anyMatch(w -> w.matches("The posterior looks improper.* in x.*"));
  }

  /** The lesser mode holds about a quarter of the chains, so the lower quartile jumps about. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void chainsThatMoveBetweenModesAreNotTakenToEscape(int seed) {
    Model model =
        Problems.stan(
            """
            parameters { real x; }
            model { target += log_mix(0.25, normal_lpdf(x | -10, 1), normal_lpdf(x | 10, 0.5)); }
            """);
    Summary summary = summarize(model, SETTINGS.sampler(Sampler.named("tempering")).seed(seed));
    assertThat(summary.warnings()).noneMatch(warning -> warning.contains("improper"));
  }

  @Test
  void theRemedyForModesIsOneThatTheModelCanTake() {
    String slab =
        """
        parameters { int<lower=0, upper=1> g; real b; }
        model { b ~ normal(0, g ? 10 : 0.001); 0.3 ~ normal(b, 0.1); }
        """;
    assertThat(summarize(slab).warnings())
        .anyMatch(warning -> warning.contains("sum out any integer parameters and try"));
  }

  /** The second mode has e^-40 of the density: no mass if narrow, but most of it if wide. */
  @ParameterizedTest
  @CsvSource({"1, true", "1e6, false"})
  void chainsLeaveALowModeOnlyIfItHoldsNoMass(double width, boolean empty) {
    Model model =
        Problems.stan(
            """
            data { real s; }
            parameters { real x; vector[3] y; }
            model {
              target += x > 0
                  ? -square(x - 20) / 2 - dot_self(y) / 2
                  : -square(x + 20) / 2 - dot_self(y / s) / 2 - 40;
            }
            """,
            DataSet.empty().with("s", width));
    try (Fit fit = Lockstep.sample(model, SETTINGS.warmup(200).draws(100))) {
      assertThat(Stream.of(fit.posterior().draws("x")).allMatch(chain -> chain[0] > 0))
          .isEqualTo(empty);
      assertThat(fit.summary().warnings().isEmpty()).isEqualTo(empty);
    }
  }

  @Test
  void aWallInTheDensityIsSampledAndReported() {
    Summary summary = summarize("parameters { real x; } model { x ~ exponential(1); }");
    Problems.assertMoments(summary, "x", 1, 1);
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("diverged"));
  }

  @Test
  void aWarmUpThatIsCutShortWarns() {
    Model model = Problems.stan("parameters { real x; } model { x ~ normal(1e4, 1); }");
    for (int iterations : new int[] {0, 1, 5}) {
      Summary summary = summarize(model, SETTINGS.warmup(iterations));
      assertThat(summary.warnings()).isNotEmpty();
      assertThat(summary.run().orElseThrow().warmup()).isEqualTo(iterations);
    }
  }

  /** Nearly all the mass is in the far mode, and the chains bound for it are still on their way. */
  @ParameterizedTest
  @CsvSource({"nuts, 4", "chees, 128", "tempering, 4", "slice, 16"})
  void movingChainsThatHaveNotSettledWarns(String sampler, int chains) {
    Model model =
        Problems.stan(
            """
            parameters { real x; }
            model { target += log_mix(0.01, normal_lpdf(x | -1, 1e-4), normal_lpdf(x | 1e4, 1)); }
            """);
    Summary summary =
        summarize(
            model, SETTINGS.sampler(Sampler.named(sampler)).chains(chains).warmup(20).draws(20));
    assertThat(summary.run().orElseThrow().stragglers()).isPositive();
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("can hide a mode"));
  }

  /** The mode at 1.2 outweighs that at -1.2, so the chains that start at the second are moved. */
  @ParameterizedTest
  @CsvSource({"1, true", "2, false"})
  void chainsThatAllDescendFromOneStartWarn(int good, boolean warns) {
    Model model =
        Problems.stan(
            """
            parameters { real x; }
            model {
              target += log_sum_exp(normal_lpdf(x | 1.2, 0.01), normal_lpdf(x | -1.2, 0.01) - 99);
            }
            """);
    List<DataSet> starts = new ArrayList<>();
    for (int chain = 0; chain < 8; chain++) {
      starts.add(DataSet.empty().with("x", chain < good ? 1.2 + 0.001 * chain : -1.2));
    }
    Summary summary = summarize(model, SETTINGS.chains(8).start(Start.at(starts)));
    assertThat(summary.run().orElseThrow().stragglers()).isEqualTo(8 - good);
    assertThat(summary.warnings().stream().anyMatch(w -> w.contains("Only one start")))
        .isEqualTo(warns);
  }

  @Test
  void anEnsembleThatCannotMoveIsReportedAsAFailure() {
    // Every trajectory is long enough to run into the cliffs on either side of the starts.
    Model model =
        Problems.stan(
            "parameters { real x; } model { target += -1e30 * square(fmax(0, abs(x) - 2)); }");
    Summary summary =
        summarize(model, SETTINGS.chains(2).warmup(0).draws(5).sampler(Sampler.hmc(20_000)));
    assertThat(summary.warnings()).anyMatch(warning -> warning.startsWith("Sampling failed"));
  }
}
