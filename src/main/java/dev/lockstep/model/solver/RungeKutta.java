package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Embedded Runge-Kutta pairs: a step of order 5, and one of order 4 that measures its error. */
public final class RungeKutta extends OdeMethod {
  public static final RungeKutta DORMAND_PRINCE =
      new RungeKutta(
          new double[][] {
            {},
            {1.0 / 5},
            {3.0 / 40, 9.0 / 40},
            {44.0 / 45, -56.0 / 15, 32.0 / 9},
            {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
            {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
            {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
          },
          new double[] {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1},
          new double[] {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84, 0},
          new double[] {
            5179.0 / 57600,
            0,
            7571.0 / 16695,
            393.0 / 640,
            -92097.0 / 339200,
            187.0 / 2100,
            1.0 / 40
          });

  public static final RungeKutta CASH_KARP =
      new RungeKutta(
          new double[][] {
            {},
            {1.0 / 5},
            {3.0 / 40, 9.0 / 40},
            {3.0 / 10, -9.0 / 10, 6.0 / 5},
            {-11.0 / 54, 5.0 / 2, -70.0 / 27, 35.0 / 27},
            {1631.0 / 55296, 175.0 / 512, 575.0 / 13824, 44275.0 / 110592, 253.0 / 4096}
          },
          new double[] {0, 1.0 / 5, 3.0 / 10, 3.0 / 5, 1, 7.0 / 8},
          new double[] {37.0 / 378, 0, 250.0 / 621, 125.0 / 594, 0, 512.0 / 1771},
          new double[] {
            2825.0 / 27648, 0, 18575.0 / 48384, 13525.0 / 55296, 277.0 / 14336, 1.0 / 4
          });

  private final double[][] stages;
  private final double[] nodes;
  private final double[] weights;
  private final double[] errorWeights;

  private RungeKutta(double[][] stages, double[] nodes, double[] weights, double[] lowerWeights) {
    this.stages = stages;
    this.nodes = nodes;
    this.weights = weights;
    this.errorWeights =
        IntStream.range(0, weights.length).mapToDouble(i -> weights[i] - lowerWeights[i]).toArray();
  }

  @Override
  int errorOrder() {
    return 5;
  }

  @Override
  Stepper start(OdeSystem system) {
    Builder code = system.trace().code();
    return (time, state, size) -> {
      List<Value> times =
          DoubleStream.of(nodes)
              .mapToObj(node -> node == 0 ? time : code.add(time, code.mul(size, node)))
              .toList();
      List<Tensor> points = new ArrayList<>();
      Advance advance =
          advance(
              system,
              state,
              size,
              (stage, point) -> {
                points.add(point);
                return system.derivative(times.get(stage), point);
              });
      return new Step(
          advance,
          (variable, before) ->
              advance(
                  system,
                  before,
                  size,
                  (stage, point) ->
                      system.derivative(times.get(stage), points.get(stage), variable, point)));
    };
  }

  private Advance advance(
      OdeSystem system, Tensor before, Value size, BiFunction<Integer, Tensor, Tensor> derivative) {
    Builder code = before.code();
    Vectors vectors = system.vectors();
    List<Tensor> slopes = new ArrayList<>();
    Function<double[], Tensor> along =
        mix ->
            vectors.of(i -> code.add(before.at(i), code.mul(size, system.combine(mix, slopes, i))));
    for (int stage = 0; stage < stages.length; stage++) {
      slopes.add(derivative.apply(stage, stage == 0 ? before : along.apply(stages[stage])));
    }
    Tensor after = along.apply(weights);
    return system.advance(
        before, after, vectors.of(i -> code.mul(size, system.combine(errorWeights, slopes, i))));
  }
}
