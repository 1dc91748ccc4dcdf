package dev.lockstep.engine.batch;

import dev.lockstep.diagnostics.Summary;
import dev.lockstep.error.InputException;
import java.util.function.Function;

/** What became of one data set. */
public sealed interface Outcome {
  Task task();

  /**
   * A fit that ran to its end. It has converged if its summary has no warnings.
   *
   * @param summary with the verdict and the run's facts; it stays valid
   * @param source copies out the draws of a variable, until the reader of this outcome returns
   */
  record Fitted(Task task, Summary summary, Function<String, double[][]> source)
      implements Outcome {
    /** The draws of a scalar variable such as {@code beta[1]}, as {@code [chain][draw]}. */
    public double[][] draws(String variable) {
      return source.apply(variable);
    }
  }

  /**
   * A data set that could not be fitted, with the place and the cause as a user should see them.
   */
  record Failed(Task task, String cause) implements Outcome {
    public static Failed of(Task task, InputException cause) {
      return new Failed(task, String.valueOf(cause.getMessage()));
    }
  }
}
