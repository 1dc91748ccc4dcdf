package dev.lockstep.cli;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.chains.Metropolis;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.diagnostics.Statistic;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Sample;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One side of the self-test: a model taken through every primitive of a backend. */
final class Exercise implements AutoCloseable {
  private static final long SEED = 1;
  private static final int STEPS = 5;
  private static final double STEP_SIZE = 0.01;
  private static final int DRAWS = 20;

  private final Backend backend;
  private final CompiledModel model;
  private final Ensemble ensemble;
  private final Integrator integrator;
  private final Trajectory path;
  private final Metric diagonal;

  /** If this fails, closing the backend frees the ensemble. */
  Exercise(Backend backend, CompiledModel model, int chains) {
    this.backend = backend;
    this.model = model;
    ensemble = backend.ensemble(chains, SEED, model.data());
    integrator = ensemble.integrator(model.gradient(), model.logDensityAndGradient());
    path =
        new Trajectory(
            Point.allocate(ensemble, model.dimension()),
            Point.allocate(ensemble, model.dimension()),
            ensemble.field(model.dimension()),
            ensemble.field(1),
            ensemble.field(1));
    ensemble.write(
        path.stepSize(), IntStream.range(0, chains).mapToDouble(c -> STEP_SIZE).toArray());
    diagonal = metric(false);
  }

  /** The outcome of each step, by name. */
  Map<String, double[]> results() {
    Map<String, double[]> results = new LinkedHashMap<>();
    Point start = path.start();
    Kernel evaluate = ensemble.kernel(model.logDensityAndGradient());
    Operand[] arguments = evaluate.bind(start.position(), start.gradient(), start.logDensity());
    ensemble.forEachTile(
        tile -> {
          tile.uniforms(start.position(), Purpose.START, 0);
          tile.run(evaluate, arguments);
        });
    results.put("uniforms", ensemble.read(start.position()));
    results.put("log density", ensemble.read(start.logDensity()));
    results.put("gradient", ensemble.read(start.gradient()));

    Field accepted = ensemble.field(1);
    Metropolis metropolis =
        new Metropolis(ensemble, path.logRatio(), path.end().all(), start.all(), accepted);
    for (Metric metric : List.of(diagonal, metric(true))) {
      String form = metric.dense() ? "dense " : "diagonal ";
      ensemble.forEachTile(
          tile -> {
            tile.normals(path.momentum(), Purpose.MOMENTUM, 1);
            tile.integrate(integrator, path, metric, STEPS, Splitting.LEAPFROG);
            metropolis.acceptOrReject(tile, 1);
          });
      results.put(form + "trajectory", ensemble.read(path.end().position()));
      results.put(form + "energy", ensemble.read(path.logRatio()));
      results.put(form + "acceptance", ensemble.read(accepted));
    }

    int chains = ensemble.chains();
    ensemble.copyChains(start.all(), IntStream.range(0, chains).map(c -> c / 2).toArray());
    results.put("copied chains", ensemble.read(start.position()));
    results.put("sums", ensemble.sums(start.position(), 1)[0]);
    results.put("cross products", ensemble.gram(start.position(), 1)[0]);
    results.put("summary", summary());
    return results;
  }

  /** Times whole trajectories, at least one, and waits for the last. */
  double gradientsPerSecond(Duration duration) {
    long start = System.nanoTime();
    long gradients = 0;
    for (int batch = 1; gradients == 0 || System.nanoTime() - start < duration.toNanos(); batch++) {
      int trajectories = batch;
      ensemble.forEachTile(
          tile -> {
            for (int i = 0; i < trajectories; i++) {
              tile.normals(path.momentum(), Purpose.MOMENTUM, i);
              tile.integrate(integrator, path, diagonal, STEPS, Splitting.LEAPFROG);
            }
          });
      ensemble.sums(path.logRatio(), 1);
      gradients += (long) trajectories * STEPS * ensemble.chains();
    }
    return gradients * 1e9 / (System.nanoTime() - start);
  }

  /** The statistics of uniforms, whose bits are the same everywhere, so that ranks are too. */
  private double[] summary() {
    Field values = ensemble.field(1);
    try (Draws draws = backend.draws(1, ensemble.chains(), DRAWS)) {
      ensemble.forEachTile(
          tile -> {
            for (int draw = 0; draw < DRAWS; draw++) {
              tile.uniforms(values, Purpose.PROPOSAL, draw);
              tile.record(values, draws, draw);
            }
          });
      Superchains groups = Superchains.standard(ensemble.chains());
      VariableSummary summary =
          Posteriors.summarize(Sample.of(draws, List.of("u"), groups)).variable("u");
      // On a log scale a large sample size does not hide an error in a small statistic.
      return Stream.of(Statistic.values()).mapToDouble(summary::get).map(Math::log).toArray();
    }
  }

  /** A factor near the identity. The dense one is not symmetric, so a wrong transpose shows. */
  private Metric metric(boolean dense) {
    int dimension = model.dimension();
    double[] factor = new double[dense ? dimension * dimension : dimension];
    Arrays.setAll(factor, i -> (!dense || i % (dimension + 1) == 0 ? 1 : 0) + 0.02 * Math.sin(i));
    Shared shared = ensemble.shared(factor.length);
    shared.set(factor);
    return new Metric(shared, dense);
  }

  @Override
  public void close() {
    ensemble.close();
  }
}
