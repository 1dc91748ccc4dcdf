package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Simplifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Derives the program that maps values of parameters to the unconstrained position. */
public final class Unconstraining extends Aside.Resolver {
  private final TracedModel model;
  private final Predicate<Parameter> isGiven;
  private final Buffer values;
  private final Buffer position;
  private final Map<Buffer, Integer> starts = new HashMap<>();
  private boolean inverting;

  private Unconstraining(TracedModel model, Predicate<Parameter> isGiven) {
    this.model = model;
    this.isGiven = isGiven;
    values = Buffer.input("values", model.annotations().parameterColumns());
    position = Buffer.state("position", model.position().size());
    for (Parameter parameter : model.annotations().parameters()) {
      starts.put(parameter.given(), parameter.firstColumn());
      starts.put(parameter.recovered(), parameter.firstCoordinate());
    }
  }

  /**
   * A program that takes (values, position), and the model's data. The values are laid out as the
   * parameters' columns are. It overwrites the coordinates of the parameters that are given, and
   * reads those of the others where a bound depends on them.
   *
   * <p>Its checks name a value that is outside its constraint or on the edge. {@link
   * Compiler#lower} drops them, and such a value then gives coordinates that mean nothing.
   */
  public static Program of(TracedModel model, Predicate<Parameter> isGiven) {
    Unconstraining pass = new Unconstraining(model, isGiven);
    List<Statement> body = model.annotations().program().body();
    int end = body.size();
    while (end > 0 && body.get(end - 1).allWrites().stream().noneMatch(pass.starts::containsKey)) {
      end--;
    }
    List<Buffer> arguments = List.of(pass.values, pass.position);
    return Simplifier.simplify(
        pass.rewrite(new Program("unconstrain", arguments, body.subList(0, end))));
  }

  @Override
  protected boolean takes(Aside aside, int number) {
    return aside == Aside.INVERSE && isGiven.test(model.annotations().parameters().get(number));
  }

  @Override
  protected void take(List<Statement> body) {
    inverting = true;
    super.take(body);
    inverting = false;
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Load load && load.buffer().equals(model.position())) {
      bind(load, code.load(position, copyOf(load.index())));
    } else if (statement instanceof Load load && starts.containsKey(load.buffer())) {
      bind(load, code.load(values, shifted(load.buffer(), load.index())));
    } else {
      super.statement(statement);
    }
  }

  @Override
  protected void store(Store store) {
    if (starts.containsKey(store.buffer())) {
      code.store(position, shifted(store.buffer(), store.index()), copyOf(store.value()));
    } else if (store.buffer().kind() == Buffer.Kind.LOCAL) {
      super.store(store);
    }
  }

  @Override
  protected void require(Require check) {
    if (inverting || check.fault().effect() == Fault.Effect.FATAL) {
      super.require(check);
    }
  }

  private Value shifted(Buffer block, Value index) {
    return code.add(copyOf(index), starts.getOrDefault(block, 0));
  }
}
