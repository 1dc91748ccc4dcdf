package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.driver.DeviceException;
import dev.lockstep.backend.cuda.standin.CudaTest;
import dev.lockstep.backend.cuda.standin.StandIn;
import dev.lockstep.backend.cuda.standin.StandIn.Count;
import dev.lockstep.backend.cuda.standin.StandIn.Setting;
import dev.lockstep.error.InputException;
import dev.lockstep.model.Model;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What whole runs ask of the device: launches, copies and memory. */
@CudaTest(standInOnly = true)
class CudaRunTest {
  private static final int DRAWS = 6;
  private static final Settings SHORT =
      Settings.defaults().seed(1).chains(8).warmup(6).draws(DRAWS).sampler(Sampler.hmc(2));

  private final Model regression = Problems.example("logistic_regression");

  private static double[][] run(CudaBackends kind, Model model, Settings settings, String column) {
    try (Fit fit = Runs.on(kind.open(), model, settings)) {
      return fit.posterior().draws(column);
    }
  }

  private double[][] run(CudaBackends kind, Settings settings) {
    return run(kind, regression, settings, "beta[2]");
  }

  /** How much each count grows from before the first sampling iteration to after the last. */
  private Map<Count, Long> whileSampling(CudaBackends kind, Settings settings) {
    Map<Count, Long> growth = new EnumMap<>(Count.class);
    run(
        kind,
        settings.progress(
            progress -> {
              if (progress.phase() == Progress.Phase.SAMPLING && progress.done() % DRAWS == 0) {
                for (Count count : Count.values()) {
                  growth.merge(count, StandIn.count(count), (before, after) -> after - before);
                }
              }
            }));
    assertThat(growth)
        .containsEntry(Count.BYTES_TO_HOST, 0L)
        .containsEntry(Count.BYTES_TO_DEVICE, 0L)
        .containsEntry(Count.SYNCHRONISATIONS, 0L)
        .containsEntry(Count.ALLOCATIONS, 0L);
    return growth;
  }

  @ParameterizedTest
  @CsvSource({"chees, 8", "hmc, 10", "rwm, 10"})
  void anIterationIsAFewLaunchesAndNoCopy(String sampler, long launches) {
    assertThat(whileSampling(CudaBackends.USUAL, SHORT.sampler(Sampler.named(sampler))))
        .containsEntry(Count.LAUNCHES, launches * DRAWS)
        .containsEntry(Count.PRODUCTS, 0L);
  }

  /**
   * A step is a kick, a drift, three stages and two products. The last kick and the two energies
   * take the place of the fused launch, and a dense metric adds a product to each kick and drift.
   */
  @ParameterizedTest
  @CsvSource({"diagonal, 4", "dense, 9"})
  void aTrajectoryThroughCublasCopiesNothingEither(String metric, long products) {
    // The warm-up is long enough to learn a metric.
    assertThat(whileSampling(CudaBackends.STAGED, SHORT.warmup(40).metric(Metric.named(metric))))
        .containsEntry(Count.LAUNCHES, (12 + 2 * 5L) * DRAWS)
        .containsEntry(Count.PRODUCTS, products * DRAWS);
  }

  @ParameterizedTest
  @EnumSource(names = {"USUAL", "STAGED"})
  void aSeedGivesTheSameBitsInEitherOrderOfThreads(CudaBackends kind) {
    Settings settings = SHORT.chains(40).metric(Metric.dense());
    double[][] forward = run(kind, settings);
    StandIn.set(Setting.REVERSED, 1);
    assertThat(run(kind, settings)).isDeepEqualTo(forward);
  }

  @Test
  void drawsThatOutgrowTheDeviceAreTheSame() {
    Model wide =
        Problems.stan(
            """
            parameters { real x; }
            model { x ~ normal(0, 1); }
            generated quantities { vector[100] y; for (i in 1:100) y[i] = i * x; }
            """);
    Settings settings = SHORT.draws(40).sampler(Sampler.named("rwm"));
    StandIn.set(Setting.FINDS_RACES, 0);
    double[][] resident = run(CudaBackends.USUAL, wide, settings, "y[77]");
    long drawBytes = 101L * 8 * 40 * Double.BYTES;
    StandIn.set(Setting.MEMORY_BYTES, drawBytes * 3 / 4);
    long copied =
        StandIn.during(
            Count.BYTES_TO_HOST,
            () ->
                assertThat(run(CudaBackends.USUAL, wide, settings, "y[77]"))
                    .isDeepEqualTo(resident));
    assertThat(copied).isGreaterThan(drawBytes);
  }

  /** Halves the gap between a size that is refused and one that works: none runs out of memory. */
  @ParameterizedTest
  @EnumSource(names = {"USUAL", "STAGED"})
  void aRunThatIsAdmittedFits(CudaBackends kind) {
    long refused = 1 << 10;
    long admitted = 1 << 20;
    while (admitted - refused > 1 << 10) {
      long bytes = (refused + admitted) / 2;
      StandIn.set(Setting.MEMORY_BYTES, bytes);
      try {
        run(kind, SHORT.chains(32));
        admitted = bytes;
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageContaining("on the GPU").hasMessageContaining("fewer chains");
        refused = bytes;
      }
    }
    assertThat(admitted).isLessThan(2 * StandIn.count(Count.PEAK_BYTES));
  }

  @Test
  void drawsThatFitNeitherTheDeviceNorTheHeapAreRefused() {
    try (Backend backend = CudaBackends.USUAL.open()) {
      assertThatThrownBy(() -> backend.admit(new Footprint(4096, 100, List.of(), 52_500, 1000)))
          .isInstanceOf(InputException.class)
          .hasMessageContainingAll("1602.2 GB beside the GPU's memory", "-Xmx");
    }
  }

  @Test
  void nothingLeaksWhicheverAllocationFails() {
    long allocations = StandIn.during(Count.ALLOCATIONS, () -> run(CudaBackends.STAGED, SHORT));
    assertThat(allocations).isGreaterThan(30);
    for (int failing = 1; failing <= allocations; failing++) {
      assertFailsCleanly(Setting.FAILING_ALLOCATION, failing);
    }
  }

  @Test
  void nothingLeaksWhenALaunchFailsInAnyPhase() {
    List<Long> ends = launchesAtEachPhase();
    for (long end : ends) {
      assertFailsCleanly(Setting.FAILING_LAUNCH, Math.max(1, end));
    }
    assertThat(ends).doesNotHaveDuplicates().hasSizeGreaterThan(3);
  }

  @Test
  @Tag("long")
  void nothingLeaksWhicheverLaunchFails() {
    StandIn.set(Setting.FINDS_RACES, 0);
    List<Long> ends = launchesAtEachPhase();
    for (int failing = 1; failing <= ends.get(ends.size() - 1); failing++) {
      assertFailsCleanly(Setting.FAILING_LAUNCH, failing);
    }
  }

  /** The launches and products before warm-up, sampling and the diagnostics, and in all. */
  private List<Long> launchesAtEachPhase() {
    long before = launches();
    Map<Progress.Phase, Long> starts = new EnumMap<>(Progress.Phase.class);
    run(
        CudaBackends.STAGED,
        SHORT.progress(p -> starts.putIfAbsent(p.phase(), launches() - before)));
    starts.remove(Progress.Phase.COMPILING);
    List<Long> ends = new ArrayList<>(starts.values());
    ends.add(launches() - before);
    return ends;
  }

  private static long launches() {
    return StandIn.count(Count.LAUNCHES) + StandIn.count(Count.PRODUCTS);
  }

  private void assertFailsCleanly(Setting failure, long number) {
    StandIn.set(failure, number);
    assertThatThrownBy(() -> run(CudaBackends.STAGED, SHORT), "%s %d", failure, number)
        .isInstanceOf(DeviceException.class)
        .hasMessageNotContaining("\n");
    assertThat(StandIn.count(Count.LIVE_RESOURCES)).as("after %s %d", failure, number).isZero();
  }
}
