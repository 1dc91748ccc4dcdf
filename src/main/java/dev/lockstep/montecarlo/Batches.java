package dev.lockstep.montecarlo;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Purpose;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Heap;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/** Works out what a model reports for many trials, one in each lane of a backend. */
final class Batches {
  /** The same on every device, so that a seed means the same draws on all. */
  private static final int LANES = 16_384;

  /** How many trials the host repeats in search of a failed check. */
  private static final int REPLAYS = 10_000;

  private final Supplier<Backend> backends;
  private final CompiledModel model;
  private final long seed;
  private final int trials;
  private final IntFunction<double[]> positions;

  /** Takes the parameters of each trial, which a simulation has none of. */
  Batches(
      Supplier<Backend> backends,
      Model model,
      long seed,
      int trials,
      IntFunction<double[]> positions) {
    this.backends = backends;
    this.model = Compiler.compile(Models.traced(model));
    this.seed = seed;
    this.trials = trials;
    this.positions = positions;
  }

  List<String> names() {
    return model.source().columns();
  }

  /** All results, as {@code [column][trial]}. */
  double[][] collect() {
    double bytes = 4.0 * Double.BYTES * trials * names().size();
    Heap.require(
        bytes, null, () -> "keeping " + trials + " trials of " + names().size() + " values");
    double[][] columns = new double[names().size()][trials];
    forEach(
        (batch, first) -> {
          for (int i = 0; i < columns.length; i++) {
            System.arraycopy(batch[i], 0, columns[i], first, batch[i].length);
          }
        });
    return columns;
  }

  /** Hands over each batch, as {@code [column][trial]}, with the number of its first trial. */
  void forEach(ObjIntConsumer<double[][]> reader) {
    int lanes = Math.min(LANES, trials);
    int columns = names().size();
    try (Backend backend = backends.get()) {
      backend.admit(
          new Footprint(lanes, model.dimension() + (long) columns, List.of(model.report()), 0, 1));
      try (Ensemble ensemble = backend.ensemble(lanes, seed, model.data())) {
        Field position = ensemble.field(model.dimension());
        Field values = ensemble.field(columns);
        Kernel report = ensemble.kernel(model.report());
        Operand[] arguments = report.bind(position, values);
        for (int batch = 0; batch <= (trials - 1) / lanes; batch++) {
          if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the simulation was interrupted");
          }
          long iteration = batch;
          int first = batch * lanes;
          int count = Math.min(lanes, trials - first);
          if (model.dimension() > 0) {
            ensemble.write(position, rows(first, count, lanes));
          }
          ensemble.forEachTile(tile -> tile.run(report, arguments, Purpose.GENERATED, iteration));
          double[] flat = ensemble.read(values);
          double[][] results = new double[columns][];
          Arrays.setAll(results, i -> Arrays.copyOfRange(flat, i * lanes, i * lanes + count));
          reader.accept(results, first);
        }
      }
    }
  }

  private double[] rows(int first, int count, int lanes) {
    double[] rows = new double[model.dimension() * lanes];
    for (int lane = 0; lane < lanes; lane++) {
      double[] position = positions.apply(first + lane % count);
      for (int i = 0; i < position.length; i++) {
        rows[i * lanes + lane] = position[i];
      }
    }
    return rows;
  }

  /** A check that some trials fail. A backend shows that only as NaN, so the host looks for it. */
  Optional<InputException> failedCheck() {
    TracedModel source = model.source();
    Interpreter host = new Interpreter(source.program(), source.data());
    int replays = Math.min(REPLAYS, trials);
    try {
      for (int i = 0; i < replays; i++) {
        host.setUniforms(Interpreter.stream(i));
        double[] position = positions.apply((int) ((long) i * trials / replays));
        host.run(position, new double[1], new double[names().size()]);
      }
    } catch (InputException failed) {
      return Optional.of(failed);
    }
    return Optional.empty();
  }

  /** The error for results that are not numbers, with its place and cause if they can be found. */
  InputException undefined(String problem) {
    return failedCheck()
        .map(
            cause ->
                new InputException(cause.location().orElse(null), problem + ": " + cause.problem()))
        .orElseGet(() -> new InputException(problem + "; look for an overflow or a domain error"));
  }
}
