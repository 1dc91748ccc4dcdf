package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.syntax.Stmt;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The break, continue and return statements of one function or block. The IR has no jumps, so each
 * raises flags, and what it would have skipped runs only while they are down.
 */
final class Jumps {
  /** The flags that skip the rest of an iteration, and that end its loop. */
  private record Iteration(Buffer skips, Buffer leaves) {}

  private final Builder code;
  private final @Nullable Outcomes result;
  private final boolean decideSizes;
  private final Buffer returned;
  private final Deque<Iteration> loops = new ArrayDeque<>();

  /** For a block. */
  Jumps(Builder code) {
    this(code, null, true);
  }

  /** For a function. */
  Jumps(Builder code, @Nullable Outcomes result, boolean isScalar) {
    this.code = code;
    this.result = result;
    this.decideSizes = !isScalar;
    this.returned = flag();
  }

  /** Whether the choice of a return statement may decide the size of the result. */
  boolean decideSizes() {
    return decideSizes;
  }

  /** Whether no jump has skipped this point. */
  Value running() {
    return code.eq(code.load(loops.isEmpty() ? returned : loops.element().skips(), 0), 0);
  }

  /** Traces the body of a loop, and gives whether it has ended the loop. */
  Value iteration(Runnable body) {
    Iteration iteration = new Iteration(flag(), flag());
    loops.push(iteration);
    try {
      Calls.unlessTooDeep(code, body);
    } finally {
      loops.pop();
    }
    return code.eq(code.load(iteration.leaves(), 0), 1);
  }

  void jump(Stmt.Jump jump) {
    raise(loops.element().skips());
    if (jump.leavesLoop()) {
      raise(loops.element().leaves());
    }
  }

  void leaveFunction(@Nullable List<Tensor> value) {
    if (value != null) {
      Objects.requireNonNull(result).give(value);
    }
    raise(returned);
    for (Iteration iteration : loops) {
      raise(iteration.skips());
      raise(iteration.leaves());
    }
  }

  private Buffer flag() {
    return code.declare("jumped", Type.INT, 1, Constant.integer(0));
  }

  private void raise(Buffer flag) {
    code.store(flag, 0, Constant.integer(1));
  }
}
