package dev.lockstep.backend.cpu.engine;

import dev.lockstep.compiler.ir.Program;

/**
 * A way to run programs on tiles of one shape. All engines give the same bits. Equal engines share
 * their compiled code.
 */
public interface Engine {
  CpuTarget target();

  /**
   * Compiles a lowered program. Its operands are its arguments, then its data buffers in the order
   * of {@link Program#buffers}.
   */
  Routine compile(Program program);

  /** Opens memory of the kind that this engine's code can reach. */
  Arena arena();

  /** Makes one thread's working memory, which it takes from {@code arena} as it needs more. */
  Core core(Arena arena, long seed);
}
