package dev.lockstep.compiler.ir;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import org.jspecify.annotations.Nullable;

/**
 * What it means when a {@link Require} fails. Whatever the effect, a check that fails on the data
 * alone is reported before sampling starts.
 *
 * @param message the cause, with {@code {}} in the place of each detail
 * @param isOfLimit whether a method gave up where the model may be sound; a run counts those
 */
public record Fault(Effect effect, String message, @Nullable Location location, boolean isOfLimit) {
  /** What a failure does to the chain that meets it. */
  public enum Effect {
    /** The program is wrong, as with an index out of range. The run ends, or the draw is NaN. */
    FATAL,
    /** A domain error: the log density is negative infinity. */
    REJECT,
    /** A domain error among the generated quantities: they are NaN for this draw. */
    UNDEFINED
  }

  public Fault(Effect effect, String message, @Nullable Location location) {
    this(effect, message, location, false);
  }

  /** The error to show the user, given the values of the details. */
  public InputException toException(double[] details) {
    StringBuilder text = new StringBuilder();
    int from = 0;
    for (double detail : details) {
      int slot = message.indexOf("{}", from);
      if (slot < 0) {
        break;
      }
      text.append(message, from, slot);
      text.append(
          detail == (int) detail ? Integer.toString((int) detail) : Double.toString(detail));
      from = slot + 2;
    }
    return new InputException(location, text.append(message, from, message.length()).toString());
  }
}
