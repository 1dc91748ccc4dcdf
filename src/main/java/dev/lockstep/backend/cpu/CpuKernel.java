package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Program;
import java.util.List;

/** A compiled program with its ensemble's data, and the context that its last arguments are. */
final class CpuKernel implements Kernel {
  private final CpuEnsemble owner;
  private final String name;
  private final Routine routine;
  private final Buffer[] parameters;
  private final Region[] data;
  private final Operand[] context;
  private final boolean draws;

  CpuKernel(CpuEnsemble owner, Program program, Operand... context) {
    this.owner = owner;
    this.name = program.name();
    this.routine = owner.compile(program);
    this.parameters = program.arguments().toArray(Buffer[]::new);
    this.context = context.clone();
    this.draws = Programs.draws(program);
    this.data =
        program.buffers(Buffer.Kind.DATA).stream().map(owner::contents).toArray(Region[]::new);
  }

  @Override
  public List<Buffer> parameters() {
    return List.of(parameters);
  }

  CpuEnsemble owner() {
    return owner;
  }

  int arity() {
    return parameters.length - context.length;
  }

  void requireNoDraws() {
    if (draws) {
      throw Programs.lacksStream(name);
    }
  }

  /** Runs on one tile, with the first {@link #arity} of the arguments. */
  void run(Core core, int tile, Operand[] arguments) {
    core.reserve(routine);
    for (int i = 0; i < parameters.length; i++) {
      Operand argument = i < arity() ? arguments[i] : context[i - arity()];
      // Testing for interfaces writes to a cache in the class, for which the threads would contend.
      if (argument instanceof CpuField field && takes(i, false, field.rows())) {
        core.bind(i, owner.own(field).region(tile), field.offset(tile, 0));
      } else if (argument instanceof CpuShared shared && takes(i, true, shared.size())) {
        core.bind(i, owner.own(shared).region(), shared.offset());
      } else {
        Programs.requireSuits(argument, parameters[i]);
        throw new IllegalArgumentException("the operand belongs to another ensemble");
      }
    }
    for (int i = 0; i < data.length; i++) {
      core.bind(parameters.length + i, data[i], 0);
    }
    core.run(routine);
  }

  private boolean takes(int position, boolean shared, int size) {
    Buffer parameter = parameters[position];
    return (parameter.kind() == Buffer.Kind.SHARED) == shared && parameter.size() == size;
  }
}
