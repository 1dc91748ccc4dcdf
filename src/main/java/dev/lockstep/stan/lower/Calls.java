package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.check.UserFunction;
import dev.lockstep.stan.library.Invocation;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Names;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Inlines the calls of a user's functions. A recursion is unrolled. */
final class Calls {
  /** The deepest that calls may nest. */
  private static final int DEEPEST = 200;

  /** How far a recursion is unrolled when only running it shows where it ends. */
  private static final int DEEPEST_UNDECIDED = 32;

  private static final int MOST_RECURSIVE_CALLS = 2000;

  /** Functions that each call the next one twice would otherwise never be written out. */
  private static final int MOST_CALLS = 100_000;

  /** Abandons a path on which a recursion goes past its limit. */
  static final class TooDeep extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient Location at;

    private TooDeep(Location at, String problem) {
      super(problem, null, false, false);
      this.at = at;
    }

    Location at() {
      return at;
    }

    String problem() {
      return Objects.requireNonNull(getMessage());
    }
  }

  /** A call being traced, inside a number of recursive ones that may or may not happen. */
  private record Activation(UserFunction function, Builder.Place start, int undecided) {}

  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;
  private final Deque<Activation> stack = new ArrayDeque<>();
  private int calls;
  private int recursiveCalls;

  Calls(Frame frame, Expressions expressions) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
  }

  /** Traces a block that may never run. A recursion past its limit fails only if it does. */
  static void unlessTooDeep(Builder code, Runnable block) {
    try {
      block.run();
    } catch (TooDeep e) {
      code.at(e.at());
      code.requireWithinLimit(Constant.FALSE, Fault.Effect.FATAL, e.problem());
    }
  }

  /** Whether the function being traced was called by itself, directly or not. */
  boolean inRecursion() {
    return stack.stream()
        .skip(1)
        .anyMatch(outer -> outer.function().equals(stack.element().function()));
  }

  /** Traces a call that has a callee. That of a void function gives a value of no meaning. */
  List<Tensor> lower(Expr.Call call) {
    UserFunction function = Objects.requireNonNull(frame.program.callee(call));
    List<Expr> arguments = call.arguments();
    if (frame.program.isFunctional(call)) {
      return functional(call, function, arguments.subList(1, arguments.size()));
    }
    return apply(call, expressions.lower(arguments));
  }

  /** Traces a direct call whose arguments are already lowered. */
  List<Tensor> apply(Expr.Call call, List<Tensor> values) {
    UserFunction function = Objects.requireNonNull(frame.program.callee(call));
    List<Expr> arguments = call.arguments();
    HostData known = new HostData();
    for (int i = 0; i < arguments.size(); i++) {
      Expr argument = arguments.get(i);
      Optional<String> path = Names.path(argument).filter(frame::isOnHost);
      StanType type = function.parameters().get(i);
      if (path.isPresent()
          && Names.indices(argument).isEmpty()
          && frame.program.typeOf(argument).equals(type)) {
        List<String> outer = type.leafNames(path.get());
        List<String> inner = type.leafNames(function.definition().arguments().get(i).name());
        for (int leaf = 0; leaf < outer.size(); leaf++) {
          known.put(inner.get(leaf), Objects.requireNonNull(frame.host().get(outer.get(leaf))));
        }
      }
    }
    return inline(call.at(), function, values, known);
  }

  private List<Tensor> functional(Expr.Call call, UserFunction function, List<Expr> arguments) {
    List<StanType> types = arguments.stream().map(frame.program::typeOf).toList();
    List<Tensor> values = expressions.lower(arguments);
    code.at(call.at());
    return Library.functionals(call.name()).stream()
        .filter(form -> form.resultFor(types) != null)
        .findFirst()
        .orElseThrow()
        .form()
        .emitter()
        .emit(
            new Invocation(
                call.name(),
                frame.trace,
                values,
                expressions.leafTypes(arguments),
                expressions::settle,
                passed -> inline(call.at(), function, passed, new HostData()).get(0)));
  }

  private List<Tensor> inline(
      Location at, UserFunction function, List<Tensor> values, HostData known) {
    StanType type = Objects.requireNonNullElse(function.result(), StanType.INT);
    Outcomes result = new Outcomes(code, "the result of " + function.name(), type);
    stack.push(activation(at, function));
    try {
      frame.inFunction(
          known,
          () -> {
            List<String> names = new ArrayList<>();
            for (int i = 0; i < function.parameters().size(); i++) {
              names.addAll(
                  function
                      .parameters()
                      .get(i)
                      .leafNames(function.definition().arguments().get(i).name()));
            }
            List<Tensor> promoted =
                Expressions.promote(values, StanType.tuple(function.parameters()));
            for (int i = 0; i < names.size(); i++) {
              frame.define(names.get(i), promoted.get(i).reusable());
            }
            new Statements(frame, expressions, new Jumps(code, result, !type.hasSizes()))
                .lower(List.of(Objects.requireNonNull(function.definition().body())));
          });
    } finally {
      stack.pop();
    }
    code.at(at);
    return result.values();
  }

  private Activation activation(Location at, UserFunction function) {
    Cancellation.check();
    if (++calls > MOST_CALLS) {
      throw new InputException(
          at,
          "writing out the functions takes more than "
              + MOST_CALLS
              + " calls; keep a result in a variable rather than calling again, or use a loop");
    }
    Activation earlier =
        stack.stream().filter(outer -> outer.function().equals(function)).findFirst().orElse(null);
    if (earlier == null && stack.size() >= DEEPEST) {
      throw new TooDeep(
          at, "calls nest more than " + DEEPEST + " deep here; join some of the functions");
    }
    if (earlier == null) {
      return new Activation(function, code.here(), 0);
    }
    if (++recursiveCalls > MOST_RECURSIVE_CALLS) {
      throw new InputException(
          at,
          "unrolling the recursion of "
              + function.name()
              + " takes more than "
              + MOST_RECURSIVE_CALLS
              + " calls; write it as a loop");
    }
    int undecided = earlier.undecided() + (code.isAt(earlier.start()) ? 0 : 1);
    if (undecided > DEEPEST_UNDECIDED || stack.size() >= DEEPEST) {
      throw new TooDeep(
          at,
          "the recursion of "
              + function.name()
              + " goes more than "
              + (undecided > DEEPEST_UNDECIDED ? DEEPEST_UNDECIDED : DEEPEST)
              + " calls deep; write it as a loop");
    }
    return new Activation(function, code.here(), undecided);
  }
}
