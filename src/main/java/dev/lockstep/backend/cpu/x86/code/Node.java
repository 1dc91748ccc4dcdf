package dev.lockstep.backend.cpu.x86.code;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One instruction of a {@link Graph}, and the vector that it gives. */
final class Node {
  /** For {@code LOAD} and {@code BROADCAST} nothing is emitted until the value is needed. */
  final VectorOp op;

  final Node[] inputs;

  /** A shift's distance, a comparison's predicate, or the signs of a fused product. */
  int detail;

  /** How to shift, or the mask register of a comparison or a blend. */
  int selector;

  /** What a store writes to. For any other node, memory that holds its value, if there is any. */
  @Nullable Memory memory;

  /** For a blend, or a comparison under a mask, the comparison that sets the mask register. */
  @Nullable Node condition;

  /** For a store, the loads whose memory it may overwrite. */
  List<Node> endangered = List.of();

  boolean needed;

  /** The positions of the instructions that have yet to read it. */
  final Deque<Integer> uses = new ArrayDeque<>(2);

  /** The register that holds it, or -1. */
  int register = -1;

  /** A place in memory, which is a whole vector unless it is one double to be {@code spread}. */
  record Memory(Supplier<Location> location, boolean spread) {}

  Node(VectorOp op, Node... inputs) {
    this.op = op;
    this.inputs = inputs;
  }
}
