package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.DeadCode;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Copies only what is the same for all chains, for the host to run once on the data. */
public class UniformSlice extends Rewriter {
  private final Variability variability;

  public UniformSlice(Variability variability) {
    this.variability = variability;
  }

  @Override
  protected void statement(Statement statement) {
    if (!differs(statement)) {
      super.statement(statement);
    }
  }

  /** What chains share is the same in each iteration of a solver that they leave by themselves. */
  @Override
  protected void loop(Loop loop) {
    if (loop.isSolver() && loop.exit().filter(this::differs).isPresent()) {
      bind(loop.counter(), Constant.integer(0));
      block(loop.work());
    } else {
      super.loop(loop);
    }
  }

  final boolean differs(Statement statement) {
    return variability.differs(statement);
  }

  /** The slice of a program. It takes the buffers that slicing leaves in {@code results}. */
  final Program slice(Program program, Collection<Buffer> results) {
    List<Statement> body = rewrite(program).body();
    return DeadCode.remove(new Program("prepare", List.copyOf(results), body));
  }

  /** Runs the slice of a program, with arrays for the buffers that it has been made to fill. */
  public final void run(Program program, Data data, Map<Buffer, double[]> results) {
    Program slice = slice(program, results.keySet());
    new Interpreter(slice, data).run(results.values().toArray(double[][]::new));
  }
}
