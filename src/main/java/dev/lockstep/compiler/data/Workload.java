package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Refuses loops that would run for hours, before they start. It adds up their work in checks on the
 * data alone, which the host runs once and no backend sees. A loop that chains leave by themselves
 * counts once here, and {@code Meter} bounds the rest.
 */
public final class Workload extends Rewriter {
  /** A backend cannot be interrupted within one evaluation, so 10 to this power bounds it. */
  private static final int MOST_IN_MODEL = 11;

  private static final int MOST_ON_HOST = 12;

  private final Predicate<Loop> chainsLeave;
  private final int exponent;
  private final Buffer total = code.accumulator("work");

  /** Whether the work of this block's settled loops has been charged by a loop around it. */
  private boolean paid;

  /** Whether this lies inside a settled loop, where nothing more is charged. */
  private boolean copying;

  private Workload(Predicate<Loop> chainsLeave, int exponent) {
    this.chainsLeave = chainsLeave;
    this.exponent = exponent;
  }

  /** A masked model, with the checks if it may need them. */
  public static Program ofModel(Program masked) {
    if (isSurelyWithin(masked, MOST_IN_MODEL)) {
      return masked;
    }
    Variability variability = Variability.of(masked);
    return new Workload(loop -> loop.exit().filter(variability::differs).isPresent(), MOST_IN_MODEL)
        .rewrite(masked);
  }

  /** The same for a program that runs once, on the host. */
  public static Program onHost(Program program) {
    return isSurelyWithin(program, MOST_ON_HOST)
        ? program
        : new Workload(loop -> false, MOST_ON_HOST).rewrite(program);
  }

  private static boolean isSurelyWithin(Program program, int exponent) {
    return operations(program.body(), loop -> Range.of(loop.count()).high())
        <= Math.pow(10, exponent);
  }

  /** The operations in a block, with both arms of each branch, if loops make so many turns. */
  public static double operations(List<Statement> block, ToDoubleFunction<Loop> turns) {
    double sum = 0;
    for (Statement statement : block) {
      if (statement instanceof Loop loop) {
        double count = turns.applyAsDouble(loop);
        sum += count > 0 ? count * (1 + operations(loop.body(), turns)) : 0;
      } else if (statement instanceof Branch branch) {
        sum += operations(branch.then(), turns) + operations(branch.otherwise(), turns);
      } else {
        sum += statement instanceof Product product ? product.matrix().size() : 1;
      }
    }
    return sum;
  }

  /** The turns that a loop is sure to make, or 1 if its text does not tell. */
  public static double sureTurns(Loop loop) {
    return loop.exit().isEmpty() && loop.count() instanceof Constant count ? count.value() : 1;
  }

  @Override
  protected void loop(Loop loop) {
    if (copying) {
      super.loop(loop);
      return;
    }
    if (isSettled(loop)) {
      if (!paid) {
        charge(Constant.real(operations(List.of(loop), Workload::sureTurns)));
      }
      copying = true;
      super.loop(loop);
      copying = false;
      return;
    }
    List<Statement> sure = loop.body().stream().filter(this::isSettled).toList();
    Constant turn = Constant.real(1 + operations(sure, Workload::sureTurns));
    if (loop.exit().isEmpty()) {
      charge(code.mul(code.toReal(code.max(copyOf(loop.count()), Constant.integer(0))), turn));
    }
    code.loop(
        copyOf(loop.count()),
        counter -> {
          bind(loop.counter(), counter);
          if (loop.exit().isPresent()) {
            charge(turn);
          }
          within(true, () -> block(loop.body()));
        });
  }

  @Override
  protected void branch(Branch branch) {
    within(false, () -> super.branch(branch));
  }

  /** Whether a statement's work can be told without running it. */
  private boolean isSettled(Statement statement) {
    if (statement instanceof Loop loop) {
      return chainsLeave.test(loop)
          || (loop.exit().isEmpty()
              && loop.count() instanceof Constant
              && loop.body().stream().allMatch(this::isSettled));
    }
    return statement.blocks().stream()
        .flatMap(List::stream)
        .allMatch(inner -> !(inner instanceof Loop) && isSettled(inner));
  }

  private void within(boolean arePaid, Runnable blocks) {
    boolean outer = paid;
    paid = arePaid;
    blocks.run();
    paid = outer;
  }

  private void charge(Value operations) {
    code.addTo(total, 0, operations);
    code.require(
        code.le(code.load(total, 0), Math.pow(10, exponent)),
        Fault.Effect.FATAL,
        "with the loop here, one pass takes more than 10^"
            + exponent
            + " operations; check the sizes and the bounds of the loops, or use less data");
  }
}
