package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.optimize.Accesses;
import dev.lockstep.error.InputException;
import java.util.stream.Stream;

/**
 * Refuses a loop that fills more memory than a backend can give a chain, as the {@code Tape} of
 * nested loops soon does. A backend would refuse it too, but could not say which loop it is.
 */
public final class LoopMemory {
  /** A buffer outside the heap holds fewer than 2 to this power of reals. */
  private static final int MOST = 28;

  private LoopMemory() {}

  public static void check(Program lowered) {
    if (fit(lowered.buffers(Buffer.Kind.LOCAL).stream())) {
      return;
    }
    lowered.walk(
        statement -> {
          if (statement instanceof Loop loop && !fit(filledBy(loop))) {
            throw new InputException(
                loop.counter().location(),
                "the loop here keeps more than 2^"
                    + MOST
                    + " values for each chain, with those that the gradient needs;"
                    + " shorten it or the loops inside it");
          }
        });
  }

  /** These outlive an iteration, so no two can share their memory. */
  private static Stream<Buffer> filledBy(Loop loop) {
    Accesses accesses = Accesses.of(loop);
    return accesses.buffers().stream()
        .filter(b -> b.kind() == Buffer.Kind.LOCAL && accesses.writes(b) && !accesses.declares(b));
  }

  private static boolean fit(Stream<Buffer> buffers) {
    return buffers.mapToLong(Buffer::size).sum() <= 1L << MOST;
  }
}
