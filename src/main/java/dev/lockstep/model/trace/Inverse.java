package dev.lockstep.model.trace;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The inverse transform of one parameter, traced as an aside just before the transform itself. */
final class Inverse {
  private final Trace trace;
  private final Builder code;
  private final String name;
  private final Shape shape;
  private final Buffer coordinates;
  private final Buffer given;
  private final Buffer recovered;
  private Optional<Range> integers = Optional.empty();
  private double startScale = 1;

  /** The inverse for a parameter whose coordinates have the given placeholder. */
  Inverse(Trace trace, String name, Shape shape, Buffer coordinates) {
    this.trace = trace;
    this.code = trace.code();
    this.name = name;
    this.shape = shape;
    this.coordinates = coordinates;
    given = Buffer.input(name, shape.capacity(code, name));
    recovered = Buffer.state(name, coordinates.size());
  }

  void emit(int number, Transform transform) {
    integers = transform.integers();
    startScale = transform.startScale();
    code.branch(
        code.apply(Aside.INVERSE, Constant.integer(number)), () -> invert(transform), () -> {});
  }

  /** The parameters, once the position is laid out. */
  static List<Parameter> parameters(List<Inverse> inverses, Map<Buffer, Layout.Place> places) {
    List<Parameter> parameters = new ArrayList<>();
    int column = 0;
    for (Inverse inverse : inverses) {
      parameters.add(inverse.parameter(places, column));
      column += inverse.given.size();
    }
    return List.copyOf(parameters);
  }

  private Parameter parameter(Map<Buffer, Layout.Place> places, int firstColumn) {
    List<Integer> sizes = Arrays.stream(shape.sizes(code, name)).boxed().toList();
    int firstCoordinate = requireNonNull(places.get(coordinates)).start();
    return new Parameter(
        name, sizes, firstCoordinate, firstColumn, given, recovered, integers, startScale);
  }

  private void invert(Transform transform) {
    Tensor value = Tensor.create(code, Type.REAL, shape, i -> code.load(given, column(i)), false);
    Domain.FINITE.require(trace, name, value);
    transform.check(trace, name, value);
    Tensor free = transform.unconstrain(trace, name, value);
    free.shape()
        .forEach(
            code,
            index -> {
              Value coordinate = free.at(index);
              Value inside = code.isFinite(coordinate);
              if (free.shape().equals(shape)) {
                trace.requireElement(
                    inside, name, index, value.at(index), "strictly inside its bounds");
              } else {
                trace.requireDomain(
                    inside, name + " is on the edge of its constraint, but must be inside");
              }
              code.store(recovered, free.shape().offset(code, index), coordinate);
            });
  }

  private Value column(List<Value> index) {
    Value offset = Constant.integer(0);
    for (int axis = shape.rank() - 1; axis >= 0; axis--) {
      offset = code.add(code.mul(offset, shape.get(axis)), index.get(axis));
    }
    return offset;
  }
}
