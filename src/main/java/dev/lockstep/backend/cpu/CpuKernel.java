package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.Shared;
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
      Programs.requireSuits(argument, parameters[i]);
      if (argument instanceof Shared values) {
        CpuShared shared = owner.own(values);
        core.bind(i, shared.region(), shared.offset());
      } else {
        CpuField field = owner.own((Field) argument);
        core.bind(i, field.region(tile), field.offset(tile, 0));
      }
    }
    for (int i = 0; i < data.length; i++) {
      core.bind(parameters.length + i, data[i], 0);
    }
    core.run(routine);
  }
}
