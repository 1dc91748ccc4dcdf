package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the values that cannot go wrong without making the sum of the log density's terms NaN or
 * infinite. Such a point is refused anyway, so these values need no check and no guard.
 */
public final class NanPropagation {
  private static final int NAN = 1;
  private static final int NOT_FINITE = NAN | 2;
  private static final int NOT_POSITIVE = 4;

  /** For each value, the faults that surely reach the sum. */
  private final Map<Value, Integer> faults = new HashMap<>();

  public NanPropagation(Program program, Buffer logDensity) {
    scan(program.body(), new HashMap<>(), new HashSet<>(Set.of(logDensity)));
  }

  /** Whether a value is finite wherever the log density is. */
  public boolean isFinite(Value value) {
    return spreads(value, NOT_FINITE);
  }

  /** Whether a condition holds wherever the log density is finite. */
  boolean implies(Value condition) {
    if (!(condition instanceof Compute test) || test.operands().size() != 2) {
      return false;
    }
    Value a = test.operand(0);
    Value b = test.operand(1);
    if (test.is(Op.LT) && Constant.is(b, Double.POSITIVE_INFINITY)) {
      return isFinite(a instanceof Compute size && size.is(Op.ABS) ? size.operand(0) : a);
    }
    return (test.is(Op.AND) && implies(a) && implies(b))
        || (test.is(Op.EQ) && a.equals(b) && spreads(a, NAN))
        || (test.is(Op.LT) && Constant.is(a, 0) && spreads(b, NAN | NOT_POSITIVE));
  }

  private boolean spreads(Value value, int fault) {
    return (faults.getOrDefault(value, 0) & fault) == fault;
  }

  /**
   * Goes backward through a block.
   *
   * @param found the faults that spread through code that is sure to run if this block does
   * @param whole the buffers of which no element can be NaN or infinite here without spreading
   */
  private void scan(List<Statement> block, Map<Value, Integer> found, Set<Buffer> whole) {
    for (int i = block.size() - 1; i >= 0; i--) {
      Statement statement = block.get(i);
      if (statement instanceof Value value) {
        faults.put(value, found.getOrDefault(value, 0));
        if (value instanceof Compute compute) {
          spread(compute, found);
        }
      } else if (statement instanceof Store store) {
        if (whole.contains(store.buffer())) {
          mark(found, store.value(), NOT_FINITE);
        }
        if (!store.adds()) {
          whole.remove(store.buffer());
        }
      } else {
        scanAround(statement, found, whole);
      }
    }
  }

  private void scanAround(Statement statement, Map<Value, Integer> found, Set<Buffer> whole) {
    Accesses accesses = Accesses.of(statement);
    Set<Buffer> inside = new HashSet<>();
    for (Buffer buffer : accesses.buffers()) {
      List<Statement> writes =
          accesses.to(buffer).stream().filter(access -> buffer.equals(access.written())).toList();
      boolean keeps =
          writes.stream().allMatch(write -> write instanceof Store store && store.adds());
      if (whole.contains(buffer) && (keeps || isLastWord(statement, writes))) {
        inside.add(buffer);
      }
      if (!keeps) {
        whole.remove(buffer);
      }
    }
    if (statement instanceof Loop loop
        && loop.exit().isEmpty()
        && loop.count() instanceof Constant count
        && count.value() > 0) {
      scan(loop.body(), found, inside);
      for (Statement each : loop.body()) {
        if (each instanceof Load load
            && isFinite(load)
            && load.index().equals(loop.counter())
            && load.buffer().size() == count.intValue()
            && !accesses.writes(load.buffer())) {
          whole.add(load.buffer());
        }
      }
    } else {
      statement.blocks().forEach(block -> scan(block, new HashMap<>(), new HashSet<>(inside)));
    }
  }

  /** Whether a loop writes a buffer by one store, which takes a new element each time. */
  private static boolean isLastWord(Statement compound, List<Statement> writes) {
    return compound instanceof Loop loop
        && writes.size() == 1
        && writes.get(0) instanceof Store store
        && loop.counter().equals(Offset.of(store.index()).base());
  }

  private void spread(Compute compute, Map<Value, Integer> found) {
    if (!(compute.operation() instanceof Op op) || !spreads(compute, NAN)) {
      return;
    }
    int same = isFinite(compute) ? NOT_FINITE : NAN;
    switch (op) {
      case ADD, SUB, MUL, NEG, ABS, SQRT -> compute.operands().forEach(x -> mark(found, x, same));
      case DIV -> {
        mark(found, compute.operand(0), same);
        mark(found, compute.operand(1), NAN);
      }
      case LOG -> mark(found, compute.operand(0), same == NAN ? NAN : same | NOT_POSITIVE);
      case EXP, EXPM1, LOG1P -> mark(found, compute.operand(0), NAN);
      default -> {}
    }
  }

  private static void mark(Map<Value, Integer> found, Value value, int fault) {
    found.merge(value, fault, (a, b) -> a | b);
  }

  /** The program less the domain checks that its other terms make for it. */
  public static Program withoutImpliedChecks(Program program, Buffer logDensity) {
    NanPropagation contagion = new NanPropagation(program, logDensity);
    return new Rewriter() {
      @Override
      protected void statement(Statement statement) {
        if (statement instanceof Compute check
            && check.is(Op.SELECT)
            && Constant.is(check.operand(2), Double.NEGATIVE_INFINITY)
            && Constant.is(check.operand(1), 0)
            && contagion.implies(check.operand(0))) {
          bind(check, Constant.real(0));
        } else {
          super.statement(statement);
        }
      }
    }.rewrite(program);
  }
}
