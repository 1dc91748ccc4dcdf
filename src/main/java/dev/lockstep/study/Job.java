package dev.lockstep.study;

import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.engine.draws.KeptColumns;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.error.InputException;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.study.calibration.Rank;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/** One data set on its way through the engine: first its model is bound, then its fit is read. */
final class Job {
  /** The level at which the summary already has the interval. */
  static final double SUMMARY_LEVEL = 0.9;

  private final Study study;
  private final Replicate replicate;
  private final long seed;
  private final List<String> keep;
  private final long id;
  private volatile List<Column> columns = List.of();

  private record Column(String name, int role, double truth) {}

  Job(Study study, Replicate replicate, Options options) {
    this.study = study;
    this.replicate = replicate;
    this.seed = options.seed.orElseThrow();
    this.keep = options.keep;
    this.id = new Digest().add(replicate.id).value();
  }

  Replicate replicate() {
    return replicate;
  }

  Task task() {
    return new Task(id, this::bind);
  }

  /** The model with this data set. Whatever goes wrong is an {@link InputException}. */
  Model bind() {
    if (replicate.fault != null) {
      throw new InputException(replicate.fault);
    }
    Model model;
    try {
      model = study.model.bind(study.shared.overriddenBy(replicate.data), stream("binding"));
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      // A user's Java code that trips over one data set must not end the study.
      throw new InputException("defining the model threw " + e);
    }
    columns = columnsOf(Models.traced(model));
    return model;
  }

  private List<Column> columnsOf(TracedModel model) {
    double[] truths;
    try {
      truths = Variable.lookUp(model.columns(), replicate.truth);
    } catch (InputException e) {
      throw new InputException(e.location().orElse(null), "in the truth, " + e.problem());
    }
    int[] roles = new int[truths.length];
    Arrays.fill(roles, VariableFit.DERIVED);
    for (Parameter each : model.annotations().parameters()) {
      int role =
          each.integers().isPresent() ? VariableFit.INTEGER_PARAMETER : VariableFit.REAL_PARAMETER;
      Arrays.fill(roles, each.firstColumn(), each.firstColumn() + each.columns(), role);
    }
    Set<String> kept =
        Set.copyOf(keep.isEmpty() ? model.columns() : new KeptColumns(model, keep).keptNames());
    List<Column> all = new ArrayList<>();
    for (int i = 0; i < truths.length; i++) {
      String name = model.columns().get(i);
      if (kept.contains(name)) {
        all.add(new Column(name, roles[i], truths[i]));
      }
    }
    return all;
  }

  ReplicateFit read(Outcome outcome) {
    if (outcome instanceof Outcome.Failed failed) {
      return ReplicateFit.failed(replicate, failed.cause());
    }
    Outcome.Fitted fitted = (Outcome.Fitted) outcome;
    Summary summary = fitted.summary();
    List<Column> all = columns;
    // The job lives as long as its batch, and a model may have many columns.
    columns = List.of();
    return new ReplicateFit(
        replicate.id,
        replicate.scenario,
        String.join(" ", summary.warnings()),
        summary.run().map(RunFacts::divergences).orElse(0L),
        all.stream().map(column -> read(fitted, column)).toList());
  }

  private VariableFit read(Outcome.Fitted fitted, Column column) {
    VariableSummary summary = fitted.summary().variable(column.name());
    double[] values = new double[VariableFit.SIZE];
    Arrays.fill(values, Double.NaN);
    for (int i = 0; i < VariableFit.STATISTICS.size(); i++) {
      values[i] = summary.get(VariableFit.STATISTICS.get(i));
    }
    values[VariableFit.TRUTH] = column.truth();
    values[VariableFit.ROLE] = column.role();
    values[VariableFit.LOWER] = summary.q5();
    values[VariableFit.UPPER] = summary.q95();
    boolean ownInterval = study.level != SUMMARY_LEVEL && !Double.isNaN(summary.q5());
    if (!ownInterval && Double.isNaN(column.truth())) {
      return new VariableFit(column.name(), values);
    }
    double[][] draws = fitted.draws(column.name());
    if (ownInterval) {
      Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
      percentile.setData(Arrays.stream(draws).flatMapToDouble(Arrays::stream).toArray());
      values[VariableFit.LOWER] = percentile.evaluate(50 - 50 * study.level);
      values[VariableFit.UPPER] = percentile.evaluate(50 + 50 * study.level);
    }
    // The tail's ESS is undefined for some discrete variables.
    double ess = summary.essTail() < summary.essBulk() ? summary.essTail() : summary.essBulk();
    double uniform = (stream("rank of " + column.name()) >>> 11) * 0x1p-53;
    Rank.of(column.truth(), draws, ess, uniform)
        .ifPresent(
            rank -> {
              values[VariableFit.POSITION] = rank.position();
              values[VariableFit.RANKED_DRAWS] = rank.draws();
            });
    return new VariableFit(column.name(), values);
  }

  private long stream(String purpose) {
    return new Digest().add(purpose).add(seed).add(id).value();
  }
}
