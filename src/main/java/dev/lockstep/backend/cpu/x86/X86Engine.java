package dev.lockstep.backend.cpu.x86;

import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.backend.cpu.x86.linux.Pages;
import dev.lockstep.compiler.ir.Program;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Runs programs as machine code, for a target of 4 or 8 doubles with fused multiply-add. */
public record X86Engine(CpuTarget target) implements Engine {
  public X86Engine {
    // Indices are scaled by shifts, and each vector of a tile takes a mask register.
    if (!Set.of(4, 8).contains(target.width())
        || !Set.of(1, 2, 4).contains(target.vectors())
        || !target.fused()) {
      throw new IllegalArgumentException("there is no machine code for " + target);
    }
  }

  /** Holds the outcome of linking, which is tried once. */
  private static final class Linked {
    static final Optional<String> PROBLEM = link();

    private static Optional<String> link() {
      try {
        Pages.link();
        return Optional.empty();
      } catch (IOException | RuntimeException | UnsatisfiedLinkError refusal) {
        return Optional.of(refusal.toString());
      }
    }
  }

  /** Whether the system is the one that this engine writes code for. */
  public static boolean suitsSystem() {
    return System.getProperty("os.name").equals("Linux")
        && System.getProperty("os.arch").equals("amd64");
  }

  /** Why a system that suits cannot run this engine. To be asked before any other use. */
  public static Optional<String> problem() {
    return Linked.PROBLEM;
  }

  @Override
  public Routine compile(Program program) {
    return new ProgramCode(program, target).compile();
  }

  @Override
  public Arena arena() {
    return new PageArena();
  }

  @Override
  public Core core(Arena arena, long seed) {
    return new X86Core(target, arena, seed);
  }
}
