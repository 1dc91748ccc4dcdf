package dev.lockstep.cli;

import dev.lockstep.backend.Backend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.error.LockstepException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Gives two backends the same work from the same seed, and compares every result.
 *
 * @param timing how long each speed is measured for, after as long again to warm up
 */
record SelfTest(Backend tested, Backend reference, int chains, Duration timing) {
  /** Relative to the largest value of a result, since sums in another order round otherwise. */
  private static final double TOLERANCE = 1e-9;

  private static final String ROW = "%-26s %-18s %16s %16s%n";

  /** Prints a row for each model, and throws if the backends differ. */
  void run(PrintWriter out) {
    out.printf(
        Locale.ROOT,
        ROW,
        "model, " + chains + " chains",
        "largest difference",
        tested.info().name() + " gradients/s",
        reference.info().name() + " gradients/s");
    List<String> failures = new ArrayList<>();
    SelfTestModels.all().forEach((name, model) -> failures.addAll(compare(name, model, out)));
    if (!failures.isEmpty()) {
      throw new LockstepException(
          tested.info().description()
              + " disagrees with the CPU on "
              + String.join("; ", failures));
    }
    out.println(tested.info().description() + " agrees with the CPU");
  }

  private List<String> compare(String name, CompiledModel model, PrintWriter out) {
    try (Exercise first = new Exercise(tested, model, chains);
        Exercise second = new Exercise(reference, model, chains)) {
      Map<String, double[]> found = first.results();
      List<String> wrong = new ArrayList<>();
      double largest = 0;
      for (Map.Entry<String, double[]> expected : second.results().entrySet()) {
        double difference =
            difference(found.getOrDefault(expected.getKey(), new double[0]), expected.getValue());
        largest = Math.max(largest, difference);
        if (!(difference <= TOLERANCE)) {
          wrong.add(expected.getKey());
        }
      }
      out.printf(
          Locale.ROOT,
          ROW,
          name,
          String.format(Locale.ROOT, "%.1e", largest),
          speed(first),
          speed(second));
      return wrong.isEmpty() ? List.of() : List.of(name + " (" + String.join(", ", wrong) + ")");
    }
  }

  private String speed(Exercise exercise) {
    exercise.gradientsPerSecond(timing);
    return String.format(Locale.ROOT, "%,.0f", exercise.gradientsPerSecond(timing));
  }

  /** NaN if only one side has a NaN. */
  private static double difference(double[] found, double[] expected) {
    double scale =
        Arrays.stream(expected).filter(Double::isFinite).map(Math::abs).reduce(1, Math::max);
    double largest = 0;
    for (int i = 0; i < expected.length; i++) {
      if (Double.compare(found[i], expected[i]) != 0) {
        largest = Math.max(largest, Math.abs(found[i] - expected[i]) / scale);
      }
    }
    return largest;
  }
}
