package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Uniform;
import dev.lockstep.compiler.ir.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Copies a program into one that is being built, with buffers of the caller as its arguments. */
public class Inlining extends Rewriter {
  private final Map<Buffer, Buffer> renamed = new HashMap<>();

  public Inlining(Builder code, List<Buffer> declared, List<Buffer> passed) {
    super(code);
    for (int i = 0; i < declared.size(); i++) {
      if (declared.get(i).size() != passed.get(i).size()) {
        throw new IllegalArgumentException(passed.get(i) + " cannot stand for " + declared.get(i));
      }
      renamed.put(declared.get(i), passed.get(i));
    }
  }

  public final void copy(Program program) {
    block(program.body());
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Declare old) {
      Buffer buffer = old.buffer();
      renamed.put(buffer, code.declare(buffer.name(), buffer.type(), buffer.size(), old.fill()));
    } else if (statement instanceof Load load) {
      bind(load, code.load(renamed(load.buffer()), copyOf(load.index())));
    } else {
      super.statement(statement);
    }
  }

  /** Draws continue the caller's stream, since those of two copies would otherwise coincide. */
  @Override
  protected Value compute(Operation operation, List<Value> operands) {
    return operation == Uniform.DRAW ? code.uniform() : super.compute(operation, operands);
  }

  @Override
  protected void store(Store old) {
    super.store(new Store(renamed(old.buffer()), old.index(), old.value(), old.adds()));
  }

  @Override
  protected void product(Product old) {
    code.product(
        new Product(
            renamed(old.result()),
            renamed(old.matrix()),
            renamed(old.vector()),
            old.transposed(),
            old.adds()));
  }

  private Buffer renamed(Buffer buffer) {
    return renamed.getOrDefault(buffer, buffer);
  }
}
