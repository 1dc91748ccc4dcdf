package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Spares a buffer its fill when the next thing to touch it writes every element. */
public final class Fills {
  private Fills() {}

  public static Program drop(Program program) {
    return program.withBody(drop(program.body()));
  }

  private static List<Statement> drop(List<Statement> original) {
    List<Statement> block = new ArrayList<>(original);
    Map<Buffer, Integer> untouched = new HashMap<>();
    for (int i = 0; i < block.size(); i++) {
      if (block.get(i) instanceof Declare declaration) {
        untouched.put(declaration.buffer(), i);
        continue;
      }
      for (Buffer buffer : Accesses.of(block.get(i)).buffers()) {
        Integer position = untouched.remove(buffer);
        Statement writer =
            position == null ? null : overwriting(block.get(i), (Declare) block.get(position));
        if (position != null && writer != null) {
          block.set(position, new Declare(buffer, null));
          block.set(i, writer);
        }
      }
    }
    return block.stream().map(statement -> statement.withBlocks(Fills::drop)).toList();
  }

  /** An equal statement that does not need the fill, or null when there is none. */
  private static @Nullable Statement overwriting(Statement statement, Declare declaration) {
    Buffer buffer = declaration.buffer();
    boolean zero = declaration.fill() != null && declaration.fill().value() == 0;
    if (statement instanceof Product old && old.result().equals(buffer) && (zero || !old.adds())) {
      return new Product(buffer, old.matrix(), old.vector(), old.transposed(), false);
    }
    if (statement instanceof Store store && buffer.size() == 1 && (zero || !store.adds())) {
      return new Store(buffer, store.index(), store.value(), false);
    }
    if (statement instanceof Loop loop
        && loop.exit().isEmpty()
        && Constant.is(loop.count(), buffer.size())) {
      Accesses accesses = Accesses.of(loop);
      if (accesses.shiftFrom(loop.counter(), buffer).equals(OptionalInt.of(0))) {
        List<Statement> body = new ArrayList<>(loop.body());
        int first = 0;
        while (!Accesses.of(body.get(first)).touches(buffer)) {
          first++;
        }
        if (body.get(first) instanceof Store store && (zero || !store.adds())) {
          body.set(first, new Store(buffer, store.index(), store.value(), false));
          return new Loop(loop.counter(), List.copyOf(body));
        }
      }
    }
    return null;
  }
}
