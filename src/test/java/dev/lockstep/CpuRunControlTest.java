package dev.lockstep;

import static dev.lockstep.model.Distributions.normal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.error.InputException;
import dev.lockstep.model.Model;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CpuRunControlTest extends RunControlContract {
  /** No chain crosses between the modes of x, and w knows nothing of it. */
  private static final Model TWO_MODES =
      Problems.stan(
          """
          parameters { real x; real w; }
          model { target += -square(abs(x) - 1) * 200; w ~ std_normal(); }
          """);

  @Override
  protected Backend open() {
    return new CpuBackend(1);
  }

  /** A backend that shows each footprint to a check of the test's, and to no other. */
  private Backend admitting(Consumer<Footprint> check) {
    Backend real = open();
    return (Backend)
        Proxy.newProxyInstance(
            Backend.class.getClassLoader(),
            new Class<?>[] {Backend.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("admit")) {
                check.accept((Footprint) arguments[0]);
                return null;
              }
              return method.invoke(real, arguments);
            });
  }

  @Test
  void aTargetIsOvershotLittleAndAlikeAtAnyThreadCount() {
    List<Progress> reports = new ArrayList<>();
    Settings settings = SETTINGS.untilEss(10_000);
    try (Fit fit = Runs.on(new CpuBackend(2), MODEL, settings.progress(reports::add))) {
      double least =
          fit.summary().variables().values().stream()
              .mapToDouble(v -> Math.min(v.essBulk(), v.essTail()))
              .min()
              .orElseThrow();
      assertThat(least).isBetween(10_000.0, 11_500.0);
      assertThat(reports.stream().filter(p -> p.phase() == Progress.Phase.DIAGNOSTICS))
          .hasSizeBetween(1, 2);
      assertThat(everything(fit, true)).isEqualTo(outcome(MODEL, settings, true));
    }
  }

  @Test
  void theCapEndsARunWithAWarningAndItsDraws() {
    Summary summary = summary(MODEL, SETTINGS.untilEss(1_000_000_000).maxDraws(41));
    assertThat(summary.run().orElseThrow().draws()).isEqualTo(41);
    assertThat(summary.warnings()).singleElement().asString().contains("41 iterations", "cap");
  }

  @Test
  void soDoesTheLimitOfMemory() {
    Backend small =
        admitting(
            footprint -> {
              if (footprint.draws() > 300) {
                throw new InputException("too large");
              }
            });
    try (Fit fit = Runs.on(small, MODEL, SETTINGS.untilEss(1_000_000))) {
      assertThat(fit.posterior().drawsPerChain()).isBetween(270, 300);
      assertThat(fit.summary().warnings()).singleElement().asString().contains("memory");
    }
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({"x, effective sample size", "w, chains converged"})
  void aHopelessRunGivesUpLongBeforeItsCap(String kept, String unmet) {
    Summary summary = summary(TWO_MODES, SETTINGS.untilEss(1000).keep(kept));
    assertThat(summary.run().orElseThrow().draws()).isLessThan(2500);
    assertThat(summary.warnings().get(0)).contains(unmet, "not helping");
  }

  @Test
  void keepingLessChangesNoDrawAndAsksForLessMemory() {
    List<Footprint> asked = new ArrayList<>();
    Settings settings = SETTINGS.draws(20);
    try (Fit all = Runs.on(admitting(asked::add), MODEL, settings);
        Fit some = Runs.on(admitting(asked::add), MODEL, settings.keep("y", "z"))) {
      assertThat(some.posterior().variables()).containsExactly("z[1]", "z[2]", "y");
      for (String name : List.of("z[1]", "z[2]", "y", "lp__")) {
        assertThat(some.posterior().draws(name)).isDeepEqualTo(all.posterior().draws(name));
      }
      assertThat(asked.get(0).columns() - asked.get(1).columns()).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 64})
  void parametersThatAreNotKeptOrNotStoredAreStillJudged(int chains) {
    Settings settings = SETTINGS.chains(chains).sampler(Sampler.chees()).draws(20_000 / chains);
    assertThat(summary(TWO_MODES, settings.keep("w")).warnings())
        .anySatisfy(w -> assertThat(w).contains("not kept", " x"));
    assertThat(summary(TWO_MODES, settings.streaming(true)).warnings())
        .anySatisfy(w -> assertThat(w).contains("not converged", " x"));
  }

  @Test
  void streamingTakesTheSameMemoryAtAnyLengthAndHasNoDraws() {
    List<Footprint> asked = new ArrayList<>();
    for (int draws : new int[] {1, 300}) {
      try (Fit fit = Runs.on(admitting(asked::add), MODEL, SETTINGS.streaming(true).draws(draws))) {
        assertThatThrownBy(fit::posterior).hasMessageContaining("keeps no draws");
        assertThat(fit.summary().table()).contains("ess_mean").doesNotContain("median");
      }
    }
    assertThat(asked)
        .extracting(f -> List.of(f.stateRows(), f.columns(), f.draws()))
        .containsOnly(List.of(asked.get(0).stateRows(), 0, 1));
  }

  @Test
  void streamingCopesWithAnyScale() {
    Model model =
        Problems.stan(
            """
            parameters { real x; } model { x ~ std_normal(); }
            generated quantities {
              real huge = 1e200 * x; real tiny = 1e-200 * x; real one = 1; real bad = log(x);
            }
            """);
    Summary summary = summary(model, SETTINGS.streaming(true).untilEss(2000));
    VariableSummary x = summary.variable("x");
    assertThat(x.essMean()).isGreaterThan(2000);
    assertThat(summary.variable("huge").sd() / 1e200).isCloseTo(x.sd(), within(1e-12));
    assertThat(summary.variable("tiny").mcseMean() / 1e-200).isCloseTo(x.mcseMean(), within(1e-12));
    assertThat(summary.variable("one").sd()).isZero();
    assertThat(summary.warnings()).singleElement().asString().contains("bad", "NaN");
  }

  /** A random walk's draws are correlated, which the error has to allow for. */
  @Tag("long")
  @ParameterizedTest
  @ValueSource(ints = {1, 4, 20, 64})
  void streamedErrorsAreHonestAndHealthyRunsSeldomWarn(int chains) {
    Model model = Model.define(m -> m.parameter("x", normal(1e3, 1)));
    Settings settings =
        Settings.defaults()
            .sampler(Sampler.randomWalk())
            .streaming(true)
            .chains(chains)
            .warmup(300)
            .draws(8000 / chains);
    int runs = 100;
    List<Summary> all =
        IntStream.range(0, runs).mapToObj(seed -> summary(model, settings.seed(seed))).toList();
    double meanSquare =
        all.stream()
            .map(s -> s.variable("x"))
            .mapToDouble(x -> Math.pow((x.mean() - 1e3) / x.mcseMean(), 2))
            .average()
            .orElseThrow();
    assertThat(meanSquare).isCloseTo(1, within(Problems.STANDARD_ERRORS * Math.sqrt(2.0 / runs)));
    assertThat(all.stream().filter(s -> !s.warnings().isEmpty())).hasSizeLessThan(5);
  }

  @Test
  void mistakesAreNamed() {
    record Mistake(Settings settings, String cause) {}
    for (Mistake each :
        List.of(
            new Mistake(SETTINGS.keep("nose"), "did you mean noise?"),
            new Mistake(SETTINGS.keep("z[3]"), "from z[1] to z[2]"),
            new Mistake(SETTINGS.keep("lp__"), "at least one"),
            new Mistake(SETTINGS.maxDraws(5), "needs a target ESS"),
            new Mistake(SETTINGS.untilEss(5).maxDraws(5).draws(6), "more than their cap"),
            new Mistake(SETTINGS.streaming(true).saveWarmup(true), "cannot save its warm-up"))) {
      assertThatThrownBy(() -> summary(MODEL, each.settings()))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(each.cause());
    }
  }

  @Test
  void aCancelledRunHasTheFirstDrawsOrElseThrows() {
    try (Fit fit =
            Runs.on(open(), MODEL, stopping(SETTINGS.draws(1000), Progress.Phase.SAMPLING, 9));
        Fit fixed = Runs.on(open(), MODEL, SETTINGS.draws(fit.posterior().drawsPerChain()))) {
      assertThat(fit.summary().warnings().get(0)).contains("interrupted", "of 1000 iterations");
      assertThat(fit.posterior().draws("y")).isDeepEqualTo(fixed.posterior().draws("y"));
      assertThat(fit.summary().table()).isEqualTo(fixed.summary().table());
    }
    assertThatThrownBy(() -> summary(MODEL, stopping(SETTINGS, Progress.Phase.WARMUP, 3)))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void runsThatGoOnAtOnceDoNotDisturbEachOther() {
    List<Settings> each =
        List.of(
            SETTINGS.draws(30),
            SETTINGS.seed(4).untilEss(1000),
            SETTINGS.draws(30).streaming(true));
    Phaser together = new Phaser(each.size());
    List<CompletableFuture<List<String>>> runs = new ArrayList<>();
    for (Settings settings : each) {
      Settings inStep = settings.device(Device.CPU).progress(p -> together.arriveAndAwaitAdvance());
      runs.add(
          CompletableFuture.supplyAsync(
              () -> {
                try (Fit fit = Lockstep.sample(MODEL, inStep)) {
                  return everything(fit, !settings.options.streaming);
                } finally {
                  together.arriveAndDeregister();
                }
              },
              work -> new Thread(work).start()));
    }
    for (int i = 0; i < each.size(); i++) {
      assertThat(runs.get(i).join())
          .isEqualTo(outcome(MODEL, each.get(i), !each.get(i).options.streaming));
    }
  }
}
