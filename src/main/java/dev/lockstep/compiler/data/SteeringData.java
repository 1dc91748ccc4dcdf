package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the data that decides which statements of a program run, and which elements they touch. An
 * analysis of the program's structure holds for all data sets that agree in it.
 */
public final class SteeringData {
  private final Variability variability;
  private final Set<Object> steering = new HashSet<>();

  private SteeringData(Program program) {
    variability = Variability.of(program);
  }

  /** The buffers behind any index, count or condition that is the same for all chains. */
  public static List<Buffer> of(Program program) {
    SteeringData search = new SteeringData(program);
    int before;
    do {
      before = search.steering.size();
      program.walk(search::visit);
    } while (search.steering.size() > before);
    return program.buffers(Buffer.Kind.DATA).stream().filter(search.steering::contains).toList();
  }

  private void visit(Statement statement) {
    List<Value> operands = statement.operands();
    if (steering.contains(statement) || steering.contains(statement.written())) {
      steering.addAll(operands);
      steering.addAll(statement.reads());
    }
    boolean steered =
        !(statement instanceof Compute || statement instanceof Require || operands.isEmpty());
    if (steered && !variability.isVarying(operands.get(0))) {
      steering.add(operands.get(0));
    }
  }
}
