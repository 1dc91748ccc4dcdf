package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.Location;
import dev.lockstep.model.density.Density;
import dev.lockstep.model.function.LinearAlgebra;
import dev.lockstep.model.function.Rearrangements;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Subscript;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.library.Distributions;
import dev.lockstep.stan.library.Invocation;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Lowers expressions to lazy tensors. Array dimensions come first, then rows, then columns. A value
 * that holds tuples is a list of them: its {@link StanType#leaves}.
 */
final class Expressions {
  private final Frame frame;
  private final Sizes sizes;
  private final Choices choices;
  private final Calls calls;

  Expressions(Frame frame) {
    this.frame = frame;
    this.sizes = new Sizes(frame);
    this.choices = new Choices(frame, this, sizes);
    this.calls = new Calls(frame, this);
  }

  Calls calls() {
    return calls;
  }

  /** An equal value, with literals for the parts that follow from the data. */
  Value settle(Value value) {
    return sizes.settle(value);
  }

  Choices choices() {
    return choices;
  }

  /** An expression that holds no tuple. */
  Tensor lower(Expr expression) {
    return leaves(expression).get(0);
  }

  List<Tensor> leaves(Expr written) {
    Expr expression = frame.program.modernised(written);
    StanType type = typeOf(expression);
    List<Tensor> leaves = dispatch(expression);
    if (type.equals(StanType.INT)) {
      sizes.note(leaves.get(0).at(), expression);
    }
    return promote(leaves, type);
  }

  /** The leaves of some expressions, end to end. */
  List<Tensor> lower(List<Expr> expressions) {
    List<Tensor> tensors = new ArrayList<>();
    for (Expr expression : expressions) {
      tensors.addAll(leaves(expression));
    }
    return tensors;
  }

  /** The types of those. */
  List<StanType> leafTypes(List<Expr> expressions) {
    return expressions.stream().flatMap(each -> typeOf(each).leaves().stream()).toList();
  }

  /** Some leaves, with reals wherever a type has them. */
  static List<Tensor> promote(List<Tensor> leaves, StanType type) {
    List<StanType> types = type.leaves();
    List<Tensor> promoted = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      promoted.add(types.get(i).numbers() == Type.REAL ? leaves.get(i).toReal() : leaves.get(i));
    }
    return promoted;
  }

  /** An integer that decides a size or a count, as a literal if it follows from the data. */
  Value size(Expr expression) {
    return sizes.settle(lower(expression).at());
  }

  Shape shape(List<Expr> dimensions) {
    return new Shape(dimensions.stream().map(this::size).toList());
  }

  /** Applies a function or operator of the library to operands that are already lowered. */
  List<Tensor> apply(Location at, String name, List<Expr> operands, List<Tensor> values) {
    List<StanType> types = operands.stream().map(this::typeOf).toList();
    frame.code.at(at);
    return Library.resolve(name, types)
        .orElseThrow()
        .emitter()
        .emit(new Invocation(name, frame.trace, values, leafTypes(operands), sizes::settle, null));
  }

  /** The subscripts of something of the given shape. */
  List<Subscript> subscripts(List<Expr.Index> indices, Shape shape) {
    List<Subscript> subscripts = new ArrayList<>();
    for (Expr.Index index : indices) {
      if (index instanceof Expr.Slice slice) {
        Expr from = slice.from();
        Expr to = slice.to();
        subscripts.add(
            from == null && to == null
                ? new Subscript.All()
                : new Subscript.Span(
                    from == null ? Constant.integer(1) : size(from),
                    to == null ? shape.get(subscripts.size()) : size(to)));
      } else {
        Tensor picked = lower(((Expr.Pick) index).value());
        subscripts.add(
            picked.rank() == 0 ? new Subscript.Single(picked.at()) : new Subscript.Many(picked));
      }
    }
    return subscripts;
  }

  private List<Tensor> dispatch(Expr expression) {
    if (expression instanceof Expr.IntLiteral literal) {
      return List.of(frame.trace.scalar(Constant.integer(literal.value())));
    } else if (expression instanceof Expr.RealLiteral literal) {
      return List.of(frame.trace.scalar(Constant.real(literal.value())));
    } else if (isAccess(expression)) {
      return access(expression, 0, typeOf(expression).leaves().size());
    } else if (expression instanceof Expr.Unary unary) {
      return apply(unary, unary.kind().symbol());
    } else if (expression instanceof Expr.Binary binary) {
      return List.of(binary(binary));
    } else if (expression instanceof Expr.Conditional conditional) {
      return choices.conditional(conditional);
    } else if (expression instanceof Expr.Call call) {
      return call(call);
    }
    // Only the literals of tuples, arrays, row vectors and matrices remain.
    List<Tensor> entries = lower(expression.children());
    frame.code.at(expression.at());
    return expression instanceof Expr.TupleLiteral ? entries : stack(typeOf(expression), entries);
  }

  private List<Tensor> stack(StanType type, List<Tensor> entries) {
    List<StanType> leaves = type.leaves();
    List<Tensor> stacks = new ArrayList<>();
    for (int leaf = 0; leaf < leaves.size(); leaf++) {
      List<Tensor> own =
          IntStream.iterate(leaf, i -> i < entries.size(), i -> i + leaves.size())
              .mapToObj(entries::get)
              .toList();
      stacks.add(Rearrangements.stack(frame.trace, leaves.get(leaf).numbers(), own));
    }
    return stacks;
  }

  private List<Tensor> apply(Expr operation, String name) {
    return apply(operation.at(), name, operation.children(), lower(operation.children()));
  }

  private Tensor binary(Expr.Binary binary) {
    Operator operator = binary.operator();
    if (operator == Operator.AND || operator == Operator.OR) {
      return choices.logical(binary);
    }
    if (operator == Operator.TIMES
        && binary.left() instanceof Expr.Unary left
        && left.kind() == Expr.Unary.Kind.TRANSPOSE
        && typeOf(left).equals(StanType.MATRIX)
        && typeOf(binary.right()).equals(StanType.VECTOR)) {
      // X' * v is one product with X as it lies in memory.
      List<Tensor> operands = lower(List.of(left.operand(), binary.right()));
      frame.code.at(binary.at());
      return LinearAlgebra.vectorTimesMatrix(frame.trace, operands.get(1), operands.get(0));
    }
    return apply(binary, operator.symbol()).get(0);
  }

  private List<Tensor> call(Expr.Call call) {
    if (frame.program.callee(call) != null) {
      return calls.lower(call);
    }
    if (call.name().equals(Frame.TARGET)) {
      return List.of(frame.target());
    }
    Optional<TailDifference> difference = TailDifference.of(frame.program, call);
    if (difference.isPresent()) {
      return difference.get().lower(frame, this);
    }
    Optional<Density> density = Distributions.called(call.name());
    if (density.isEmpty()) {
      return apply(call, call.name());
    }
    List<Tensor> operands = lower(call.arguments());
    frame.code.at(call.at());
    return List.of(frame.trace.scalar(density.get().logDensity(frame.trace, operands)));
  }

  private static boolean isAccess(Expr expression) {
    return expression instanceof Expr.Variable
        || expression instanceof Expr.Member
        || expression instanceof Expr.Indexed;
  }

  /** A range of an expression's leaves. Those of a variable's other members are not touched. */
  private List<Tensor> access(Expr expression, int from, int to) {
    if (expression instanceof Expr.Variable variable) {
      return typeOf(variable).leafNames(variable.name()).subList(from, to).stream()
          .map(frame::read)
          .toList();
    }
    if (expression instanceof Expr.Member member) {
      int before = typeOf(member.base()).leavesBefore(member.number() - 1);
      return access(member.base(), before + from, before + to);
    }
    if (!(expression instanceof Expr.Indexed indexed)) {
      return leaves(expression).subList(from, to);
    }
    List<Tensor> bases = access(indexed.base(), from, to);
    List<Subscript> subscripts = subscripts(indexed.indices(), bases.get(0).shape());
    String name =
        Names.path(indexed)
            .map(path -> path + (Names.indices(indexed.base()).isEmpty() ? "" : "[...]"))
            .orElse("this expression");
    frame.code.at(indexed.at());
    return bases.stream().map(base -> frame.trace.select(name, base, subscripts)).toList();
  }

  private StanType typeOf(Expr expression) {
    return frame.program.typeOf(expression);
  }
}
