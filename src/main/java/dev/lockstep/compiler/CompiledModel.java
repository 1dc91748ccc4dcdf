package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import java.util.List;

/**
 * The entry points of a model, ready for any backend. Each takes the unconstrained position first,
 * and overwrites its other arguments. A log density is finite, or negative infinity outside the
 * support. It is positive infinity where a fatal check fails: any sampler then moves there and
 * stays, and the run ends with the cause.
 *
 * @param logDensity takes (position, log density)
 * @param gradient takes (position, gradient); it checks no domain and drops most logarithms
 * @param logDensityAndGradient takes (position, gradient, log density)
 * @param report takes (position, reported values)
 * @param density the terms of the log density before lowering, from which slices are cut
 * @param data the model's data, and the tables worked out from it
 */
public record CompiledModel(
    TracedModel source,
    Program logDensity,
    Program gradient,
    Program logDensityAndGradient,
    Program report,
    Program density,
    Data data) {

  /** The number of unconstrained coordinates. */
  public int dimension() {
    return source.position().size();
  }

  /** The same programs with other data. */
  public CompiledModel withData(TracedModel traced, Data other) {
    return new CompiledModel(
        traced, logDensity, gradient, logDensityAndGradient, report, density, other);
  }

  public List<Program> programs() {
    return List.of(logDensity, gradient, logDensityAndGradient, report);
  }
}
