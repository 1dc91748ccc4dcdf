package dev.lockstep.compiler.conditional;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.DeadCode;
import java.util.HashMap;
import java.util.Map;

/** Splits each addition to the log density into its summands, so that each depends on less. */
final class Terms extends Rewriter {
  private final Buffer logDensity;
  private final Map<Value, Integer> readers = new HashMap<>();

  private Terms(Program density) {
    logDensity = density.arguments().get(1);
    density.walk(reader -> reader.operands().forEach(read -> readers.merge(read, 1, Integer::sum)));
  }

  static Program split(Program density) {
    return DeadCode.remove(new Terms(density).rewrite(density));
  }

  @Override
  protected void store(Store store) {
    if (store.buffer().equals(logDensity)) {
      add(store.value(), 1);
    } else {
      super.store(store);
    }
  }

  private void add(Value term, double factor) {
    // A shared sum stays whole, or its splitting could take exponential time.
    Compute sum =
        term instanceof Compute compute && readers.getOrDefault(term, 0) == 1 ? compute : null;
    if (sum != null && (sum.operation() == Op.ADD || sum.operation() == Op.SUB)) {
      add(sum.operand(0), factor);
      add(sum.operand(1), sum.operation() == Op.ADD ? factor : -factor);
    } else if (sum != null && sum.operation() == Op.NEG) {
      add(sum.operand(0), -factor);
    } else if (sum != null
        && sum.operation() == Op.MUL
        && sum.operand(1) instanceof Constant scale) {
      add(sum.operand(0), factor * scale.value());
    } else {
      code.addTo(logDensity, 0, code.mul(copyOf(term), factor));
    }
  }
}
