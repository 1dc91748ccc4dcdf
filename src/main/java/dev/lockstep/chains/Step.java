package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A kernel with its arguments, so that running it allocates nothing. */
public final class Step {
  private final Kernel kernel;
  private final Operand[] arguments;

  public Step(Kernel kernel, Operand... arguments) {
    this.kernel = kernel;
    this.arguments = kernel.bind(arguments);
  }

  public void run(Tile tile) {
    tile.run(kernel, arguments);
  }

  /** Runs a program that draws random numbers, from the stream of a purpose and an iteration. */
  public void run(Tile tile, Purpose purpose, long iteration) {
    tile.run(kernel, arguments, purpose, iteration);
  }

  /** The same kernel, with one of its arguments replaced. */
  public Step with(Operand old, Operand replacement) {
    return new Step(
        kernel,
        Stream.of(arguments)
            .map(each -> each.equals(old) ? replacement : each)
            .toArray(Operand[]::new));
  }

  /** The step that copies one field to another. */
  public static Step copy(Groups groups, Field from, Field to) {
    Writer writer = groups.writer("copy");
    Buffer source = writer.reads(from);
    Buffer target = writer.writes(to);
    return writer.compile(code -> copy(code, Constant.TRUE, source, target));
  }

  /** Emits a copy of as much of a buffer as fits, for the chains where a condition holds. */
  public static void copy(Builder code, Value condition, Buffer from, Buffer to) {
    code.loop(
        Math.min(from.size(), to.size()),
        i -> code.store(to, i, code.select(condition, code.load(from, i), code.load(to, i))));
  }

  /** Collects the arguments of a program. Each is bound where it is first named. */
  public static final class Writer {
    private final Groups groups;
    private final String name;
    private final List<Buffer> buffers = new ArrayList<>();
    private final List<Operand> operands = new ArrayList<>();

    Writer(Groups groups, String name) {
      this.groups = groups;
      this.name = name;
    }

    public Buffer reads(Field field) {
      return bind(Buffer.input("in", field.rows()), field);
    }

    public Buffer reads(HostValues values) {
      return values.operand() instanceof Shared shared
          ? bind(Buffer.shared("shared", shared.size()), shared)
          : reads(values.field());
    }

    public Buffer writes(Field field) {
      return bind(Buffer.state("out", field.rows()), field);
    }

    private Buffer bind(Buffer buffer, Operand operand) {
      buffers.add(buffer);
      operands.add(operand);
      return buffer;
    }

    public Step compile(Consumer<Builder> body) {
      Program program = Compiler.lower(Program.of(name, buffers, body));
      return groups.step(program, operands.toArray(Operand[]::new));
    }
  }
}
