package dev.lockstep.benchmarks;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A model's compiled gradient on one thread of a backend, at a seeded point for each chain. */
final class Gradient implements AutoCloseable {
  static final int CHAINS = 4096;

  /** A tile takes several gradients in a row, as in a short trajectory. */
  private static final int STEPS = 4;

  /** The gradients of single chains in one {@link #evaluate}. */
  static final int EVALUATIONS = CHAINS * STEPS;

  private final Backend backend;
  private final Ensemble ensemble;
  private final Field position;
  private final Field gradient;
  private final Consumer<Tile> work;

  /** The backend is a name that {@code --backend} takes, or "scalar" for the CPU at width 1. */
  Gradient(String backendName, String stan, DataSet data) {
    CompiledModel model =
        Compiler.compile(Models.traced(StanProgram.parse("benchmark", stan).withData(data)));
    backend = backendName.equals("scalar") ? CpuBackend.scalar(1) : Backends.open(backendName, 1);
    ensemble = backend.ensemble(CHAINS, 1, model.data());
    position = ensemble.field(model.dimension());
    gradient = ensemble.field(model.dimension());
    ensemble.write(
        position, new Random(1).doubles((long) CHAINS * model.dimension(), -0.5, 0.5).toArray());
    Kernel kernel = ensemble.kernel(model.gradient());
    Operand[] arguments = {position, gradient};
    work =
        tile -> {
          for (int step = 0; step < STEPS; step++) {
            tile.run(kernel, arguments);
          }
        };
  }

  /** Ends with a small reduction, so that a device that works in the background has finished. */
  double evaluate() {
    ensemble.forEachTile(work);
    return ensemble.sums(gradient.row(0), 1)[0][0];
  }

  double[] firstPosition() {
    return ofFirstChain(position);
  }

  double[] firstGradient() {
    return ofFirstChain(gradient);
  }

  @Override
  public void close() {
    ensemble.close();
    backend.close();
  }

  private double[] ofFirstChain(Field field) {
    double[] values = ensemble.read(field);
    return IntStream.range(0, field.rows()).mapToDouble(row -> values[row * CHAINS]).toArray();
  }
}
