package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.io.SummaryFile;
import dev.lockstep.model.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs that grow, keep less, stream, stop and resume, as every backend must. */
public abstract class RunControlContract extends BackendContract {
  static final Model MODEL =
      Problems.stan(
          """
          parameters { real mu; vector[2] z; }
          transformed parameters { real far = 1e9 + mu; }
          model { mu ~ std_normal(); z ~ normal(mu, 1); }
          generated quantities { real noise = normal_rng(0, 1); real y = normal_rng(mu, 1); }
          """);

  static final Settings SETTINGS = Settings.defaults().seed(3).chains(64).warmup(40);

  /** All that a run gives but for its times, as text that tells every bit. */
  static List<String> everything(Fit fit, boolean withDraws) {
    List<String> all = new ArrayList<>();
    all.add(SummaryFile.toJson(fit.summary()).replaceAll("\"seconds\": \\{[^}]*}", ""));
    all.add(Arrays.deepToString(fit.metric().covariance().orElseThrow()));
    if (withDraws) {
      Posterior posterior = fit.posterior();
      for (String name :
          Stream.concat(posterior.variables().stream(), posterior.samplerStatistics().stream())
              .toList()) {
        all.add(Arrays.deepToString(posterior.draws(name)));
        if (posterior.warmupDrawsPerChain() > 0) {
          all.add(Arrays.deepToString(posterior.warmupDraws(name)));
        }
      }
    }
    return all;
  }

  /** Settings that cancel their run once a phase has made so many iterations. */
  static Settings stopping(Settings settings, Progress.Phase phase, int iterations) {
    AtomicBoolean stop = new AtomicBoolean();
    return settings
        .progress(p -> stop.compareAndSet(false, p.phase() == phase && p.done() >= iterations))
        .cancelWhen(stop::get);
  }

  List<String> outcome(Model model, Settings settings, boolean withDraws) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return everything(fit, withDraws);
    }
  }

  Summary summary(Model model, Settings settings) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return fit.summary();
    }
  }

  @Test
  void nestedLoopsWithoutEndGiveNaNWhateverTheVariablesAreCalled() {
    Model model =
        Problems.stan(
            """
            parameters { real threadIdx; }
            model { threadIdx ~ std_normal(); }
            generated quantities {
              real class = threadIdx;
              while (class > 0) while (class > 0) while (class > 0) class += 1;
            }
            """);
    try (Fit fit = Runs.on(open(), model, SETTINGS.chains(4).warmup(10).draws(4))) {
      double[] expected =
          Stream.of(fit.posterior().draws("threadIdx"))
              .flatMapToDouble(Arrays::stream)
              .map(x -> x > 0 ? Double.NaN : x)
              .toArray();
      assertThat(Arrays.stream(expected).map(Math::signum).distinct()).hasSize(2);
      assertThat(Stream.of(fit.posterior().draws("class")).flatMapToDouble(Arrays::stream))
          .containsExactly(Arrays.stream(expected).boxed().toArray(Double[]::new));
    }
  }

  @Test
  void aRunToATargetEssIsTheFixedRunOfItsLengthEvenIfItIsResumed(@TempDir Path directory) {
    Settings settings = SETTINGS.thin(2).keep("z[2]", "y");
    Path file = directory.resolve("run");
    Summary part =
        summary(
            MODEL, stopping(settings.untilEss(3000).checkpoint(file), Progress.Phase.SAMPLING, 71));
    assertThat(part.run().orElseThrow().interrupted()).isTrue();
    assertThat(part.warnings().get(0)).contains("interrupted after");

    try (Fit fit = Runs.on(open(), MODEL, Settings.defaults().resume(file))) {
      assertThat(fit.summary().warnings()).isEmpty();
      assertThat(fit.summary().variables()).containsOnlyKeys("z[2]", "y");
      for (VariableSummary variable : fit.summary().variables().values()) {
        assertThat(Math.min(variable.essBulk(), variable.essTail())).isGreaterThanOrEqualTo(3000);
      }
      int length = fit.summary().run().orElseThrow().draws();
      assertThat(everything(fit, true))
          .isEqualTo(outcome(MODEL, settings.untilEss(3000), true))
          .isEqualTo(outcome(MODEL, settings.draws(length), true));
    }
  }

  @Test
  void streamingGivesTheMomentsOfTheDrawsThatItDoesNotKeep(@TempDir Path directory) {
    Settings settings = SETTINGS.draws(60);
    Path file = directory.resolve("run");
    summary(
        MODEL, stopping(settings.streaming(true).checkpoint(file), Progress.Phase.SAMPLING, 27));
    Summary streamed = summary(MODEL, Settings.defaults().resume(file));
    assertThat(streamed.warnings()).isEmpty();
    for (VariableSummary full : summary(MODEL, settings).variables().values()) {
      VariableSummary found = streamed.variable(full.name());
      // Values near 1e9 lie 1e-7 apart.
      double rounding = full.name().equals("far") ? 1e-6 : 1e-12;
      assertThat(found.mean()).isCloseTo(full.mean(), within(rounding));
      assertThat(found.sd()).isCloseTo(full.sd(), within(rounding));
      assertThat(found.rhatNested()).isCloseTo(full.rhatNested(), within(rounding));
      // The spread of 64 means has a standard error of 9%.
      assertThat(found.mcseMean() / full.mcseMean())
          .isCloseTo(1, within(Problems.STANDARD_ERRORS * 0.09));
      assertThat(List.of(found.median(), found.essBulk(), found.rhat())).containsOnly(Double.NaN);
    }
  }

  @Test
  void streamingDoesNotJudgeRoundingErrors() {
    Model model =
        Problems.stan(
            """
            parameters { cholesky_factor_corr[3] L; }
            model { L ~ lkj_corr_cholesky(2); }
            generated quantities { matrix[3, 3] R = multiply_lower_tri_self_transpose(L); }
            """);
    Summary summary = summary(model, SETTINGS.draws(250).streaming(true));
    assertThat(summary.warnings()).isEmpty();
    assertThat(summary.variable("R[3,3]").sd()).isStrictlyBetween(0.0, 1e-15);
    assertThat(summary.variable("R[3,3]").rhatNested()).isNaN();
    assertThat(summary.toString()).containsPattern("R\\[3,3] +1\\.0+ +0\\.0+ ");
  }
}
