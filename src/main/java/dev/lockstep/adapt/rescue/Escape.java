package dev.lockstep.adapt.rescue;

import dev.lockstep.adapt.Quantiles;
import dev.lockstep.adapt.metric.MetricChoice;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.TracedModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * Notices chains that keep spreading out, as they do where a posterior is improper. They all spread
 * alike, so no R-hat shows it.
 */
public final class Escape {
  private static final int FEWEST_CHAINS = 32;

  /** The quartiles of 32 chains on a proper density almost never move this far apart by chance. */
  private static final double GROWTH = 4;

  /** More would tell nothing more of a fourfold growth. */
  private static final int MOST_CHAINS = 1024;

  /** A normal's middle 90% is this many times as wide as its middle half. */
  private static final double NINETY_OVER_FIFTY = 2.44;

  private Escape() {}

  /**
   * How far apart a group's first {@code kept} chains are in each coordinate, as sampling begins.
   */
  public static double[] widths(double[] positions, int dimension, int kept) {
    // A quartile between two modes jumps by chance, so a mode beyond it must count from the start.
    return widths(
        positions,
        dimension,
        kept,
        row -> Math.max(middle(row, 0.5), middle(row, 0.9) / NINETY_OVER_FIFTY));
  }

  /**
   * The first few coordinates in which the chains have run away, in warm-up or since they had those
   * {@link #widths}. An integer cannot.
   */
  public static List<String> coordinates(
      TracedModel model, Factor metric, double[] before, double[] positions, int kept) {
    double[] after = widths(positions, before.length, kept, row -> middle(row, 0.5));
    double[] scales = metric.scales();
    List<String> names = new ArrayList<>();
    for (int i = 0; i < scales.length && names.size() < 3; i++) {
      boolean escaped =
          after[i] > GROWTH * before[i] || scales[i] > 0.99 * MetricChoice.LARGEST_SCALE;
      if (escaped && !model.annotations().isInteger(i)) {
        names.add(model.coordinates().get(i));
      }
    }
    return names;
  }

  /** The warning for those {@link #coordinates}, if there are any. */
  public static Optional<String> warning(List<String> escaped) {
    return escaped.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The posterior looks improper, since the chains keep spreading out in "
                + String.join(", ", escaped)
                + "; give every parameter a proper prior, or lengthen a very short warm-up.");
  }

  private static double middle(Quantiles row, double share) {
    return row.at(0.5 + share / 2) - row.at(0.5 - share / 2);
  }

  private static double[] widths(
      double[] positions, int dimension, int kept, ToDoubleFunction<Quantiles> width) {
    double[] ranges = new double[dimension];
    int count = positions.length / dimension;
    double[] some = new double[Math.min(kept, MOST_CHAINS)];
    for (int i = 0; kept >= FEWEST_CHAINS && i < dimension; i++) {
      int first = i * count;
      Arrays.setAll(some, k -> positions[first + (int) ((long) k * kept / some.length)]);
      ranges[i] = width.applyAsDouble(new Quantiles(some));
    }
    return ranges;
  }
}
