package dev.lockstep.chains;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import java.util.List;

/**
 * A checkpoint that is being written or read. Each method takes a present value, and gives the one
 * to go on with: the same when writing, and the stored one when reading. So one method of a class
 * both saves and restores it, and the two cannot drift apart.
 *
 * <p>The names are part of the stored format. One may be added, but never changed or reused.
 */
public interface Archive {
  /** Whether values come from the checkpoint. */
  boolean restores();

  /** False for an entry that the checkpoint being read lacks, as one of an earlier release may. */
  default boolean has(String name) {
    return true;
  }

  /** The entries whose names start with {@code name} and a full stop. */
  Archive within(String name);

  /** Reals whose number is fixed. */
  double[] reals(String name, double[] now);

  /** An integer from {@code least} to {@code most}. */
  long integer(String name, long now, long least, long most);

  List<String> texts(String name, List<String> now);

  default int count(String name, int now, int least, int most) {
    return (int) integer(name, now, least, most);
  }

  default double real(String name, double now) {
    return reals(name, new double[] {now})[0];
  }

  /** A field of a single group, since only a fit is saved before its end. */
  default void field(String name, Groups groups, Field field) {
    Ensemble ensemble = groups.ensemble();
    double[] values = reals(name, ensemble.read(field));
    if (restores()) {
      ensemble.write(field, values);
    }
  }
}
