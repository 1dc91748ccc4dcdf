package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Removes what neither an argument nor a check depends on, and stores that are overwritten. */
public final class DeadCode {
  private final Set<Object> live = new HashSet<>();

  private DeadCode() {}

  /** Drops every check. What only they used is left for {@link #remove}. */
  public static Program withoutChecks(Program program) {
    return new Rewriter() {
      @Override
      protected void require(Require check) {}
    }.rewrite(program);
  }

  public static Program remove(Program program) {
    Program fresh = program.withBody(withoutOverwritten(program.body()));
    DeadCode pass = new DeadCode();
    int before;
    do {
      before = pass.live.size();
      pass.mark(fresh.body());
    } while (pass.live.size() > before);
    return fresh.withBody(pass.sweep(fresh.body()));
  }

  /** Marks what the block's live statements use, and says whether there are any. */
  private boolean mark(List<Statement> block) {
    boolean any = false;
    for (int i = block.size() - 1; i >= 0; i--) {
      Statement statement = block.get(i);
      boolean needed = isNeeded(statement);
      for (List<Statement> inner : statement.blocks()) {
        needed |= mark(inner);
      }
      if (needed && statement instanceof Loop loop) {
        loop.exit().ifPresent(exit -> live.add(exit.condition()));
      }
      if (needed) {
        live.addAll(statement.operands());
        live.addAll(statement.reads());
        any = true;
      }
    }
    return any;
  }

  private boolean isNeeded(Statement statement) {
    Buffer written = statement.written();
    if (written != null) {
      return written.kind() != Buffer.Kind.LOCAL || live.contains(written);
    }
    return statement instanceof Require || (statement instanceof Value && live.contains(statement));
  }

  private List<Statement> sweep(List<Statement> block) {
    return block.stream()
        .map(statement -> statement.withBlocks(this::sweep))
        .filter(kept -> isNeeded(kept) || kept instanceof Exit || hasWork(kept))
        .toList();
  }

  private static boolean hasWork(Statement statement) {
    return statement.blocks().stream()
        .flatMap(List::stream)
        .anyMatch(inner -> !(inner instanceof Exit));
  }

  private static List<Statement> withoutOverwritten(List<Statement> block) {
    Deque<Statement> kept = new ArrayDeque<>();
    Map<Buffer, Set<Value>> overwritten = new HashMap<>();
    for (int i = block.size() - 1; i >= 0; i--) {
      Statement statement = block.get(i);
      if (statement instanceof Store store) {
        Set<Value> indices = overwritten.computeIfAbsent(store.buffer(), unused -> new HashSet<>());
        if (store.adds() ? indices.contains(store.index()) : !indices.add(store.index())) {
          continue;
        }
      }
      statement.allReads().forEach(overwritten::remove);
      kept.addFirst(statement.withBlocks(DeadCode::withoutOverwritten));
    }
    return List.copyOf(kept);
  }
}
