package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** How the statements in and under one statement touch each buffer. */
public final class Accesses {
  private final Map<Buffer, List<Statement>> byBuffer = new LinkedHashMap<>();

  private Accesses() {}

  public static Accesses of(Statement root) {
    Accesses result = new Accesses();
    root.walk(
        statement -> {
          statement.reads().forEach(buffer -> result.note(buffer, statement));
          Buffer written = statement.written();
          if (written != null) {
            result.note(written, statement);
          }
        });
    return result;
  }

  private void note(Buffer buffer, Statement statement) {
    byBuffer.computeIfAbsent(buffer, unused -> new ArrayList<>()).add(statement);
  }

  public Set<Buffer> buffers() {
    return byBuffer.keySet();
  }

  /** The statements that touch a buffer, in program order. */
  public List<Statement> to(Buffer buffer) {
    return byBuffer.getOrDefault(buffer, List.of());
  }

  public boolean touches(Buffer buffer) {
    return byBuffer.containsKey(buffer);
  }

  public boolean writes(Buffer buffer) {
    return to(buffer).stream().anyMatch(statement -> buffer.equals(statement.written()));
  }

  public boolean declares(Buffer buffer) {
    return to(buffer).stream().anyMatch(Declare.class::isInstance);
  }

  /** Whether the buffer is touched by additions alone, whose order does not matter. */
  boolean onlyAddsTo(Buffer buffer) {
    return to(buffer).stream().allMatch(access -> access instanceof Store store && store.adds());
  }

  /** Whether the iterations of the loop that makes these accesses may run in any order. */
  public boolean areIndependentAcross(Loop loop) {
    return loop.exit().isEmpty()
        && buffers().stream()
            .allMatch(
                buffer ->
                    !writes(buffer)
                        || declares(buffer)
                        || onlyAddsTo(buffer)
                        || shiftFrom(loop.counter(), buffer).isPresent());
  }

  /** The {@code k} such that every access is to element {@code counter + k}, if there is one. */
  public OptionalInt shiftFrom(Counter counter, Buffer buffer) {
    Set<Offset> indices = new HashSet<>();
    for (Statement access : to(buffer)) {
      if (!(access instanceof Load || access instanceof Store)) {
        return OptionalInt.empty();
      }
      indices.add(Offset.of(access.operands().get(0)));
    }
    return indices.size() == 1 && counter.equals(indices.iterator().next().base())
        ? OptionalInt.of(indices.iterator().next().amount())
        : OptionalInt.empty();
  }
}
