package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Overloads by name. Of those that fit a call, the one added first is taken. */
final class Table {
  static final String VECTORS = "vector|row_vector";
  static final String MATRICES = "vector|row_vector|matrix";

  private final Map<String, List<Overload>> overloads = new TreeMap<>();
  private final Map<String, List<Functional>> functionals = new TreeMap<>();

  /** Adds {@code name(types): type}, where the result {@code T} is the first argument's type. */
  void add(String signature, Overload.Emitter emitter) {
    int colon = signature.indexOf(':');
    String result = signature.substring(colon + 2);
    add(
        signature.substring(0, colon),
        arguments -> result.equals("T") ? arguments.get(0) : StanType.parse(result),
        emitter);
  }

  /** Adds {@code name(types)} with a rule for its result. */
  void add(String head, Overload.Result result, Overload.Emitter emitter) {
    addLeaves(head, result, call -> List.of(emitter.emit(call)));
  }

  /** The same, for a result that may hold tuples. */
  void addLeaves(String head, Overload.Result result, Overload.LeavesEmitter emitter) {
    Overload form = parse(head, result, emitter);
    overloads.computeIfAbsent(form.name(), unused -> new ArrayList<>()).add(form);
  }

  /**
   * Adds {@code name(function, types, ...): type}, where the dots are optional. The emitter's
   * arguments leave out the function, which it calls through {@link Invocation#function}.
   *
   * @param passes from the types of the emitter's arguments, those that the function is called with
   * @param returns what the function must return
   */
  void addFunctional(
      String signature,
      UnaryOperator<List<StanType>> passes,
      StanType returns,
      Overload.Emitter emitter) {
    int colon = signature.indexOf(':');
    String head = signature.substring(0, colon).replace("function, ", "").replace(", ...", "");
    Overload form =
        parse(
            head,
            arguments -> StanType.parse(signature.substring(colon + 2)),
            call -> List.of(emitter.emit(call)));
    functionals
        .computeIfAbsent(form.name(), unused -> new ArrayList<>())
        .add(new Functional(form, signature.contains("..."), passes, returns));
  }

  private static Overload parse(
      String head, Overload.Result result, Overload.LeavesEmitter emitter) {
    int open = head.indexOf('(');
    String inside = head.substring(open + 1, head.length() - 1);
    List<String> parameters = inside.isEmpty() ? List.of() : List.of(inside.split(", ", -1));
    return new Overload(head.substring(0, open), parameters, result, emitter);
  }

  /** Adds a signature whose result is a scalar. */
  void addScalar(String signature, Function<Invocation, Value> value) {
    add(signature, call -> call.scalar(value.apply(call)));
  }

  List<Overload> named(String name) {
    return List.copyOf(overloads.getOrDefault(name, List.of()));
  }

  List<Functional> functionals(String name) {
    return List.copyOf(functionals.getOrDefault(name, List.of()));
  }

  Set<String> names() {
    Set<String> names = new HashSet<>(overloads.keySet());
    names.addAll(functionals.keySet());
    return names;
  }
}
