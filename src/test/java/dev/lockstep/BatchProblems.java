package dev.lockstep;

import static dev.lockstep.model.Distributions.normal;

import dev.lockstep.engine.batch.Task;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.Real;
import dev.lockstep.stan.StanProgram;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Models with seeded data sets, whose posteriors are known exactly. */
final class BatchProblems {
  private static final int ROWS = 20;

  private static final StanProgram REGRESSION =
      StanProgram.parse(
          "regression.stan",
          """
          data { int N; int K; matrix[N, K] X; vector[N] y; }
          parameters { vector[K] b; real<lower=0> s; }
          model { target += -log(s); y ~ normal(X * b, s); }
          """);

  private static final StanProgram COUNTS =
      StanProgram.parse(
          "counts.stan",
          """
          data { array[3] int y; }
          parameters { real<lower=0> rate; real shift; }
          model { rate ~ gamma(3, 1); y ~ poisson(rate); shift ~ normal(y[1], 2); }
          """);

  private static final StanProgram SWITCHED =
      StanProgram.parse(
          "switched.stan",
          """
          data { vector[3] y; }
          parameters { array[3] int<lower=0, upper=1> on; vector[3] x; }
          model { x ~ normal(on, 1); y ~ normal(x, 1); }
          """);

  /** Its data steers a loop, a branch and an index, and can break it in several ways. */
  private static final StanProgram STEERED =
      StanProgram.parse(
          "steered.stan",
          """
          data {
            array[6] int group;
            vector[6] y;
            array[2] int used;
            real<lower=0> precision;
            real wall;
            real reach;
          }
          parameters { vector[2] m; real spare; }
          model {
            m ~ normal(0, 2);
            target += -0.5 * precision * square(spare);
            for (half in 1:2)
              for (i in 1:used[half]) {
                int n = 3 * (half - 1) + i;
                if (y[n] > 0) y[n] ~ normal(m[group[n]], 1);
                else y[n] ~ normal(m[group[n]], 2);
              }
            if (m[1] < wall) reject("below the wall");
            target += y[m[2] > reach ? 7 : 1];
          }
          generated quantities { real next = normal_rng(m[1], 1); }
          """);

  /** A posterior's mean and standard deviation. */
  record Exact(double mean, double sd) {}

  /** A data set, and the exact posterior of some of its variables. */
  record Case(Task task, Map<String, Exact> exact) {}

  private BatchProblems() {}

  private static Random random(long id) {
    return new Random(new SplittableRandom(id).nextLong());
  }

  /** A regression on a year and an income as they come, whose coefficients have t posteriors. */
  static Case rawRegression(long id) {
    Random random = random(id);
    double noise = Math.pow(10, 3 * random.nextDouble() - 1);
    double[][] x = new double[ROWS][];
    double[] y = new double[ROWS];
    for (int i = 0; i < ROWS; i++) {
      x[i] = new double[] {1, random.nextGaussian(2000, 5), random.nextGaussian(5e4, 1e4)};
      y[i] = random.nextGaussian(-3000 + 2 * x[i][1] + 0.01 * x[i][2], noise);
    }
    RealMatrix design = MatrixUtils.createRealMatrix(x);
    RealVector response = MatrixUtils.createRealVector(y);
    DecompositionSolver solver = new QRDecomposition(design).getSolver();
    RealVector best = solver.solve(response);
    double residual = response.getDistance(design.operate(best)) / Math.sqrt(ROWS - 3 - 2);
    Map<String, Exact> exact = new HashMap<>();
    for (int k = 0; k < 3; k++) {
      double sd = residual * solver.getInverse().getRowVector(k).getNorm();
      exact.put("b[" + (k + 1) + "]", new Exact(best.getEntry(k), sd));
    }
    DataSet data = DataSet.empty().with("N", ROWS).with("K", 3).with("X", x).with("y", y);
    return new Case(new Task(id, () -> REGRESSION.withData(data)), exact);
  }

  static Case counts(long id) {
    int[] y = random(id).ints(3, 0, 12).toArray();
    double shape = 3.0 + Arrays.stream(y).sum();
    return new Case(
        new Task(id, () -> COUNTS.withData(DataSet.empty().with("y", y))),
        Map.of("rate", new Exact(shape / 4, Math.sqrt(shape) / 4), "shift", new Exact(y[0], 2)));
  }

  /** Three observations, each of an effect whose mean an indicator switches. */
  static Case switched(long id) {
    double[] y = random(id).doubles(3, -1, 2).toArray();
    Map<String, Exact> exact = new HashMap<>();
    for (int i = 0; i < y.length; i++) {
      // Given its indicator, an observation is normal with a variance of 2.
      double on = 1 / (1 + Math.exp((1 - 2 * y[i]) / 4));
      exact.put(
          "x[" + (i + 1) + "]", new Exact((on + y[i]) / 2, Math.sqrt(0.5 + on * (1 - on) / 4)));
    }
    return new Case(new Task(id, () -> SWITCHED.withData(DataSet.empty().with("y", y))), exact);
  }

  static Case inJava(long id) {
    double[] y = random(id).doubles(3, 0, 6).toArray();
    Supplier<Model> model =
        () ->
            Model.define(
                m -> {
                  Real mu = m.parameter("mu", normal(0, 1));
                  m.parameter("copy", normal(mu, 1));
                  m.observe(m.data("y", y), normal(mu, 1));
                });
    double mean = Arrays.stream(y).sum() / 4;
    return new Case(
        new Task(id, model),
        Map.of("mu", new Exact(mean, 0.5), "copy", new Exact(mean, Math.sqrt(1.25))));
  }

  static Case steered(long id) {
    return steered(id, DataSet.empty());
  }

  /** The exact values hold only without changes. */
  static Case steered(long id, DataSet changes) {
    Random random = random(id);
    int[] group = random.ints(6, 1, 3).toArray();
    double[] y = random.doubles(6, -3, 3).toArray();
    int[] used = {3, random.nextInt(4)};
    double precision = 0.25;
    double total = 0;
    for (int n = 0; n < 3 + used[1]; n++) {
      double weight = group[n] != 1 ? 0 : y[n] > 0 ? 1 : 0.25;
      precision += weight;
      total += weight * y[n];
    }
    DataSet data =
        DataSet.empty()
            .with("group", group)
            .with("y", y)
            .with("used", used)
            .with("precision", 1)
            .with("wall", -1e6)
            .with("reach", 1e6)
            .overriddenBy(changes);
    return new Case(
        new Task(id, () -> STEERED.withData(data)),
        Map.of(
            "m[1]", new Exact(total / precision, Math.sqrt(1 / precision)),
            "next", new Exact(total / precision, Math.sqrt(1 + 1 / precision))));
  }
}
