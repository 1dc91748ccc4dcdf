package dev.lockstep.backend;

import java.util.function.IntPredicate;

/**
 * Refuses to write a field that is also reached another way. Generated code moves loads past stores
 * to other arguments, so an overlap would give wrong values and no error.
 */
final class Overlaps {
  private Overlaps() {}

  static void refuse(IntPredicate written, Operand... operands) {
    for (int i = 0; i < operands.length; i++) {
      if (written.test(i) && operands[i] instanceof Field field) {
        for (int j = 0; j < operands.length; j++) {
          if (j != i && operands[j] instanceof Field other && field.overlaps(other)) {
            throw new IllegalArgumentException(
                "argument " + i + " is written, and overlaps argument " + j);
          }
        }
      }
    }
  }
}
