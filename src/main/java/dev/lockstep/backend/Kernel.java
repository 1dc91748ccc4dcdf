package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Buffer;
import java.util.List;

/** A program compiled for the ensemble that made it. */
public interface Kernel {
  List<Buffer> parameters();

  /**
   * The arguments for {@link Tile#run}, checked here once so that no run pays for it.
   *
   * @throws IllegalArgumentException if a field that the kernel writes overlaps another
   */
  default Operand[] bind(Operand... arguments) {
    List<Buffer> parameters = parameters();
    if (arguments.length != parameters.size()) {
      throw new IllegalArgumentException("the kernel takes " + parameters);
    }
    Overlaps.refuse(i -> !parameters.get(i).isReadOnly(), arguments);
    return arguments.clone();
  }
}
