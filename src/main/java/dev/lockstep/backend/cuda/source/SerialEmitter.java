package dev.lockstep.backend.cuda.source;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.parallel.Split;
import dev.lockstep.compiler.parallel.Split.Partial;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Writes the statements that one thread runs by itself. */
final class SerialEmitter {
  /** The most work to unroll whole. Unrolling is what lets a small array stay in registers. */
  private static final int MOST_UNROLLED = 2000;

  private final Text text;
  private final Expressions names;
  private final Stages stages;
  private final Map<Store, Partial> diverted;

  SerialEmitter(Text text, Expressions names, Stages stages) {
    this(text, names, stages, Map.of());
  }

  private SerialEmitter(Text text, Expressions names, Stages stages, Map<Store, Partial> diverted) {
    this.text = text;
    this.names = names;
    this.stages = stages;
    this.diverted = diverted;
  }

  /** An emitter for the body of a split loop. */
  SerialEmitter within(Split split) {
    return new SerialEmitter(text, names, stages, split.diverted());
  }

  void block(List<Statement> block) {
    block.forEach(this::statement);
  }

  void statement(Statement statement) {
    if (statement instanceof Compute compute) {
      define(compute, names.formula(compute));
    } else if (statement instanceof Load load) {
      define(load, element(load.buffer(), load.index()));
    } else if (statement instanceof Store store) {
      store(store);
    } else if (statement instanceof Declare declaration) {
      Constant fill = declaration.fill();
      if (fill != null) {
        fill(declaration.buffer(), names.of(fill));
      }
    } else if (statement instanceof Loop loop) {
      if (loop.count() instanceof Constant count
          && count.intValue() <= Layout.LARGEST_IN_REGISTERS
          && Schedule.soloTime(List.of(loop)) <= MOST_UNROLLED) {
        text.line("#pragma unroll");
      }
      loop(loop, this::block);
    } else if (statement instanceof Branch branch) {
      branch(branch, this::block);
    } else {
      throw new IllegalArgumentException("a lowered program cannot have " + statement);
    }
  }

  /** Integers that pass through rows of reals are exact, and convert back here. */
  void define(Value value, String formula) {
    // Not const: NVRTC follows such initialisers along every path, which takes exponential time.
    text.line("%s %s = %s;", Expressions.type(value.type()), names.of(value), formula);
  }

  void loop(Loop loop, Consumer<List<Statement>> emitter) {
    String counter = names.of(loop.counter());
    String count = names.of(loop.count());
    text.block(
        "for (int " + counter + " = 0; " + counter + " < " + count + "; " + counter + "++)",
        () -> {
          emitter.accept(loop.work());
          loop.exit().ifPresent(this::exit);
        });
  }

  /** Each chain leaves by itself. Padding leaves at once, since its values may never end a loop. */
  private void exit(Exit exit) {
    String padding = stages.variability().differs(exit) ? " || padding" : "";
    text.line("if (%s%s) break;", names.of(exit.condition()), padding);
  }

  void branch(Branch branch, Consumer<List<Statement>> emitter) {
    text.block("if (" + names.of(branch.condition()) + ")", () -> emitter.accept(branch.then()));
    if (!branch.otherwise().isEmpty()) {
      text.block("else", () -> emitter.accept(branch.otherwise()));
    }
  }

  void fill(Buffer buffer, String value) {
    forEachElement(buffer, i -> text.line("%s[%s] = %s;", names.of(buffer), i, value));
  }

  /** Writes {@code body} for the index of each element of a buffer. */
  void forEachElement(Buffer buffer, Consumer<String> body) {
    if (buffer.size() == 1) {
      body.accept("0");
      return;
    }
    // Unrolled, a longer loop would keep every element's address in a register.
    text.line(buffer.size() <= Layout.LARGEST_IN_REGISTERS ? "#pragma unroll" : "#pragma unroll 1");
    text.block("for (int i = 0; i < " + buffer.size() + "; i++)", () -> body.accept("i"));
  }

  private void store(Store store) {
    String value = names.of(store.value());
    Partial partial = diverted.get(store);
    if (partial != null) {
      String index =
          partial.fixedIndex() != null ? "0" : names.of(store.index()) + " - " + partial.first();
      text.line("%s[%s] += %s;", names.of(partial.sums()), index, value);
      return;
    }
    String element = element(store.buffer(), store.index());
    if (store.adds() && store.buffer().type() == Type.INT) {
      text.line("%s = plus(%s, %s);", element, element, value);
    } else {
      text.line("%s %s %s;", element, store.adds() ? "+=" : "=", value);
    }
  }

  private String element(Buffer buffer, Value index) {
    return names.of(buffer) + "[" + names.of(index) + "]";
  }
}
