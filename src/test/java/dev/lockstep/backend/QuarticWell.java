package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.List;

/** Chains in the log density {@code -sum(x^2 / 2 + x^4 / 4)}, ready to integrate. */
public final class QuarticWell {
  public static final int DIMENSION = 5;

  private static final int[] STEP_SIGNS = {1, -1, 1, 0, -1};

  public final Trajectory trajectory;
  public final Metric metric;
  final double[] factor;
  private final Ensemble ensemble;
  final Integrator integrator;

  /**
   * Starts each chain at a seeded point, with a seeded momentum and a step of about the size given.
   * Some steps are negative and some are zero.
   */
  public QuarticWell(Ensemble ensemble, boolean dense, double stepSize) {
    int chains = ensemble.chains();
    this.ensemble = ensemble;
    this.integrator = ensemble.integrator(program(false), program(true));
    this.factor =
        Arrays.stream(BackendContract.values(1, dense ? DIMENSION * DIMENSION : DIMENSION))
            .map(v -> 0.3 * v)
            .toArray();
    this.metric = new Metric(BackendContract.shared(ensemble, factor), dense);
    double[] steps = BackendContract.values(2, chains);
    Arrays.setAll(steps, c -> STEP_SIGNS[c % STEP_SIGNS.length] * stepSize * (1 + 0.1 * steps[c]));
    this.trajectory =
        new Trajectory(
            Point.allocate(ensemble, DIMENSION),
            Point.allocate(ensemble, DIMENSION),
            BackendContract.field(ensemble, BackendContract.values(3, DIMENSION * chains)),
            BackendContract.field(ensemble, steps),
            ensemble.field(1));
    Point start = trajectory.start();
    ensemble.write(start.position(), BackendContract.values(4, DIMENSION * chains));
    Kernel evaluate = ensemble.kernel(program(true));
    Operand[] arguments = {start.position(), start.gradient(), start.logDensity()};
    ensemble.forEachTile(tile -> tile.run(evaluate, arguments));
  }

  public void leapfrog(Tile tile, int steps) {
    tile.integrate(integrator, trajectory, metric, steps, Splitting.LEAPFROG);
  }

  void integrate(int steps) {
    ensemble.forEachTile(tile -> leapfrog(tile, steps));
  }

  /** L or L' times a vector, on the host. */
  double[] timesFactor(double[] vector, boolean transposed) {
    double[] result = new double[DIMENSION];
    for (int i = 0; i < DIMENSION; i++) {
      if (!metric.dense()) {
        result[i] = factor[i] * vector[i];
        continue;
      }
      for (int j = 0; j < DIMENSION; j++) {
        result[i] += factor[transposed ? j * DIMENSION + i : i * DIMENSION + j] * vector[j];
      }
    }
    return result;
  }

  static double logDensity(double[] x) {
    return -Arrays.stream(x).map(v -> v * v / 2 + v * v * v * v / 4).sum();
  }

  static double[] gradient(double[] x) {
    return Arrays.stream(x).map(v -> -v - v * v * v).toArray();
  }

  private static Program program(boolean withLogDensity) {
    Buffer position = Buffer.input("position", DIMENSION);
    Buffer gradient = Buffer.state("gradient", DIMENSION);
    Buffer logDensity = Buffer.state("logDensity", 1);
    Builder code = new Builder();
    code.loop(
        DIMENSION,
        i -> {
          Value x = code.load(position, i);
          code.store(gradient, i, code.mul(x, code.sub(-1, code.square(x))));
        });
    if (!withLogDensity) {
      return code.build("gradient", List.of(position, gradient));
    }
    Value sum =
        code.sum(
            DIMENSION,
            i -> {
              Value square = code.square(code.load(position, i));
              return code.mul(square, code.sub(-0.5, code.mul(square, 0.25)));
            });
    code.store(logDensity, 0, sum);
    return code.build("logDensityAndGradient", List.of(position, gradient, logDensity));
  }
}
