package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.optimize.Accesses;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Turns the first addition to a stretch of the gradient into a store, and clears only the rest. */
public final class GradientFill extends Rewriter {
  private final Buffer gradient;
  private final Statement clearing;
  private final Set<Statement> firsts = Collections.newSetFromMap(new IdentityHashMap<>());
  private final BitSet stored = new BitSet();
  private final BitSet touched = new BitSet();

  private GradientFill(Buffer gradient, Statement clearing) {
    this.gradient = gradient;
    this.clearing = clearing;
  }

  /** Takes a lowered program over (position, gradient, ...) that {@link Differentiation} began. */
  public static Program trim(Program program) {
    Buffer gradient = program.arguments().get(1);
    if (gradient.size() < 2) {
      return program;
    }
    List<Statement> users =
        program.body().stream().filter(each -> Accesses.of(each).touches(gradient)).toList();
    GradientFill pass = new GradientFill(gradient, users.get(0));
    users.subList(1, users.size()).forEach(pass::survey);
    return pass.rewrite(program);
  }

  private void survey(Statement user) {
    Accesses accesses = Accesses.of(user);

    if (user instanceof Store store && store.index() instanceof Constant index) {
      reach(store, index.intValue(), 1);
    } else if (user instanceof Loop loop
        && loop.exit().isEmpty()
        && loop.count() instanceof Constant count
        && accesses.shiftFrom(loop.counter(), gradient).isPresent()) {
      Statement first =
          loop.body().stream()
              .filter(each -> Accesses.of(each).touches(gradient))
              .findFirst()
              .orElseThrow();
      reach(first, accesses.shiftFrom(loop.counter(), gradient).getAsInt(), count.intValue());
    } else {
      touched.set(0, gradient.size());
    }
  }

  private void reach(Statement first, int from, int count) {
    if (first instanceof Store && touched.get(from, from + count).isEmpty()) {
      firsts.add(first);
      stored.set(from, from + count);
    }
    touched.set(from, from + count);
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Store store && firsts.contains(store)) {
      store(new Store(gradient, store.index(), store.value(), false));
    } else if (statement instanceof Loop && statement.equals(clearing)) {
      clearTheRest();
    } else {
      super.statement(statement);
    }
  }

  private void clearTheRest() {
    int from = stored.nextClearBit(0);
    while (from < gradient.size()) {
      int start = from;
      int end = stored.nextSetBit(from) < 0 ? gradient.size() : stored.nextSetBit(from);
      code.loop(end - start, i -> code.store(gradient, code.add(i, start), Constant.real(0)));
      from = stored.nextClearBit(end);
    }
  }
}
