package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Rebuilds a program knowing what each loop writes, so that the builder can hoist loads. It also
 * settles constant branches and trivial loops, and saves additions to memory.
 */
public final class Simplifier extends Rewriter {
  private static final int MOST_ROUNDS = 8;

  /** Additions that wait to join a later one to the same element. */
  private final Map<List<Object>, Value> waiting = new HashMap<>();

  private Simplifier() {}

  public static Program simplify(Program program) {
    Program current = DeadCode.remove(program);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Program next = DeadCode.remove(new Simplifier().rewrite(current));
      if (weight(next.body(), 1) == weight(current.body(), 1)) {
        return next;
      }
      current = next;
    }
    return current;
  }

  /** Falls when a statement goes or moves outward. */
  private static long weight(List<Statement> block, int depth) {
    long total = (long) block.size() * depth;
    for (Statement statement : block) {
      for (List<Statement> inner : statement.blocks()) {
        total += weight(inner, depth + 1);
      }
    }
    return total;
  }

  @Override
  protected void block(List<Statement> block) {
    boolean[] joinsLater = additionsThatJoinLater(block);
    for (int i = 0; i < block.size(); i++) {
      if (block.get(i) instanceof Store store && store.adds()) {
        List<Object> element = List.of(store.buffer(), store.index());
        Value earlier = waiting.remove(element);
        Value term = copyOf(store.value());
        Value sum = earlier == null ? term : code.add(earlier, term);
        if (joinsLater[i]) {
          waiting.put(element, sum);
        } else {
          add(store.buffer(), copyOf(store.index()), sum);
        }
      } else {
        statement(block.get(i));
      }
    }
  }

  private static boolean[] additionsThatJoinLater(List<Statement> block) {
    boolean[] joins = new boolean[block.size()];
    Map<Buffer, Set<Value>> addedLater = new HashMap<>();
    for (int i = block.size() - 1; i >= 0; i--) {
      Statement statement = block.get(i);
      if (statement instanceof Store store && store.adds()) {
        joins[i] =
            !addedLater
                .computeIfAbsent(store.buffer(), unused -> new HashSet<>())
                .add(store.index());
      } else {
        Accesses.of(statement).buffers().forEach(addedLater::remove);
      }
    }
    return joins;
  }

  private void add(Buffer buffer, Value index, Value term) {
    Value held = code.held(buffer, index);
    if (held == null) {
      code.addTo(buffer, index, term);
    } else {
      code.store(buffer, index, code.add(held, term));
    }
  }

  @Override
  protected void loop(Loop loop) {
    if (!(copyOf(loop.count()) instanceof Constant count)) {
      super.loop(loop);
    } else if (count.intValue() == 1) {
      bind(loop.counter(), Constant.integer(0));
      block(loop.work());
    } else if (loop.exit().isPresent()) {
      super.loop(loop);
    } else if (count.intValue() > 1) {
      super.loop(new Loop(loop.counter(), withoutInvariantAdditions(loop, count.intValue())));
    }
  }

  /** Emits one multiple of each term that the loop would add over and over, and gives the rest. */
  private List<Statement> withoutInvariantAdditions(Loop loop, int count) {
    Accesses accesses = Accesses.of(loop);
    Set<Object> varies = new HashSet<>(Set.of(loop.counter()));
    List<Statement> rest = new ArrayList<>();
    for (Statement statement : loop.body()) {
      if (statement instanceof Store store
          && accesses.onlyAddsTo(store.buffer())
          && store.operands().stream().noneMatch(varies::contains)) {
        add(store.buffer(), copyOf(store.index()), code.mul(copyOf(store.value()), count));
      } else {
        if (statement instanceof Value) {
          varies.add(statement);
        }
        rest.add(statement);
      }
    }
    return rest;
  }

  @Override
  protected Predicate<Buffer> writesOf(Loop loop) {
    return loop.allWrites()::contains;
  }

  @Override
  protected void branch(Branch branch) {
    if (copyOf(branch.condition()) instanceof Constant condition) {
      block(condition.value() != 0 ? branch.then() : branch.otherwise());
    } else {
      super.branch(branch);
    }
  }
}
