package dev.lockstep.compare;

import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.engine.Roundoff;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The true moments of some variables. The squared bias of a set of draws is the largest, over those
 * variables, of (mean of x² − E x²)² / Var x². Unless the reference gives Var x², it is that of a
 * normal with the reference's mean and sd.
 */
public final class Reference {
  /** A reference whose own squared error is above this makes up a tenth of a low bias. */
  private static final double LARGEST_OWN_ERROR = Bias.LOW / 10;

  private final @Nullable Location source;
  private final List<Moments> variables;

  /** What is known of one variable. What is not is NaN. */
  record Moments(String name, double mean, double sd, double sdOfSquare, double mcseMean) {
    /** The error of x² in its sds, in a form that keeps its digits when the mean dwarfs the sd. */
    double error(double x) {
      double z = (x - mean) / sd;
      double shift = mean / sd;
      double scale =
          Double.isNaN(sdOfSquare) ? Math.hypot(2 * shift, Math.sqrt(2)) : sdOfSquare / sd / sd;
      return (z * z - 1 + 2 * shift * z) / scale;
    }
  }

  private Reference(@Nullable Location source, List<Moments> variables) {
    this.source = source;
    this.variables =
        variables.stream()
            .filter(v -> Double.isFinite(v.sd()) && Roundoff.varies(v.mean(), v.sd()))
            .toList();
    if (this.variables.isEmpty()) {
      throw new InputException(
          source, "the reference has no variable with a mean and a positive sd");
    }
  }

  /**
   * Reads a summary file, or any JSON object whose {@code variables} or {@code parameters} give a
   * {@code mean} and an {@code sd} by name, and optionally an {@code sd_of_square}. A variable that
   * is constant but for rounding, or whose moments are null, is left out.
   *
   * @throws InputException with the place and the cause, if it is no such file
   */
  public static Reference read(Path file) {
    return new Reference(new Location(file.toString(), 0, 0), ReferenceFile.read(file));
  }

  /** Takes the summary of a long run as the truth. */
  public static Reference of(Summary summary) {
    return new Reference(
        null,
        summary.variables().values().stream()
            .map(v -> new Moments(v.name(), v.mean(), v.sd(), Double.NaN, v.mcseMean()))
            .toList());
  }

  /** The moments of those variables that a model has. It adds any doubts to the warnings. */
  List<Moments> sharedWith(List<String> columns, List<String> warnings) {
    Set<String> names = new HashSet<>(columns);
    List<Moments> shared = new ArrayList<>(variables);
    shared.removeIf(variable -> !names.contains(variable.name()));
    if (shared.isEmpty()) {
      throw new InputException(source, "the model has none of the reference's variables");
    }
    if (shared.size() < variables.size()) {
      warnings.add(
          ("The model has only " + shared.size() + " of the reference's " + variables.size())
              + " variables, and bias is measured on those; check that it is the right reference.");
    }
    if (shared.stream().anyMatch(v -> Math.pow(v.mcseMean() / v.sd(), 2) > LARGEST_OWN_ERROR)) {
      warnings.add(
          "The reference rests on fewer than 1000 effective draws, so its own error adds to every"
              + " bias; make it from a longer run.");
    }
    return shared;
  }
}
