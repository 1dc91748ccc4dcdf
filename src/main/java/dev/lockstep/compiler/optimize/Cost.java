package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Variability;
import java.util.List;

/** A rough count of the work in one run of a program, in additions. It uses no clock. */
public final class Cost {
  /** A multiply-add inside a matrix product. Other operations share their time among more units. */
  public static final double PRODUCT_TERM = 1.5;

  private static final double COSTLY_OPERATION = 16;
  private static final int UNKNOWN_COUNT = 8;

  private Cost() {}

  public static double of(Program program) {
    return of(program.body(), Variability.of(program));
  }

  private static double of(List<Statement> block, Variability variability) {
    double total = 0;
    for (Statement statement : block) {
      if (statement instanceof Loop loop) {
        double count = loop.likelyCount(UNKNOWN_COUNT);
        total += count * of(loop.body(), variability);
      } else if (statement instanceof Branch branch) {
        total += (of(branch.then(), variability) + of(branch.otherwise(), variability)) / 2;
      } else if (statement instanceof Product product) {
        total += PRODUCT_TERM * product.matrix().size();
      } else if (variability.differs(statement)) {
        total += statement instanceof Compute compute && compute.isCostly() ? COSTLY_OPERATION : 1;
      }
    }
    return total;
  }
}
