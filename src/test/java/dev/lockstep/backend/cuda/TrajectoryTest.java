package dev.lockstep.backend.cuda;

import static dev.lockstep.backend.BackendContract.assertClose;
import static dev.lockstep.backend.BackendContract.field;
import static dev.lockstep.backend.BackendContract.shared;
import static dev.lockstep.backend.BackendContract.values;
import static dev.lockstep.model.Distributions.bernoulliLogit;
import static dev.lockstep.model.Distributions.normal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.backend.cuda.standin.CudaTest;
import dev.lockstep.backend.cuda.standin.StandIn;
import dev.lockstep.backend.cuda.standin.StandIn.Count;
import dev.lockstep.backend.cuda.standin.StandIn.Setting;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Trajectories at the sizes where the usual tuning changes its way of running them. */
@CudaTest
class TrajectoryTest {
  private static final int CHAINS = 18;

  private static CompiledModel logistic(int observations, int dimension) {
    double[][] x =
        IntStream.range(0, observations)
            .mapToObj(row -> values(row, dimension))
            .toArray(double[][]::new);
    int[] y = new Random(1).ints(observations, 0, 2).toArray();
    Model model =
        Model.define(
            m ->
                m.observe(
                    y,
                    bernoulliLogit(
                        m.data("x", x).times(m.parameter("beta", dimension, normal(0, 1))))));
    return Compiler.compile(Models.traced(model));
  }

  /** The end, the momentum and the log ratio. The backend is closed afterwards. */
  private static double[] integrate(
      Backend backend, CompiledModel model, boolean dense, int steps) {
    int dimension = model.dimension();
    try (backend;
        Ensemble ensemble = backend.ensemble(CHAINS, 0, model.data())) {
      Point start = Point.allocate(ensemble, dimension);
      ensemble.write(start.position(), scaled(0.1, values(1, dimension * CHAINS)));
      Trajectory path =
          new Trajectory(
              start,
              Point.allocate(ensemble, dimension),
              field(ensemble, values(2, dimension * CHAINS)),
              field(ensemble, scaled(0.01, values(3, CHAINS))),
              ensemble.field(1));
      double[] factor = scaled(0.1, values(4, dense ? dimension * dimension : dimension));
      Metric metric = new Metric(shared(ensemble, factor), dense);
      Kernel evaluate = ensemble.kernel(model.logDensityAndGradient());
      Integrator integrator = ensemble.integrator(model.gradient(), model.logDensityAndGradient());
      ensemble.forEachTile(
          tile -> {
            tile.run(
                evaluate, new Operand[] {start.position(), start.gradient(), start.logDensity()});
            tile.integrate(integrator, path, metric, steps, Splitting.LEAPFROG);
          });
      return Stream.of(path.end().all(), path.momentum(), path.logRatio())
          .flatMapToDouble(part -> Arrays.stream(ensemble.read(part)))
          .toArray();
    }
  }

  private static double[] scaled(double scale, double[] values) {
    return Arrays.stream(values).map(value -> scale * value).toArray();
  }

  @ParameterizedTest
  @CsvSource({"2, 17, true", "300, 20, false", "300, 20, true", "3, 128, true", "830, 20, true"})
  void agreesWithTheCpu(int observations, int dimension, boolean dense) {
    CompiledModel model = logistic(observations, dimension);
    assertClose(
        "trajectory",
        integrate(CudaBackend.open(), model, dense, 3),
        integrate(new CpuBackend(1), model, dense, 3));
  }

  @Nested
  @CudaTest(standInOnly = true)
  class OnTheStandIn {
    /** The counts include one evaluation at the start. */
    @ParameterizedTest
    @CsvSource({"300, 20, true, 0", "3, 128, false, 0", "3, 128, true, 7", "830, 20, true, 8"})
    void onlyLargeMatricesGoToCublasAndTheOrderOfThreadsChangesNoBit(
        int observations, int dimension, boolean dense, long products) {
      CompiledModel model = logistic(observations, dimension);
      double[] forward = integrate(CudaBackend.open(), model, dense, 3);
      StandIn.set(Setting.REVERSED, 1);
      Runnable reversed =
          () -> assertThat(integrate(CudaBackend.open(), model, dense, 3)).isEqualTo(forward);
      assertThat(StandIn.during(Count.PRODUCTS, reversed)).isEqualTo(products);
    }

    @Test
    void aWatchdogCutsALongTrajectoryWithoutChangingIt() {
      CompiledModel model = logistic(300, 20);
      double[] whole = integrate(CudaBackend.open(), model, true, 30);
      StandIn.set(Setting.WATCHDOG, 1);
      Runnable cut =
          () -> assertThat(integrate(CudaBackend.open(), model, true, 30)).isEqualTo(whole);
      assertThat(StandIn.during(Count.LAUNCHES, cut)).isGreaterThan(2);
    }
  }
}
