package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Summands.Term;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Sends the terms of a sum straight to the log density when that is the sum's only use. The loop
 * that made the sum can then be differentiated as it runs, with nothing stored.
 */
public final class PartialSums extends Rewriter {
  private final Buffer logDensity;
  private final Map<Value, Integer> uses;

  /** The redirected sums, each with its coefficient in the log density. */
  private final Map<Buffer, Double> redirected = new HashMap<>();

  private PartialSums(Program program, Buffer logDensity) {
    uses = Summands.uses(program);
    this.logDensity = logDensity;
  }

  public static Program intoLogDensity(Program program, Buffer logDensity) {
    PartialSums pass = new PartialSums(program, logDensity);
    Program result = pass.rewrite(program);
    return pass.redirected.isEmpty()
        ? program
        : intoLogDensity(Simplifier.simplify(result), logDensity);
  }

  @Override
  protected void block(List<Statement> block) {
    Set<Object> values = new HashSet<>(block.stream().filter(Value.class::isInstance).toList());
    Users users = new Users(block);
    // A sum may have more terms than the call stack has room for.
    Deque<Term> terms = new ArrayDeque<>();
    for (Statement statement : block) {
      if (statement instanceof Store store && store.buffer().equals(logDensity)) {
        terms.add(new Term(store.value(), 1));
      }
    }
    while (!terms.isEmpty()) {
      Term term = terms.remove();
      if (!values.contains(term.value()) || uses.getOrDefault(term.value(), 0) != 1) {
        continue;
      }
      if (term.value() instanceof Compute compute) {
        terms.addAll(Summands.parts(compute, term.coefficient()));
      } else if (term.value() instanceof Load load && isPlainSum(load, block, users)) {
        redirected.put(load.buffer(), term.coefficient());
      }
    }
    super.block(block);
  }

  /** Whether the block declares the cell, starts it, adds to it, and then only makes this load. */
  private static boolean isPlainSum(Load load, List<Statement> block, Users users) {
    Buffer cell = load.buffer();
    if (cell.size() != 1 || cell.kind() != Buffer.Kind.LOCAL) {
      return false;
    }
    List<Integer> places = users.of(cell);
    if (!(block.get(places.get(0)) instanceof Declare declaration)
        || !block.get(places.get(places.size() - 1)).equals(load)) {
      return false;
    }
    boolean startsWithStore = block.get(places.get(1)) instanceof Store first && !first.adds();
    boolean startsAtZero = declaration.fill() != null && declaration.fill().value() == 0;
    return (startsWithStore || startsAtZero)
        && places.subList(startsWithStore ? 2 : 1, places.size() - 1).stream()
            .allMatch(place -> users.at(place).onlyAddsTo(cell));
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Load load && redirected.containsKey(load.buffer())) {
      bind(load, Constant.real(0));
    } else {
      super.statement(statement);
    }
  }

  @Override
  protected void store(Store store) {
    Double coefficient = redirected.get(store.buffer());
    if (coefficient == null) {
      super.store(store);
    } else {
      code.addTo(logDensity, 0, code.mul(copyOf(store.value()), coefficient));
    }
  }
}
