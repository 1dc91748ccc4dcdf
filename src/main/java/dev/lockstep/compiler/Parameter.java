package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Range;
import java.util.List;
import java.util.Optional;

/**
 * A declared parameter, and where it lies in the position and among the reported values.
 *
 * @param sizes its dimensions, outermost first; its columns run with the first index fastest
 * @param given what its inverse transform reads, in the order of its columns
 * @param recovered what its inverse transform writes, in the order of its coordinates
 * @param integers its bounds, if its coordinates hold whole numbers
 * @param startScale what its random starts are scaled by
 */
public record Parameter(
    String name,
    List<Integer> sizes,
    int firstCoordinate,
    int firstColumn,
    Buffer given,
    Buffer recovered,
    Optional<Range> integers,
    double startScale) {

  public int coordinates() {
    return recovered.size();
  }

  public int columns() {
    return given.size();
  }
}
