package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import java.util.List;
import java.util.stream.Stream;

/** Makes a program count the statements that it runs, since a solver's work shows only then. */
final class WorkCount extends Rewriter {
  private final Buffer count = Buffer.state("work", 1);

  private WorkCount() {}

  /** The program with one more argument, to which it adds the count. */
  static Program of(Program program) {
    WorkCount pass = new WorkCount();
    List<Buffer> arguments =
        Stream.concat(program.arguments().stream(), Stream.of(pass.count)).toList();
    return new Program(program.name(), arguments, pass.rewrite(program).body());
  }

  @Override
  protected void block(List<Statement> block) {
    double work =
        block.stream()
            .mapToDouble(it -> it instanceof Product product ? product.matrix().size() : 1)
            .sum();
    code.addTo(count, 0, Constant.real(work));
    super.block(block);
  }
}
