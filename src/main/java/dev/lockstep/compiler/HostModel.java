package dev.lockstep.compiler;

import dev.lockstep.compiler.autodiff.SlopeError;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.lanes.LoopLimits;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates a compiled model at single points on the host, for checks and for messages. */
public final class HostModel {
  private final CompiledModel model;
  private final Interpreter logDensity;
  private final Interpreter gradient;

  public HostModel(CompiledModel model) {
    this.model = model;
    logDensity = new Interpreter(model.logDensity(), model.data());
    gradient = new Interpreter(model.gradient(), model.data());
  }

  public double logDensity(double[] position) {
    double[] result = new double[1];
    logDensity.run(position, result);
    return result[0];
  }

  /**
   * The log density with solvers that control the error of their results alone, as they do for the
   * reported values. Checkpoints know a model by it, since every release has had it.
   */
  public double plainLogDensity(double[] position) {
    if (!SlopeError.isIn(model.density())) {
      return logDensity(position);
    }
    Program plain =
        new EntryPoints(model.source())
            .withLogDensity("plain", SlopeError.ignoredIn(model.density()));
    double[] result = new double[1];
    new Interpreter(Compiler.finish(plain), model.data()).run(position, result);
    return result[0];
  }

  public double[] gradient(double[] position) {
    double[] result = new double[position.length];
    gradient.run(position, result);
    return result;
  }

  /** The error that says why sampling cannot start from a point, or from any that was tried. */
  public InputException explainBadStart(double[] position) {
    String preface = "found no starting point: ";
    if (Double.isFinite(logDensity(position))) {
      double[] slope = gradient(position);
      String names =
          IntStream.range(0, slope.length)
              .filter(i -> !Double.isFinite(slope[i]))
              .limit(3)
              .mapToObj(model.source().coordinates()::get)
              .collect(Collectors.joining(", "));
      return new InputException(
          preface + "the log density is finite, but its gradient is not, with respect to " + names);
    }
    InputException fault = explainFault(position);
    String remedy =
        "; check the data against the model, or give starting values at which it is valid";
    return new InputException(fault.location().orElse(null), preface + fault.problem() + remedy);
  }

  /** The error that says why the log density is not finite at a point. */
  public InputException explainFault(double[] position) {
    TracedModel source = model.source();
    double[] total = new double[1];
    try {
      // Uncapped, a loop that never ends would keep the explanation waiting for minutes.
      new Interpreter(LoopLimits.of(source.program(), LoopLimits.IN_REPORT), source.data())
          .run(position, total, new double[source.reported().size()]);
    } catch (InputException failed) {
      return failed;
    }
    if (Double.isFinite(total[0])) {
      return new InputException(
          loopAtItsLimit(position),
          "a loop whose length depends on parameters needs more than "
              + LoopLimits.IN_DENSITY
              + " iterations");
    }
    return new InputException(
        "the log density is "
            + total[0]
            + ", as it is for a value outside its distribution's support or never assigned");
  }

  /** The place of the check that fails at a point once loops have their limit. */
  private @Nullable Location loopAtItsLimit(double[] position) {
    TracedModel source = model.source();
    Program limited = LoopLimits.of(Masking.guarded(source.program()), LoopLimits.IN_DENSITY);
    try {
      new Interpreter(limited, source.data())
          .run(position, new double[1], new double[source.reported().size()]);
      return null;
    } catch (InputException failed) {
      return failed.location().orElse(null);
    }
  }
}
