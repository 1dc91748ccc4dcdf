package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.backend.cuda.draws.CudaDraws;
import dev.lockstep.backend.cuda.storage.DrawStore;

/**
 * All the chains of an ensemble. Each method but {@link #any} queues launches and returns at once.
 */
record CudaTile(ChainMemory memory, Primitives primitives) implements Tile {
  @Override
  public void run(Kernel kernel, Operand[] arguments) {
    ((CudaKernel) kernel).run(arguments);
  }

  @Override
  public void run(Kernel kernel, Operand[] arguments, Purpose purpose, long iteration) {
    ((CudaKernel) kernel).run(arguments, primitives.seed(), purpose, iteration);
  }

  @Override
  public boolean any(Field row) {
    return primitives.any(row);
  }

  @Override
  public void uniforms(Field out, Purpose purpose, long iteration) {
    primitives.randomise(out, purpose, iteration, false);
  }

  @Override
  public void normals(Field out, Purpose purpose, long iteration) {
    primitives.randomise(out, purpose, iteration, true);
  }

  @Override
  public void propose(Field from, Field noise, Field stepSize, Metric metric, Field to) {
    primitives.advance(from, 1, stepSize, metric, false, noise, to);
  }

  @Override
  public void integrate(
      Integrator integrator, Trajectory trajectory, Metric metric, int steps, Splitting splitting) {
    ((CudaIntegrator) integrator).integrate(trajectory, metric, steps, splitting);
  }

  @Override
  public void record(Field values, Draws draws, int draw) {
    DrawStore store = ((CudaDraws) draws).store();
    if (store.chains() > memory.chains()) {
      throw new IllegalArgumentException("these draws are for " + store.chains() + " chains");
    }
    store.record(memory.of(values), values.rows(), memory.stride(), draw);
  }
}
