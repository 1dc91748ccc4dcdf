package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.Accesses;
import dev.lockstep.compiler.optimize.Iteration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The values that a loop saves for its reverse pass: those it loads from memory that is later
 * overwritten, and those that are costly to work out again. Dead-code removal then drops every one
 * that the reverse pass turns out not to read.
 */
final class Tape {
  private final LoopBounds bounds;
  private final Variability variability;
  private final Predicate<Statement> isPassive;
  private final Map<Value, Buffer> slots = new HashMap<>();

  Tape(LoopBounds bounds, Variability variability, Predicate<Statement> isPassive) {
    this.isPassive = isPassive;
    this.bounds = bounds;
    this.variability = variability;
  }

  /**
   * Declares room for what a loop or branch saves, given what changes from its start on, and what
   * after its end.
   */
  void reserve(
      Builder code,
      Statement compound,
      Predicate<Buffer> overwritten,
      Predicate<Buffer> afterward) {
    Accesses inside = Accesses.of(compound);
    // Stable memory keeps what was read from it, unless the next iteration declares it afresh.
    Predicate<Buffer> unstable = overwritten.and(b -> !b.isStable() || inside.declares(b));
    reserve(
        code,
        compound,
        load ->
            unstable.test(load.buffer())
                && (afterward.test(load.buffer()) || !trailsTheWrites(load, compound, inside)),
        1);
  }

  /** Whether a load is of an element that its loop has finished with, as in most recurrences. */
  private static boolean trailsTheWrites(Load load, Statement compound, Accesses inside) {
    Offset read = Offset.of(load.index());
    return compound instanceof Loop loop
        && loop.counter().equals(read.base())
        && inside.to(load.buffer()).stream()
            .allMatch(
                access ->
                    access instanceof Load
                        || (access instanceof Store store
                            && loop.counter().equals(Offset.of(store.index()).base())
                            && Offset.of(store.index()).amount() > read.amount()));
  }

  private void reserve(Builder code, Statement statement, Predicate<Load> lost, int executions) {
    if (!statement.blocks().isEmpty() && isPassive.test(statement)) {
      return;
    }
    boolean saved =
        statement instanceof Load load
            ? lost.test(load)
            : statement instanceof Compute compute
                && variability.isVarying(compute)
                && compute.isCostly();
    if (saved) {
      Value value = (Value) statement;
      slots.put(value, code.declare("tape", value.type(), executions, null));
    }
    if (statement instanceof Loop loop && loop.exit().isPresent()) {
      slots.put(loop.counter(), code.declare("trips", Type.INT, executions, Constant.integer(0)));
    }
    int inner =
        statement instanceof Loop loop ? Iteration.times(executions, bounds.of(loop)) : executions;
    statement.blocks().forEach(block -> block.forEach(each -> reserve(code, each, lost, inner)));
  }

  /** Where a value is saved, at its iteration's number, or null when it is not. */
  @Nullable Buffer slot(Value value) {
    return slots.get(value);
  }

  /** Where a loop that may end early saves how many iterations it made. */
  @Nullable Buffer trips(Loop loop) {
    return slots.get(loop.counter());
  }

  Iteration inside(Builder code, Iteration outer, Loop loop, Value counter) {
    return outer.inside(code, counter, bounds.of(loop));
  }
}
