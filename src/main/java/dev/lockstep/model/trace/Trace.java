package dev.lockstep.model.trace;

import dev.lockstep.compiler.Annotations;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.InputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A model while a front end traces it. Errors and checks are blamed on the place last given to
 * {@link Builder#at}. Parameters and reported values are declared outside loops and branches.
 */
public final class Trace {
  private static final int PARAMETERS = 0;
  private static final int DERIVED = 1;
  private static final int GENERATED = 2;

  private final Builder code = new Builder();
  private final Data data = new Data();
  private final Buffer logDensity = Buffer.state("logDensity", 1);
  private final Layout coordinates = new Layout(Buffer.Kind.INPUT);
  private final Layout columns = new Layout(Buffer.Kind.STATE);
  private final List<Inverse> inverses = new ArrayList<>();
  private final Set<String> integers = new HashSet<>();
  private final Map<String, String> patterns = new HashMap<>();
  private final Observations observations = new Observations(code);
  private final int firstIndex;
  private boolean generating;
  private boolean droppingTerms;
  private @Nullable Buffer soFar;

  /** Starts a model whose author counts from {@code firstIndex}: 1 in Stan, and 0 in Java. */
  public Trace(int firstIndex) {
    this.firstIndex = firstIndex;
    code.limitSize();
  }

  public Builder code() {
    return code;
  }

  public int firstIndex() {
    return firstIndex;
  }

  public Tensor scalar(Value value) {
    return Tensor.scalar(code, value);
  }

  /** Declares data, given in row-major order. The array is kept, not copied. */
  public Tensor data(String name, Type type, Shape shape, double[] values) {
    if (values.length != shape.capacity(code, name)) {
      throw new IllegalArgumentException(name + " cannot hold " + values.length + " values");
    }
    return Tensor.over(code, data.add(name, type, values), shape);
  }

  /** Gives a variable's columns other names than {@code name[1,2]}. Each # stands for an index. */
  public void nameElements(String name, String pattern) {
    patterns.put(name, pattern);
  }

  /** Declares and reports a parameter, and returns its constrained value. */
  public Tensor parameter(String name, Shape shape, Transform transform) {
    shape.sizes(code, name);
    Shape freeShape = transform.freeShape(this, name, shape);
    columns.requireRoom(name, shape.capacity(code, name), code.location());
    List<String> names =
        Layout.elementNames(
            name,
            freeShape.rank() == shape.rank() ? patterns.get(name) : null,
            freeShape.sizes(code, name),
            false);
    Buffer block = coordinates.add(name, PARAMETERS, names);
    Inverse inverse = new Inverse(this, name, shape, block);
    inverse.emit(inverses.size(), transform);
    inverses.add(inverse);
    // Not Tensor.over: a product must never name the placeholder.
    Tensor free =
        Tensor.create(
            code, Type.REAL, freeShape, i -> code.load(block, freeShape.offset(code, i)), false);
    code.branch(
        code.apply(Aside.JACOBIAN, Constant.integer(inverses.size() - 1)),
        () -> transform.constrain(this, name, free),
        () -> {});
    Tensor value = transform.constrain(this, name, free).reusable();
    report(name, value, PARAMETERS);
    return value;
  }

  /** Applies a constraint's map to any reals. Generated quantities never add its Jacobian. */
  public Tensor constrain(String name, Tensor free, Transform transform, boolean withJacobian) {
    droppingTerms = generating || !withJacobian;
    Tensor value = transform.constrain(this, name, free);
    droppingTerms = false;
    return value;
  }

  /** Declares memory that lasts to the end of the current block. */
  public Variable variable(String name, Type type, Shape shape) {
    return new Variable(this, name, type, shape);
  }

  /** Adds a term of any numeric type to the log density. */
  public void addToLogDensity(Value term) {
    if (droppingTerms) {
      return;
    }
    Value marked = observations.term(code.toReal(term));
    code.addTo(logDensity, 0, marked);
    if (soFar != null) {
      code.addTo(soFar, 0, marked);
    }
  }

  public Observations observations() {
    return observations;
  }

  /** Starts a copy of the log density that the model can read. Call it before the first term. */
  public Buffer mirrorLogDensity(String name) {
    soFar = code.accumulator(name);
    return soFar;
  }

  /**
   * Emits a loop that runs while a condition holds, until its body says to leave. Both are given
   * the number of iterations so far. A chain fails if the loop reaches the compiler's limit.
   *
   * @param writes the buffers that an iteration may change for a later one
   */
  public void loopWhile(
      Predicate<Buffer> writes, UnaryOperator<Value> condition, UnaryOperator<Value> body) {
    code.loopWhile(
        writes, condition, generating ? Fault.Effect.UNDEFINED : Fault.Effect.FATAL, body);
  }

  /** Reports a derived quantity, or a generated one after {@link #beginGenerated}. */
  public void report(String name, Tensor value) {
    report(name, value, generating ? GENERATED : DERIVED);
  }

  private void report(String name, Tensor value, int section) {
    int[] sizes = value.shape().sizes(code, name);
    if (value.type() != Type.REAL) {
      integers.add(name);
    }
    columns.requireRoom(name, value.shape().capacity(code, name), code.location());
    Buffer block =
        columns.add(name, section, Layout.elementNames(name, patterns.get(name), sizes, true));
    Shape reversed = new Shape(reverse(value.shape().dimensions()));
    value
        .shape()
        .forEach(
            code,
            i -> code.store(block, reversed.offset(code, reverse(i)), code.toReal(value.at(i))));
  }

  /** Starts the generated quantities, where a domain error no longer rejects the draw. */
  public void beginGenerated() {
    generating = true;
  }

  /** Whether what is traced now may be part of every gradient, so that its speed matters. */
  public boolean isDifferentiated() {
    return !generating && !inverses.isEmpty();
  }

  /** Emits a check of a value's domain. Each {@code {}} of the message shows one detail. */
  public void requireDomain(Value condition, String message, Value... details) {
    code.require(
        condition, generating ? Fault.Effect.UNDEFINED : Fault.Effect.REJECT, message, details);
  }

  /** Emits a check that a numerical method reached its result. Bad arguments should pass it. */
  public void requireSolved(Value condition, String message, Value... details) {
    code.requireWithinLimit(
        condition, generating ? Fault.Effect.UNDEFINED : Fault.Effect.REJECT, message, details);
  }

  /**
   * Emits a check of one element's domain, which reads "{@code name[2]} is -1, but must be {@code
   * expected}". Each {@code {}} of {@code expected} shows one of the {@code limits}.
   */
  public void requireElement(
      Value condition,
      String name,
      List<Value> index,
      Value element,
      String expected,
      Value... limits) {
    List<Value> details = new ArrayList<>();
    index.forEach(position -> details.add(code.add(position, firstIndex)));
    details.add(element);
    details.addAll(List.of(limits));
    String subscripts =
        index.isEmpty()
            ? ""
            : "[" + String.join(",", Collections.nCopies(index.size(), "{}")) + "]";
    requireDomain(
        condition,
        name + subscripts + " is {}, but must be " + expected,
        details.toArray(Value[]::new));
  }

  /** Ends the run if a chain gets here. Each {@code {}} of the message shows one detail. */
  public void fail(String message, Value... details) {
    code.require(Constant.FALSE, Fault.Effect.FATAL, message, details);
    if (!generating) {
      // The compiled density ends at its last term. This one, which never counts, keeps the check.
      code.addTo(logDensity, 0, Constant.real(1));
    }
  }

  /** A real rounded toward zero by the function {@code name}, with a check that it fits. */
  public Value toInt(String name, Value x) {
    Value fits = code.and(code.ge(x, Integer.MIN_VALUE), code.le(x, Integer.MAX_VALUE));
    requireDomain(fits, name + " was given {}, which is outside the range of an int", x);
    return code.apply(Op.TO_INT, x);
  }

  /** Emits a check that two sizes agree. The message shows them in place of its two {@code {}}. */
  public void requireSameSize(Value first, Value second, String message) {
    if (!first.equals(second)) {
      code.require(code.eq(first, second), Fault.Effect.FATAL, message, first, second);
    }
  }

  /** Emits a check that two shapes of one rank agree. */
  public void requireSameShape(String firstName, Shape first, String secondName, Shape second) {
    if (first.rank() != second.rank()) {
      throw error(
          firstName
              + " has "
              + first.rank()
              + " dimensions, but "
              + secondName
              + " has "
              + second.rank());
    }
    for (int axis = 0; axis < first.rank(); axis++) {
      String size = first.rank() == 1 ? " has size {}" : " has size {} in dimension " + (axis + 1);
      requireSameSize(
          first.get(axis),
          second.get(axis),
          "sizes do not match: " + firstName + size + ", but " + secondName + " has size {}");
    }
  }

  /** Indexes a tensor as the user did, with every index checked. */
  public Tensor select(String name, Tensor tensor, List<Subscript> subscripts) {
    IndexSelection selection = new IndexSelection(this, name, tensor.shape(), subscripts);
    Tensor source = selection.gathers() ? tensor.reusable() : tensor;
    return source.view(selection.shape(), selection::source);
  }

  /**
   * Combines operands element by element. Scalars are repeated, and the others must have one shape.
   *
   * @param name the operation, for the message when they do not
   */
  public Tensor zip(
      String name, Type result, List<Tensor> operands, Function<List<Value>, Value> function) {
    Shape shape = Shape.SCALAR;
    for (Tensor operand : operands) {
      if (shape.rank() == 0) {
        shape = operand.shape();
      } else if (operand.rank() > 0) {
        requireSameShape("one operand of " + name, shape, "another", operand.shape());
        shape = shape.isFixed() ? shape : operand.shape();
      }
    }
    List<Tensor> fixed = List.copyOf(operands);
    return Tensor.lazy(
        code,
        result,
        shape,
        i -> function.apply(fixed.stream().map(t -> t.broadcastAt(i)).toList()));
  }

  /** An error at the current place. */
  public InputException error(String problem) {
    return new InputException(code.location(), problem);
  }

  /** Ends the trace. */
  public TracedModel finish() {
    Map<Buffer, Layout.Place> places = new HashMap<>();
    List<Buffer> arguments =
        List.of(
            coordinates.close("position", places), logDensity, columns.close("reported", places));
    Program annotated = new Relocation(places).rewrite(code.build("model", arguments));
    return new TracedModel(
        new Aside.Resolver().rewrite(annotated),
        data,
        coordinates.names(),
        columns.names(),
        columns.sizeBefore(GENERATED),
        new Annotations(annotated, Inverse.parameters(inverses, places), Set.copyOf(integers)));
  }

  private static List<Value> reverse(List<Value> values) {
    List<Value> reversed = new ArrayList<>(values);
    Collections.reverse(reversed);
    return reversed;
  }
}
