package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.HashMap;
import java.util.Map;

/**
 * Makes all chains take one path. Both arms of a branch on a parameter run, a loop runs until its
 * last chain is done, and a mask picks whose stores count. Indices that differ between chains are
 * held in range, so that a chain whose check has failed still touches only its own memory.
 */
public final class Masking extends Rewriter {
  private final Variability variability;
  private final Map<Buffer, Value> maskAtDeclaration = new HashMap<>();
  private Value mask = Constant.TRUE;

  /** Whether this lies in a loop that chains leave at different times. */
  private boolean inVaryingLoop;

  /** Whether a check on the data alone, in a masked arm, fails only for the chains that take it. */
  private final boolean lenient;

  private Masking(Variability variability, boolean lenient) {
    this.variability = variability;
    this.lenient = lenient;
  }

  /** Masks a program whose checks on the data alone must hold even in arms that no chain takes. */
  public static Program of(Program program) {
    return new Masking(Variability.beforeMasking(program), false).rewrite(program);
  }

  /** Masks a program that relies on its branches to guard such checks. That costs it more work. */
  public static Program guarded(Program program) {
    return new Masking(Variability.beforeMasking(program), true).rewrite(program);
  }

  private boolean checksEachChain() {
    return inVaryingLoop || (lenient && !Constant.is(mask, 1));
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Declare declaration) {
      maskAtDeclaration.put(declaration.buffer(), mask);
    }
    if (statement instanceof Load load) {
      Buffer buffer = load.buffer();
      bind(
          load,
          buffer.size() == 0
              ? new Constant(load.type(), 0)
              : code.load(buffer, safe(buffer, load.index())));
    } else if (statement instanceof Compute term && LimitMarks.isTerm(term)) {
      // A chain outside the mask skips the loops of a solver, which then seems to have failed.
      Value reached = code.and(mask, copyOf(term.operand(0)));
      bind(term, code.select(reached, copyOf(term.operand(1)), 0));
    } else {
      super.statement(statement);
    }
  }

  /** Other indices are checked on the data before any chain runs. */
  private Value safe(Buffer buffer, Value oldIndex) {
    Value index = copyOf(oldIndex);
    return checksEachChain() || variability.isVarying(oldIndex)
        ? code.min(code.max(index, Constant.integer(0)), Constant.integer(buffer.size() - 1))
        : index;
  }

  @Override
  protected void branch(Branch branch) {
    if (!variability.isVarying(branch.condition())) {
      super.branch(branch);
      return;
    }
    Value outer = mask;
    Value condition = copyOf(branch.condition());
    mask = code.and(outer, condition);
    block(branch.then());
    mask = code.and(outer, code.not(condition));
    block(branch.otherwise());
    mask = outer;
  }

  @Override
  protected void loop(Loop loop) {
    boolean ownCount = variability.isVarying(loop.count());
    if (!ownCount && loop.exit().filter(variability::differs).isEmpty()) {
      super.loop(loop);
      return;
    }
    Value outer = mask;
    boolean wasInVaryingLoop = inVaryingLoop;
    Value count = copyOf(loop.count());
    Buffer running = code.declare("running", Type.INT, 1, null);
    code.store(running, 0, flag(code.and(outer, code.gt(count, 0))));
    inVaryingLoop = true;
    code.loopUntil(
        ownCount
            ? Constant.integer((int) Math.min(Loop.OPEN_ENDED, Range.of(count).high()))
            : count,
        counter -> {
          bind(loop.counter(), counter);
          mask = code.eq(code.load(running, 0), 1);
          block(loop.work());
          Value leaves = loop.exit().map(exit -> copyOf(exit.condition())).orElse(Constant.FALSE);
          Value stays = code.and(mask, code.not(leaves));
          stays = ownCount ? code.and(stays, code.lt(code.add(counter, 1), count)) : stays;
          code.store(running, 0, flag(stays));
          return code.not(stays);
        });
    mask = outer;
    inVaryingLoop = wasInVaryingLoop;
    if (ownCount && Range.of(count).high() > LoopLimits.IN_DENSITY) {
      code.at(loop.counter().location());
      code.requireWithinLimit(
          code.eq(code.load(running, 0), 0), Fault.Effect.FATAL, "the loop is too long");
    }
  }

  private Value flag(Value condition) {
    return code.select(condition, Constant.integer(1), 0);
  }

  @Override
  protected void store(Store store) {
    Buffer buffer = store.buffer();
    if (buffer.size() == 0) {
      return;
    }
    Value index = safe(buffer, store.index());
    Value value = copyOf(store.value());
    if (store.adds()) {
      code.addTo(buffer, index, isUnmasked(buffer) ? value : code.select(mask, value, 0));
    } else {
      code.store(
          buffer,
          index,
          isUnmasked(buffer) ? value : code.select(mask, value, code.load(buffer, index)));
    }
  }

  @Override
  protected void product(Product product) {
    if (!isUnmasked(product.result())) {
      throw new IllegalStateException("a product's result is declared outside its branch");
    }
    super.product(product);
  }

  /** A buffer that lives inside the arm needs no mask, since nothing outside reads it. */
  private boolean isUnmasked(Buffer buffer) {
    return maskAtDeclaration.getOrDefault(buffer, Constant.TRUE).equals(mask);
  }

  @Override
  protected void require(Require check) {
    boolean guardsUniformAccess =
        check.fault().effect() == Fault.Effect.FATAL
            && !checksEachChain()
            && !variability.isVarying(check.condition());
    // Chains outside the mask make such an access too, so it has to be sound for them as well.
    Value excuse = guardsUniformAccess ? Constant.FALSE : code.not(mask);
    Value condition = code.or(excuse, copyOf(check.condition()));
    code.require(new Require(condition, check.fault(), copiesOf(check.details())));
  }
}
