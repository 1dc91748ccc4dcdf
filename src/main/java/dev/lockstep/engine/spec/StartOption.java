package dev.lockstep.engine.spec;

import dev.lockstep.io.DataSet;
import java.util.List;

/**
 * Where the user wants the chains to start.
 *
 * @param values a set for each superchain, if they are given
 */
public record StartOption(Kind kind, List<DataSet> values) {
  /** The sources of starts. */
  public enum Kind {
    RANDOM,
    GIVEN,
    PRIOR,
    LAPLACE
  }

  public static StartOption of(Kind kind) {
    return new StartOption(kind, List.of());
  }
}
