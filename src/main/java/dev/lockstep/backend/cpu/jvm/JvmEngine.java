package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.compiler.ir.Program;

/** Runs programs as bytecode: on the Vector API, or as scalar code at width 1. */
public record JvmEngine(CpuTarget target) implements Engine {
  @Override
  public Routine compile(Program program) {
    return ProgramEmitter.compile(program, target);
  }

  @Override
  public Arena arena() {
    return new HeapArena();
  }

  @Override
  public Core core(Arena arena, long seed) {
    return new Frame(target, arena, seed);
  }
}
