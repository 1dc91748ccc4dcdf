package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.ir.Program;
import java.util.List;
import java.util.stream.Stream;

/**
 * A density for chains to sample: a model's, or that of some of its coordinates given the rest. The
 * programs are lowered, and take the arguments of a {@link CompiledModel}'s, then the context.
 *
 * @param coordinates a name for each element of the position, for messages
 * @param context what the density is conditioned on
 */
public record Target(
    List<String> coordinates,
    Program logDensity,
    Program gradient,
    Program logDensityAndGradient,
    List<Operand> context) {

  public static Target of(CompiledModel model) {
    return new Target(
        model.source().coordinates(),
        model.logDensity(),
        model.gradient(),
        model.logDensityAndGradient(),
        List.of());
  }

  public int dimension() {
    return coordinates.size();
  }

  /** The coordinates that the log density varies with from chain to chain, context included. */
  public int freedom() {
    return context.stream()
        .filter(Field.class::isInstance)
        .mapToInt(field -> ((Field) field).rows())
        .reduce(dimension(), Math::max);
  }

  Step evaluation(Groups groups, Point point) {
    return groups.step(
        logDensityAndGradient, arguments(point.position(), point.gradient(), point.logDensity()));
  }

  /** The given arguments, followed by the context. */
  public Operand[] arguments(Operand... leading) {
    return Stream.concat(Stream.of(leading), context.stream()).toArray(Operand[]::new);
  }
}
