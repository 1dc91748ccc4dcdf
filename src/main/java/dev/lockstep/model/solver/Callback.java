package dev.lockstep.model.solver;

import dev.lockstep.compiler.autodiff.Activity;
import dev.lockstep.compiler.autodiff.TracedFunction;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.Location;
import dev.lockstep.model.function.Tangent;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The function that a solver is given, from scalars and vectors to a scalar or a vector. */
public final class Callback {
  private static final Constant NO_VARIABLE = Constant.integer(-1);

  private final Builder code;
  private final Shape shape;
  private final TracedFunction traced;

  /** Traces a function whose result has this shape. */
  Callback(Builder code, List<Shape> shapes, Shape shape, Function<List<Tensor>, Tensor> function) {
    this.code = code;
    this.shape = shape;
    Location place = code.location();
    String name = "a solver's function";
    List<Buffer> inputs =
        shapes.stream().map(each -> Buffer.input("argument", each.capacity(code, name))).toList();
    Buffer result = Buffer.state("result", shape.capacity(code, name));
    traced =
        new TracedFunction(
            code,
            inputs,
            result,
            () -> {
              Tensor value =
                  function.apply(
                      IntStream.range(0, inputs.size())
                          .mapToObj(i -> Tensor.over(code, inputs.get(i), shapes.get(i)))
                          .toList());
              if (shape.rank() == 0) {
                code.store(result, 0, code.toReal(value.at()));
              } else {
                // An element may come with a check, and those must all precede the result.
                Vectors vectors = new Vectors(code, shape.get(0), result.size());
                vectors.store(result, vectors.of(value.toReal()::at)::at);
              }
            });
    code.at(place);
  }

  /**
   * Readies what is passed on to the function. A part of a large array of parameters is copied, so
   * that the solver follows the slopes of that part alone.
   */
  public static Tensor passedOn(Tensor argument) {
    return argument.rank() > 0 && mayHaveSlope(argument) ? argument.copy() : argument.reusable();
  }

  static boolean mayHaveSlope(Tensor tensor) {
    Builder code = tensor.code();
    return tensor.type() == Type.REAL
        && Activity.mayHaveSlope(
            code, probe -> tensor.shape().forEach(code, i -> code.store(probe, 0, tensor.at(i))));
  }

  /** See {@link TracedFunction#variables}. */
  int variables() {
    return traced.variables();
  }

  /** See {@link TracedFunction#storeVariables}. */
  void storeVariables(Buffer values) {
    traced.storeVariables(values);
  }

  /** The value at a point that the user chose, where a domain error is the model's. */
  Tensor checked(Tensor... at) {
    return Tensor.over(code, traced.value(elements(at), true), shape);
  }

  /** The value at a point that the solver chose, which is NaN after a domain error. */
  Tensor trial(Tensor... at) {
    return Tensor.over(code, traced.value(elements(at), false), shape);
  }

  /** The slope by one variable, while the last argument changes at a rate, if that is given. */
  Tensor slope(Value variable, @Nullable Tensor change, Tensor... at) {
    return Tensor.over(
        code, traced.slope(elements(at), change == null ? null : change::at, variable), shape);
  }

  /** The square matrix of slopes by the last argument. */
  Tensor jacobian(Tensor... at) {
    Value size = shape.get(0);
    Workspace matrix = Workspace.stable(code, "a Jacobian", Shape.of(size, size));
    code.loop(
        size,
        j -> {
          Tensor unit = Tensor.vector(code, size, i -> code.toReal(code.eq(i, j)));
          Tensor column = slope(NO_VARIABLE, unit, at);
          code.loop(size, i -> matrix.set(i, j, column.at(i)));
        });
    return matrix.tensor();
  }

  /** Zero, but with a slope by each of some variables. Adding it gives a result those slopes. */
  static Value withSlopes(
      Builder code, Value count, UnaryOperator<Value> variable, UnaryOperator<Value> slope) {
    return code.sum(
        count,
        k -> code.apply(Tangent.WITH_SLOPES, Constant.real(0), variable.apply(k), slope.apply(k)));
  }

  private static List<UnaryOperator<Value>> elements(Tensor... arguments) {
    return Stream.of(arguments)
        .<UnaryOperator<Value>>map(each -> each.rank() == 0 ? unused -> each.at() : each::at)
        .toList();
  }
}
