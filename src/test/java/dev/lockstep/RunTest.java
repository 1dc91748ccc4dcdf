package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.error.InputException;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings, repeatability, and the life of a run. */
class RunTest {
  private static final Settings SETTINGS =
      Settings.defaults().device(Device.CPU).seed(7).warmup(40).draws(20);

  private static double[][] draws(Backend backend, Settings settings) {
    try (Fit fit = Runs.on(backend, Problems.example("eight_schools"), settings)) {
      return fit.posterior().draws("tau");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 33, 1001})
  void oneSeedGivesTheSameBitsAtAnyThreadCountAndVectorWidth(int chains) {
    double[][] expected = draws(new CpuBackend(1), SETTINGS.chains(chains));
    assertThat(expected).hasDimensions(chains, 20);
    assertThat(draws(new CpuBackend(2), SETTINGS.chains(chains))).isDeepEqualTo(expected);
    assertThat(draws(CpuBackend.scalar(2), SETTINGS.chains(chains))).isDeepEqualTo(expected);
    assertThat(draws(new CpuBackend(1), SETTINGS.chains(chains).seed(8))).isNotEqualTo(expected);
  }

  @Test
  void aRunWithoutASeedReportsOneThatRepeatsIt() {
    Settings unseeded = Settings.defaults().device(Device.CPU).chains(4).warmup(20).draws(5);
    try (Fit first = Lockstep.sample(Problems.deer(), unseeded);
        Fit second =
            Lockstep.sample(
                Problems.deer(), unseeded.seed(first.summary().run().orElseThrow().seed()))) {
      assertThat(second.posterior().draws("p")).isDeepEqualTo(first.posterior().draws("p"));
    }
  }

  @Test
  void progressGoesThroughEveryPhaseAndReachesItsTotals() {
    Map<Progress.Phase, Progress> latest = new LinkedHashMap<>();
    Lockstep.sample(Problems.deer(), SETTINGS.progress(p -> latest.put(p.phase(), p))).close();
    assertThat(latest.keySet()).containsExactly(Progress.Phase.values());
    assertThat(latest.get(Progress.Phase.WARMUP).done()).isEqualTo(40);
    assertThat(latest.get(Progress.Phase.SAMPLING).done()).isEqualTo(20);
    assertThat(latest.get(Progress.Phase.SAMPLING).total()).hasValue(20);
  }

  @Test
  void anInterruptCancelsTheRun() {
    Settings interrupting =
        SETTINGS.progress(
            progress -> {
              if (progress.done() == 3) {
                Thread.currentThread().interrupt();
              }
            });
    assertThatThrownBy(() -> Lockstep.sample(Problems.deer(), interrupting))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aClosedFitKeepsItsSummaryButNotItsDraws() {
    Fit fit = Lockstep.sample(Problems.deer(), SETTINGS);
    assertThatThrownBy(() -> fit.posterior().draws("q"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("'q'");
    fit.close();
    fit.close();
    assertThat(fit.summary().variable("p").mean()).isBetween(0.0, 1.0);
    assertThatThrownBy(() -> fit.posterior().draws("p")).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void mistakesInTheSettingsOrModelAreNamed() {
    assertThatThrownBy(() -> SETTINGS.chains(0))
        .hasMessage("the number of chains must be at least 1, but is 0");
    assertThatThrownBy(() -> SETTINGS.targetAcceptance(Double.NaN))
        .isInstanceOf(InputException.class);
    assertThatThrownBy(() -> Sampler.named("gibs"))
        .hasMessageContaining("'gibs'")
        .hasMessageContaining("chees");
    assertThatThrownBy(
            () -> Lockstep.sample(Problems.stan("generated quantities { real x = 1; }"), SETTINGS))
        .hasMessageContaining("no parameters");
    assertThatThrownBy(
            () ->
                Lockstep.sample(
                    Problems.stan("parameters { real x; }\nmodel { 1 ~ normal(0, -square(x)); }"),
                    SETTINGS))
        .hasMessageStartingWith("test.stan:2:")
        .hasMessageContaining("found no starting point");
  }

  @Test
  void aSettingThatWouldBeIgnoredIsRefused() {
    Settings independence = SETTINGS.sampler(Sampler.independence());
    Map.of(
            SETTINGS.stepSize(0.1).targetAcceptance(0.99),
            "only one of the two",
            independence.targetAcceptance(0.5),
            "learns nothing",
            independence.metric(Metric.diagonal()),
            "learns nothing",
            independence.metric(Metric.lowRank()),
            "learns nothing",
            SETTINGS.sampler(Sampler.componentwise()).metric(Metric.dense()),
            "no other metric",
            SETTINGS.sampler(Sampler.slice()).targetAcceptance(0.5),
            "never rejects",
            SETTINGS.sampler(Sampler.tempering()).metric(Metric.lowRank()),
            "low-rank")
        .forEach(
            (settings, cause) ->
                assertThatThrownBy(() -> Lockstep.sample(Problems.deer(), settings))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(cause));
  }

  @ParameterizedTest
  @CsvSource({"dense, 1, true", "low-rank, 1, true", "dense, 64, false", "low-rank, 64, false"})
  void aMetricThatWarmUpCouldNotLearnIsOwnedUpTo(String form, int chains, boolean warns) {
    Settings settings = SETTINGS.metric(Metric.named(form)).chains(chains).warmup(chains + 4);
    try (Fit fit = Lockstep.sample(Problems.deer(), settings)) {
      assertThat(fit.metric().isDiagonal()).isEqualTo(warns);
      assertThat(fit.summary().warnings().toString().contains("metric is diagonal"))
          .isEqualTo(warns);
    }
  }

  @Test
  void meadsRefusesADimensionWhoseSquareWouldNotFit() {
    Model wide = Problems.stan("parameters { vector[50000] x; } model { x ~ std_normal(); }");
    assertThatThrownBy(
            () -> Lockstep.sample(wide, SETTINGS.chains(16).draws(1).sampler(Sampler.meads())))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("at most 4096 dimensions");
  }

  @Test
  void tooManyDrawsAreRefusedUpFront() {
    Model wide = Problems.stan("parameters { vector[525] x; } model { x ~ std_normal(); }");
    assertThatThrownBy(() -> Lockstep.sample(wide, SETTINGS.chains(4096).draws(1000)))
        .isInstanceOf(InputException.class)
        .hasMessageMatching(".*\\d+(\\.\\d+)? Gi?B.*");
  }

  @ParameterizedTest
  @MethodSource("dev.lockstep.Sampler#names")
  void theFootprintCoversAllFieldsAndNoneIsAllocatedAfterWarmUpStarts(String sampler) {
    Model model = Problems.stan("parameters { vector[40] x; } model { x ~ std_normal(); }");
    AtomicLong rows = new AtomicLong();
    Set<Long> seen = new HashSet<>();
    Settings settings =
        SETTINGS
            .sampler(Sampler.named(sampler))
            .metric(sampler.equals("independence") ? Metric.auto() : Metric.diagonal())
            .progress(
                progress -> {
                  if (progress.phase() != Progress.Phase.COMPILING) {
                    seen.add(rows.get());
                  }
                });
    Runs.on(counting(Backend.class, new CpuBackend(1), rows), model, settings).close();

    assertThat(seen).hasSize(1);
    CompiledModel compiled = Compiler.compile(Models.traced(model));
    assertThat(rows.get())
        .isBetween(1L, Runs.spec(settings, compiled).stateRows(compiled.source()));
  }

  private static <T> T counting(Class<T> type, T target, AtomicLong rows) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("field")) {
                rows.addAndGet((int) arguments[0]);
              }
              Object result = method.invoke(target, arguments);
              return result instanceof Ensemble ensemble
                  ? counting(Ensemble.class, ensemble, rows)
                  : result;
            }));
  }
}
