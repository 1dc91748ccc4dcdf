package dev.lockstep.model;

import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.model.access.Rules;
import dev.lockstep.model.trace.Tensor;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The current values of a model's parameters, on their constrained scale, from which a full
 * conditional or a proposal is written. The model may be in Java or in Stan. Indices count from 0.
 */
public final class State {
  static {
    Rules.register(RuleTracer::trace);
  }

  private final Tracer tracer;
  private final List<Parameter> parameters;
  private final Buffer values;
  final Set<Parameter> reads = new HashSet<>();

  State(Tracer tracer, List<Parameter> parameters, Buffer values) {
    this.tracer = tracer;
    this.parameters = parameters;
    this.values = values;
  }

  /** A builder for data, constants, loops and locals. It takes no parameter or observation. */
  public ModelBuilder builder() {
    return new ModelBuilder(tracer);
  }

  /** The value of a real parameter. */
  public Real real(String name) {
    return new Real(tracer, read(name, 0, false), name);
  }

  /** The value of a parameter that is a vector or an array of reals. */
  public Vector vector(String name) {
    return new Vector(tracer, read(name, 1, false), name);
  }

  /** The value of a real parameter with two dimensions. */
  public Matrix matrix(String name) {
    return new Matrix(tracer, read(name, 2, false), name);
  }

  /** The value of an integer parameter. */
  public Int integer(String name) {
    return new Int(tracer, read(name, 0, true));
  }

  /** The value of a parameter that is an array of integers. */
  public IntVector integers(String name) {
    return new IntVector(tracer, read(name, 1, true), name);
  }

  private Tensor read(String name, int rank, boolean integer) {
    tracer.enter();
    Parameter parameter =
        parameters.stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(() -> tracer.error("the model has no parameter named " + name));
    int declared = parameter.sizes().size();
    if (declared != rank || parameter.integers().isPresent() != integer) {
      throw tracer.error(
          name
              + " is "
              + describe(declared, parameter.integers().isPresent())
              + ", but is read as "
              + describe(rank, integer));
    }
    reads.add(parameter);
    return RuleTracer.valueOf(tracer, parameter, values);
  }

  private static String describe(int rank, boolean integer) {
    String numbers = integer ? "integers" : "reals";
    return switch (rank) {
      case 0 -> integer ? "an integer" : "a real";
      case 1 -> "a vector of " + numbers;
      default -> "an array of " + numbers + " with " + rank + " dimensions";
    };
  }
}
