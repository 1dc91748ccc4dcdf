package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Subscript;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Variable;
import dev.lockstep.stan.check.DeclarationChecker;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Operator;
import dev.lockstep.stan.syntax.Stmt;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Lowers declarations and assignments. Each leaf of a tuple is a variable of its own. */
final class Assignments {
  /** The part of one variable that is assigned. */
  private record Place(String name, List<Subscript> subscripts) {}

  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;

  Assignments(Frame frame, Expressions expressions) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
  }

  void declare(Stmt.Declaration declaration, boolean assignedLater) {
    List<Stmt.Declaration> leaves = declaration.leaves();
    List<Shape> shapes =
        leaves.stream().map(leaf -> expressions.shape(leaf.type().sizes())).toList();
    Expr initial = declaration.initial();
    List<Tensor> values = initial == null ? null : expressions.leaves(initial);
    boolean viewsMemory =
        initial != null && Names.readBy(initial).stream().anyMatch(frame::isMutableContainer);
    code.at(declaration.at());
    for (int i = 0; i < leaves.size(); i++) {
      String name = leaves.get(i).name();
      Type type = DeclarationChecker.typeOf(leaves.get(i).type()).numbers();
      Shape shape = shapes.get(i);
      if (shape.isFixed()) {
        shape.sizes(code, name); // Refuses a size that is negative or too large.
      }
      if (values == null || assignedLater || (viewsMemory && !shape.isFixed())) {
        Variable variable = frame.trace.variable(name, type, shape);
        if (values != null) {
          variable.assign(values.get(i));
        }
        frame.define(name, variable);
      } else {
        // A value that never changes needs no memory of its own.
        Tensor value = values.get(i);
        frame.trace.requireSameShape(name, shape, "its value", value.shape());
        Tensor typed = type == Type.REAL ? value.toReal() : value;
        Tensor sized = shape.equals(typed.shape()) ? typed : typed.view(shape, index -> index);
        frame.define(name, viewsMemory ? sized.copy() : sized.reusable());
      }
    }
  }

  void assign(Stmt.Assignment assignment) {
    List<Tensor> values = expressions.leaves(assignment.value());
    List<Place> places = Names.targets(assignment.target()).stream().flatMap(this::places).toList();
    code.at(assignment.at());
    if (assignment.operator() != null) {
      update(assignment, assignment.operator(), places.get(0), values.get(0));
      return;
    }
    if (places.size() > 1
        && !Collections.disjoint(
            Names.assignedIn(List.of(assignment)), Names.readBy(assignment.value()))) {
      // The right side sees the old contents throughout, as when two members are swapped.
      values = values.stream().map(Tensor::copy).toList();
    }
    for (int i = 0; i < places.size(); i++) {
      frame.variable(places.get(i).name()).assign(places.get(i).subscripts(), values.get(i));
    }
  }

  private Stream<Place> places(Expr target) {
    List<String> names = frame.program.typeOf(target).leafNames(Names.path(target).orElseThrow());
    List<Subscript> subscripts =
        expressions.subscripts(Names.indices(target), frame.variable(names.get(0)).shape()).stream()
            // An array of indices may be read from a leaf that is assigned before another.
            .map(
                each ->
                    names.size() > 1 && each instanceof Subscript.Many many
                        ? new Subscript.Many(many.indices().copy())
                        : each)
            .toList();
    return names.stream().map(name -> new Place(name, subscripts));
  }

  private void update(Stmt.Assignment assignment, Operator operator, Place place, Tensor value) {
    Variable variable = frame.variable(place.name());
    List<Subscript> subscripts = place.subscripts();
    if ((operator == Operator.PLUS || operator == Operator.MINUS)
        && subscripts.stream().noneMatch(Subscript.Many.class::isInstance)
        && (value.rank() == 0
            || !Names.readBy(assignment.value()).contains(Names.variableOf(place.name())))) {
      variable.addTo(
          subscripts, operator == Operator.PLUS ? value : value.map(value.type(), code::neg));
    } else {
      Tensor old = frame.trace.select(place.name(), variable.view(), subscripts);
      List<Expr> operands = List.of(assignment.target(), assignment.value());
      variable.assign(
          subscripts,
          expressions
              .apply(assignment.at(), operator.symbol(), operands, List.of(old, value))
              .get(0));
    }
  }
}
