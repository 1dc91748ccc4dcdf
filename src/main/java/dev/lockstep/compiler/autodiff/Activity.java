package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Finds the real values and buffers that a derivative passes through. It ignores their order. */
public final class Activity {
  private Activity() {}

  /** Whether what {@code emit} stores in the buffer that it is given may have a slope. */
  public static boolean mayHaveSlope(Builder code, Consumer<Buffer> emit) {
    Buffer probe = Buffer.state("probe", 1);
    List<Statement> block = code.detached(() -> emit.accept(probe));
    return followingParameters(code, block, List.of()).contains(probe);
  }

  /**
   * What may depend on the parameters, in a program that is being traced and in a block that comes
   * next. What a loop carries over is taken to, since the rest of its body is not yet known.
   *
   * @param fixed inputs that are not parameters
   */
  static Set<Object> followingParameters(Builder code, List<Statement> block, List<Buffer> fixed) {
    List<Statement> all = new ArrayList<>(code.soFar());
    all.addAll(block);
    Set<Object> sources = new HashSet<>();
    for (Statement statement : all) {
      for (Buffer buffer : statement.allReads()) {
        boolean input = buffer.kind() == Buffer.Kind.INPUT && !fixed.contains(buffer);
        if (buffer.type() == Type.REAL && (input || code.mayCarry(buffer))) {
          sources.add(buffer);
        }
      }
    }
    return following(all, sources);
  }

  /** Some values and buffers, and all that has a slope by them. */
  static Set<Object> following(List<Statement> block, Set<Object> sources) {
    return reached(sources, edges(block, true));
  }

  /** A buffer, and all that it has a slope by. */
  static Set<Object> leadingTo(List<Statement> block, Buffer result) {
    return reached(Set.of(result), edges(block, false));
  }

  private static Set<Object> reached(Set<Object> start, Map<Object, List<Object>> edges) {
    Set<Object> found = new HashSet<>(start);
    Deque<Object> waiting = new ArrayDeque<>(start);
    while (!waiting.isEmpty()) {
      for (Object next : edges.getOrDefault(waiting.remove(), List.of())) {
        if (found.add(next)) {
          waiting.add(next);
        }
      }
    }
    return found;
  }

  private static Map<Object, List<Object>> edges(List<Statement> block, boolean forward) {
    Map<Object, List<Object>> edges = new HashMap<>();
    Consumer<Statement> note =
        statement -> {
          Object effect = Objects.requireNonNullElse(statement.written(), statement);
          for (Object cause : causes(statement)) {
            edges
                .computeIfAbsent(forward ? cause : effect, unused -> new ArrayList<>())
                .add(forward ? effect : cause);
          }
        };
    block.forEach(statement -> statement.walk(note));
    return edges;
  }

  /** What the value or the written buffer of a statement has a slope by. */
  private static List<?> causes(Statement statement) {
    if (statement instanceof Compute compute) {
      return IntStream.range(0, compute.operands().size())
          .filter(position -> hasSlope(compute, position))
          .mapToObj(compute::operand)
          .toList();
    }
    if (statement instanceof Store store) {
      return store.value().type() == Type.REAL ? List.of(store.value()) : List.of();
    }
    return statement.reads().stream().filter(buffer -> buffer.type() == Type.REAL).toList();
  }

  static boolean hasSlope(Compute compute, int position) {
    return compute.type() == Type.REAL
        && compute.operand(position).type() == Type.REAL
        && !(compute.operand(position) instanceof Constant)
        && (compute.operation() instanceof SpecialFunction function
            ? function.hasSlope(position)
            : !compute.is(Op.FLOOR));
  }
}
