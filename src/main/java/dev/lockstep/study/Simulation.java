package dev.lockstep.study;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.Purpose;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.study.Simulator.Scenario;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One scenario of a simulator on a backend. Its replications are made a block at a time, and the
 * lane and the block of each follow from its number, so any one can be made without the others.
 */
final class Simulation implements AutoCloseable {
  // These two fix the width of a block. Seeds are to keep their meaning, so neither may change.
  private static final int MOST_LANES = 1024;
  private static final int MOST_VALUES = 1 << 22;

  /** How many replications the host makes in search of a failed check. */
  private static final int REPLAYS = 1000;

  private final Scenario scenario;
  private final TracedModel source;
  private final List<Variable> variables;
  private final int width;
  private final Ensemble ensemble;
  private final Field values;
  private final Step generate;
  private int block = -1;
  private double[] made = new double[0];
  private @Nullable String cause;

  /** Makes ready for replications with numbers up to {@code last}. */
  Simulation(Backend backend, Binding binding, Scenario scenario, long seed, int last) {
    this.scenario = scenario;
    CompiledModel model = compile(binding, scenario, seed);
    source = model.source();
    variables = Variable.among(source.columns());
    int columns = source.columns().size();
    width = Math.max(1, Math.min(MOST_LANES, MOST_VALUES / columns));
    int lanes = Math.min(width, last);
    backend.admit(new Footprint(lanes, columns, List.of(model.report()), 0, 1));
    long stream = new Digest().add("simulation").add(seed).add(scenario.name()).value();
    ensemble = backend.ensemble(lanes, stream, model.data());
    values = ensemble.field(columns);
    generate = new Step(ensemble.kernel(model.report()), ensemble.field(0), values);
  }

  /** Compiles a simulator for a scenario, or says what is wrong with the two. */
  static CompiledModel compile(Binding binding, Scenario scenario, long seed) {
    CompiledModel model;
    try {
      model = Compiler.compile(Models.traced(binding.bind(scenario.values(), seed)));
    } catch (InputException e) {
      String where = scenario.name().isEmpty() ? "" : ", in the scenario " + scenario.name();
      throw new InputException(
          e.location().orElse(null), e.problem() + " (for the simulator" + where + ")");
    }
    if (model.dimension() > 0) {
      throw new InputException(
          "a simulator has no parameters, but this has "
              + model.source().columns().get(0)
              + "; draw them in its generated quantities");
    }
    if (!Programs.draws(model.report())) {
      throw new InputException(
          "the simulator's generated quantities draw no random numbers, so all replications would"
              + " be the same; transformed data is drawn only once");
    }
    return model;
  }

  /** The replication with this number, counted from 1. */
  Replicate replication(int number) {
    int wanted = (number - 1) / width;
    if (block != wanted) {
      ensemble.forEachTile(tile -> generate.run(tile, Purpose.GENERATED, wanted));
      made = ensemble.read(values);
      block = wanted;
    }
    int lane = (number - 1) % width;
    double[] row = new double[values.rows()];
    Arrays.setAll(row, column -> made[column * ensemble.chains() + lane]);
    String id = (scenario.name().isEmpty() ? "" : scenario.name() + "/") + number;
    if (IntStream.range(source.firstGenerated(), row.length).allMatch(i -> Double.isNaN(row[i]))) {
      return Replicate.failed(id, "the simulator gave only NaN" + cause())
          .scenario(scenario.name())
          .simulatedFrom(scenario.values());
    }
    DataSet simulated = DataSet.empty();
    for (Variable variable : variables) {
      simulated = simulated.with(variable.name(), variable.sizes(), variable.gather(row));
    }
    DataSet all = scenario.values().overriddenBy(simulated);
    return Replicate.of(id, all)
        .truth(all)
        .scenario(scenario.name())
        .simulatedFrom(scenario.values());
  }

  /** A backend shows a failed check only as NaN, so the host looks for one that can fail. */
  private String cause() {
    if (cause == null) {
      cause = "; look for an overflow or a domain error";
      Interpreter host = new Interpreter(source.program(), source.data());
      try {
        for (int i = 0; i < REPLAYS; i++) {
          host.setUniforms(Interpreter.stream(i));
          host.run(new double[0], new double[1], new double[values.rows()]);
        }
      } catch (InputException failed) {
        cause = "; some replications fail as in " + failed.getMessage();
      }
    }
    return cause;
  }

  @Override
  public void close() {
    ensemble.close();
  }
}
