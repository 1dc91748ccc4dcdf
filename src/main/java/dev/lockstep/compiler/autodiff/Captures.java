package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the variables of a traced function: what it takes from the code around it that may depend
 * on the parameters. A buffer that it reads only at fixed places counts with those elements alone.
 */
final class Captures {
  private record Element(Buffer buffer, Value index) {}

  private final Builder code;

  /** The number of each value and element, and the first number of each whole buffer. */
  private final Map<Object, Integer> numbers = new LinkedHashMap<>();

  private int count;

  /** Surveys a function's body, in which these values and buffers are active. */
  Captures(Builder code, List<Statement> body, Predicate<Object> isActive) {
    this.code = code;
    Set<Statement> sure = Collections.newSetFromMap(new IdentityHashMap<>());
    sure.addAll(body);
    List<Load> loads = new ArrayList<>();
    for (Statement outer : body) {
      outer.walk(
          statement -> {
            if (statement instanceof Load load
                && code.isVisible(load.buffer())
                && isActive.test(load.buffer())
                && isActive.test(load)) {
              loads.add(load);
            }
          });
    }
    outsideValues(code, body).stream().filter(isActive).forEach(value -> add(value, 1));
    for (Load load : loads) {
      // An element in a branch may lie out of range unless the branch is taken.
      if (!isLiteral(load) && !(sure.contains(load) && isFixed(load.index()))) {
        add(load.buffer(), load.buffer().size());
      }
    }
    for (Load load : loads) {
      if (!numbers.containsKey(load.buffer())) {
        add(new Element(load.buffer(), load.index()), 1);
      }
    }
  }

  /** The values from the open blocks that a detached one uses, in order. */
  static Set<Value> outsideValues(Builder code, List<Statement> block) {
    Set<Value> values = new LinkedHashSet<>();
    block.forEach(outer -> outer.walk(statement -> values.addAll(statement.operands())));
    values.removeIf(value -> value instanceof Constant || !code.isVisible(value));
    return values;
  }

  private void add(Object variable, int size) {
    if (numbers.putIfAbsent(variable, count) == null) {
      count += size;
    }
  }

  private static boolean isLiteral(Load load) {
    return load.index() instanceof Constant index
        && index.value() >= 0
        && index.value() < load.buffer().size();
  }

  private boolean isFixed(Value index) {
    if (code.isVisible(index)) {
      return true;
    }
    return index instanceof Load load
        ? load.buffer().kind() == Buffer.Kind.DATA && isFixed(load.index())
        : index instanceof Compute compute && compute.operands().stream().allMatch(this::isFixed);
  }

  /** Works out a fixed index again, outside the function. */
  private Value rebuild(Value index) {
    if (code.isVisible(index)) {
      return index;
    }
    if (index instanceof Load load) {
      return code.load(load.buffer(), rebuild(load.index()));
    }
    Compute compute = (Compute) index;
    return code.apply(
        compute.operation(), compute.operands().stream().map(this::rebuild).toArray(Value[]::new));
  }

  int count() {
    return count;
  }

  /** The values and buffers that hold the variables. */
  Set<Object> sources() {
    return numbers.keySet().stream()
        .map(variable -> variable instanceof Element element ? element.buffer() : variable)
        .collect(Collectors.toSet());
  }

  /** The number of a value from outside, if it is a variable. */
  @Nullable Value numberOf(Value value) {
    Integer number = numbers.get(value);
    return number == null ? null : Constant.integer(number);
  }

  /** The number of what a load of the body reads, given the copy of its index. */
  @Nullable Value numberOf(Load load, Value index) {
    Integer first = numbers.get(load.buffer());
    if (first != null) {
      return code.add(index, first);
    }
    Integer number = numbers.get(new Element(load.buffer(), load.index()));
    return number == null ? null : Constant.integer(number);
  }

  /** Stores each variable at its number. */
  void storeIn(Buffer values) {
    numbers.forEach(
        (variable, number) -> {
          if (variable instanceof Buffer whole) {
            code.loop(
                whole.size(), i -> code.store(values, code.add(i, number), code.load(whole, i)));
          } else if (variable instanceof Element element) {
            code.store(values, number, code.load(element.buffer(), rebuild(element.index())));
          } else {
            code.store(values, number, (Value) variable);
          }
        });
  }
}
