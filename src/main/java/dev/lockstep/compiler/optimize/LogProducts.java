package dev.lockstep.compiler.optimize;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Turns a loop's sum of {@code log1p(exp(-|x|))} into the logarithms of a few products. Each is
 * carried less one, so that a sum of tiny terms keeps its digits. It comes last, as other passes do
 * not see through the two loops that it makes of one.
 */
public final class LogProducts extends Rewriter {
  /** Few enough that a GPU can still share a long loop's chunks between threads. */
  private static final int CHUNK = 32;

  private final Map<Value, Integer> uses;

  /** For a logarithm, the cell that holds its product less one. */
  private final Map<Value, Buffer> products = new HashMap<>();

  private record Term(Compute log, Buffer sum, double coefficient) {}

  private LogProducts(Program program) {
    uses = Summands.uses(program);
  }

  public static Program of(Program lowered) {
    LogProducts pass = new LogProducts(lowered);
    return pass.uses.keySet().stream().anyMatch(LogProducts::isBounded)
        ? DeadCode.remove(pass.rewrite(lowered))
        : lowered;
  }

  private static boolean isBounded(Object value) {
    Object inner = value;
    for (Op op : List.of(Op.LOG1P, Op.EXP, Op.NEG, Op.ABS)) {
      if (!(inner instanceof Compute compute && compute.is(op))) {
        return false;
      }
      inner = compute.operand(0);
    }
    return true;
  }

  private List<Term> termsOf(Loop loop) {
    List<Statement> logs = loop.body().stream().filter(LogProducts::isBounded).toList();
    List<Term> terms = new ArrayList<>();
    if (logs.isEmpty() || loop.exit().isPresent() || !(loop.count() instanceof Constant)) {
      return terms;
    }
    Accesses accesses = Accesses.of(loop);
    for (Buffer sum : accesses.buffers()) {
      if (sum.size() == 1 && accesses.onlyAddsTo(sum)) {
        Summands summands = new Summands(loop.body(), sum, uses);
        logs.stream()
            .map(Compute.class::cast)
            .filter(summands::isOnlySummed)
            .forEach(log -> terms.add(new Term(log, sum, summands.coefficient(log))));
      }
    }
    return terms;
  }

  @Override
  protected void loop(Loop loop) {
    List<Term> terms = termsOf(loop);
    if (terms.isEmpty()) {
      super.loop(loop);
      return;
    }
    int count = ((Constant) loop.count()).intValue();
    if (count <= CHUNK) {
      chunk(loop, terms, Constant.integer(0), loop.count());
      return;
    }
    code.loop(
        (count - 1) / CHUNK + 1,
        number -> {
          Value first = code.mul(number, CHUNK);
          chunk(loop, terms, first, code.min(Constant.integer(CHUNK), code.sub(count, first)));
        });
  }

  private void chunk(Loop loop, List<Term> terms, Value first, Value length) {
    terms.forEach(term -> products.put(term.log(), code.accumulator("excess")));
    code.loop(
        length,
        step -> {
          bind(loop.counter(), code.add(first, step));
          block(loop.body());
        });
    for (Term term : terms) {
      Value excess = code.load(requireNonNull(products.get(term.log())), 0);
      code.addTo(term.sum(), 0, code.mul(code.log1p(excess), term.coefficient()));
    }
  }

  @Override
  protected void statement(Statement statement) {
    Buffer excess = statement instanceof Value value ? products.get(value) : null;
    if (excess == null) {
      super.statement(statement);
      return;
    }
    Value u = copyOf(statement.operands().get(0));
    code.store(excess, 0, code.add(code.mul(code.load(excess, 0), code.add(u, 1)), u));
    bind((Value) statement, Constant.real(0));
  }
}
