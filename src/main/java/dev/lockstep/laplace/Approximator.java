package dev.lockstep.laplace;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Superchains;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.ParetoTail;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.optimize.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Draws from the normal at a mode, to summarise the variables and to judge the fit. */
final class Approximator {
  private static final int LANES = 256;

  /** Wide models get fewer draws, down to the least, so as to hold about this many values. */
  private static final int USUAL_VALUES = 1 << 23;

  private static final int MOST_ROUNDS = 128;
  private static final int FEWEST_ROUNDS = 8;

  /** The share of the draws that the corrected ones must be worth. */
  private static final double LEAST_EFFICIENCY = 0.5;

  /** How well the approximation fits. */
  record Check(double paretoK, List<String> warnings) {}

  private final Ensemble ensemble;
  private final CompiledModel model;
  private final Field centre;
  private final Field values;
  private final Kernel report;

  private Approximator(Ensemble ensemble, CompiledModel model, Mode mode) {
    this.ensemble = ensemble;
    this.model = model;
    centre = repeated(mode.position());
    values = ensemble.field(model.source().columns().size());
    report = ensemble.kernel(model.report());
  }

  /** The approximation at a mode. Its warnings begin with those of the search's starts. */
  static Laplace at(
      Mode mode, Backend backend, CompiledModel model, long seed, List<String> warnings) {
    List<String> names = model.source().columns();
    int rounds =
        Math.max(FEWEST_ROUNDS, Math.min(MOST_ROUNDS, USUAL_VALUES / LANES / names.size()));
    long rows = 3L * model.dimension() + names.size() + 2;
    backend.admit(new Footprint(LANES, rows, model.programs(), names.size(), rounds));
    try (Draws draws = backend.draws(names.size(), LANES, rounds)) {
      double[] modes;
      double[] logWeights;
      try (Ensemble ensemble = backend.ensemble(LANES, seed, model.data())) {
        Approximator approximator = new Approximator(ensemble, model, mode);
        modes = approximator.valuesAtMode();
        logWeights = approximator.draw(mode, draws);
      }
      Summary summary = Posteriors.summarize(Sample.of(draws, names, new Superchains(LANES, 1)));
      Map<String, Marginal> variables = new LinkedHashMap<>();
      for (int i = 0; i < modes.length; i++) {
        variables.put(names.get(i), new Marginal(modes[i], summary.variable(names.get(i))));
      }
      return new Laplace(
          model.source().coordinates(),
          mode,
          Collections.unmodifiableMap(variables),
          summary,
          check(mode, logWeights, warnings),
          seed);
    }
  }

  /** A column on which the lanes disagree is random, and gets NaN. */
  private double[] valuesAtMode() {
    Operand[] arguments = report.bind(centre, values);
    ensemble.forEachTile(tile -> tile.run(report, arguments, Purpose.GENERATED, 0));
    double[] all = ensemble.read(values);
    return IntStream.range(0, values.rows())
        .map(row -> row * LANES)
        .mapToDouble(
            first ->
                Arrays.stream(all, first, first + LANES).allMatch(x -> x == all[first])
                    ? all[first]
                    : Double.NaN)
        .toArray();
  }

  /** Fills the draws, and gives for each the log of the posterior's density over the normal's. */
  private double[] draw(Mode mode, Draws draws) {
    Field noise = ensemble.field(model.dimension());
    Field position = ensemble.field(model.dimension());
    Field logDensity = ensemble.field(1);
    Field step = repeated(new double[] {1});
    Shared factor = ensemble.shared(model.dimension() * model.dimension());
    factor.set(mode.factor());
    Metric metric = new Metric(factor, true);
    Kernel density = ensemble.kernel(model.logDensity());
    Operand[] weighed = density.bind(position, logDensity);
    Operand[] reported = report.bind(position, values);
    double[] logWeights = new double[LANES * draws.length()];
    for (int i = 0; i < draws.length(); i++) {
      int round = i;
      ensemble.forEachTile(
          tile -> {
            tile.normals(noise, Purpose.PROPOSAL, round);
            tile.propose(centre, noise, step, metric, position);
            tile.run(density, weighed);
            tile.run(report, reported, Purpose.GENERATED, round);
            tile.record(values, draws, round);
          });
      double[] logDensities = ensemble.read(logDensity);
      double[] normals = ensemble.read(noise);
      for (int lane = 0; lane < LANES; lane++) {
        if (logDensities[lane] == Double.POSITIVE_INFINITY) {
          throw new HostModel(model).explainFault(ofLane(ensemble.read(position), lane));
        }
        double squares = Arrays.stream(ofLane(normals, lane)).map(z -> z * z).sum();
        logWeights[round * LANES + lane] = logDensities[lane] + squares / 2;
      }
    }
    return logWeights;
  }

  private static Check check(Mode mode, double[] logWeights, List<String> earlier) {
    double largest = Arrays.stream(logWeights).reduce(-Double.MAX_VALUE, Math::max);
    double[] weights = Arrays.stream(logWeights).map(x -> Math.exp(x - largest)).toArray();
    ParetoTail tail = new ParetoTail(weights);
    double[] smoothed = tail.smoothed();
    double sum = Arrays.stream(smoothed).sum();
    double efficiency = sum * sum / Arrays.stream(smoothed).map(w -> w * w).sum() / weights.length;
    List<String> warnings = new ArrayList<>(earlier);
    if (mode.hasRival()) {
      warnings.add(
          "The posterior has several modes, and the approximation covers only the highest that was"
              + " found; sample it instead, by tempering.");
    }
    if (tail.exceeds(tail.limit()) || !(efficiency > LEAST_EFFICIENCY)) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The posterior is far from normal: reweighted toward it, the approximation's draws"
                  + " are worth %.0f%% of their number, with a Pareto k of %.2f; sample it"
                  + " instead.",
              sum > 0 ? 100 * efficiency : 0,
              tail.k()));
    }
    return new Check(tail.k(), List.copyOf(warnings));
  }

  private Field repeated(double[] point) {
    Field field = ensemble.field(point.length);
    ensemble.write(
        field,
        IntStream.range(0, point.length * LANES).mapToDouble(i -> point[i / LANES]).toArray());
    return field;
  }

  private static double[] ofLane(double[] rows, int lane) {
    return IntStream.range(0, rows.length / LANES)
        .mapToDouble(i -> rows[i * LANES + lane])
        .toArray();
  }
}
