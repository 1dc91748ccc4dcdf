package dev.lockstep.model.trace;

import dev.lockstep.compiler.ir.Range;
import java.util.Optional;

/** A constraint: a map onto the values that satisfy it, and a check that a value does. */
public interface Transform {
  /** The shape of the unconstrained coordinates behind a variable of the given shape. */
  default Shape freeShape(Trace trace, String name, Shape shape) {
    return shape;
  }

  /** The bounds, if the coordinates hold whole numbers. */
  default Optional<Range> integers() {
    return Optional.empty();
  }

  /** What random starts are scaled by, where usual coordinates give an extreme value. */
  default double startScale() {
    return 1;
  }

  /** Maps coordinates to a value, and adds the log of the Jacobian to the log density. */
  Tensor constrain(Trace trace, String name, Tensor free);

  /**
   * The inverse of {@link #constrain}: maps a real value that has passed {@link #check} to
   * coordinates. Those of a value on the edge of the constraint need not be finite.
   */
  Tensor unconstrain(Trace trace, String name, Tensor value);

  /** Emits the check of data or of a derived quantity, whose elements may be integers. */
  void check(Trace trace, String name, Tensor value);
}
