package dev.lockstep.backend.cuda.source;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.parallel.Split;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Where a program's locals live. A small one is in registers, of which every worker has a copy. The
 * rest are rows of the workspace, {@code [row][chain]}, as is whatever workers or stages hand on.
 */
final class Layout {
  static final int LARGEST_IN_REGISTERS = 16;

  private final Map<Buffer, Long> bufferRows = new HashMap<>();
  private final Map<Value, Long> valueRows = new LinkedHashMap<>();
  private long rows;

  Layout(Stages stages, Schedule schedule) {
    Set<Buffer> locals = new LinkedHashSet<>();
    Set<Buffer> handedOn = new HashSet<>();
    for (int stage = 0; stage < stages.code().size(); stage++) {
      for (Buffer buffer : touchedBy(stages.code().get(stage))) {
        if (!locals.add(buffer)) {
          handedOn.add(buffer);
        }
      }
      for (Value value : stages.inherited(stage)) {
        valueRows.computeIfAbsent(value, unused -> rows++);
      }
    }
    for (Product product : stages.products()) {
      locals.addAll(List.of(product.vector(), product.result()));
      handedOn.addAll(List.of(product.vector(), product.result()));
    }
    Set<Buffer> perWorker = new HashSet<>();
    for (Split split : schedule.splits().values()) {
      handedOn.addAll(split.owned());
      perWorker.addAll(split.perWorker());
      locals.addAll(split.perWorker());
    }
    for (Buffer buffer : locals) {
      if (buffer.kind() == Buffer.Kind.LOCAL
          && (buffer.size() > LARGEST_IN_REGISTERS || handedOn.contains(buffer))) {
        bufferRows.put(buffer, rows);
        rows += (long) buffer.size() * (perWorker.contains(buffer) ? schedule.workers() : 1);
      }
    }
  }

  /** The buffers that a block reads, writes or declares, in order of first use. */
  static Set<Buffer> touchedBy(List<Statement> block) {
    Set<Buffer> buffers = new LinkedHashSet<>();
    for (Statement statement : block) {
      buffers.addAll(statement.allReads());
      buffers.addAll(statement.allWrites());
    }
    return buffers;
  }

  long rows() {
    return rows;
  }

  boolean isInRegisters(Buffer buffer) {
    return buffer.kind() == Buffer.Kind.LOCAL && !isInWorkspace(buffer);
  }

  boolean isInWorkspace(Buffer buffer) {
    return bufferRows.containsKey(buffer);
  }

  /** The first row of a buffer. If each worker has a copy, the others follow the leader's. */
  long rowOf(Buffer buffer) {
    return requireNonNull(bufferRows.get(buffer));
  }

  /** The row of each value that passes from one stage to another. */
  Map<Value, Long> carried() {
    return valueRows;
  }
}
