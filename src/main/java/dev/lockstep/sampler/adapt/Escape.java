package dev.lockstep.sampler.adapt;

import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Chains;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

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

  private final Chains chains;
  private final int kept;
  private double[] before;

  /** Notes how far apart the first {@code kept} chains are now. */
  public Escape(Chains chains, int kept) {
    this.kept = kept;
    this.chains = chains;
    // A quartile between two modes jumps by chance, so a mode beyond it must count from the start.
    before = widths(row -> Math.max(middle(row, 0.5), middle(row, 0.9) / NINETY_OVER_FIFTY));
  }

  /**
   * The first few coordinates in which the chains have run away, in warm-up or since. A bounded one
   * cannot.
   */
  public List<String> coordinates(IntPredicate isBounded) {
    double[] after = widths(row -> middle(row, 0.5));
    double[] scales = chains.preconditioner().factor().scales();
    List<String> names = chains.target().coordinates();
    IntPredicate grew = i -> kept >= FEWEST_CHAINS && after[i] > GROWTH * before[i];
    IntPredicate boundless = i -> scales[i] > 0.99 * MetricChoice.LARGEST_SCALE;
    return IntStream.range(0, scales.length)
        .filter(grew.or(boundless).and(isBounded.negate()))
        .limit(3)
        .mapToObj(names::get)
        .toList();
  }

  /** Saves or restores how far apart the chains were. */
  public void exchange(Archive archive) {
    before = archive.reals("first_interquartile_ranges", before);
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

  private double[] widths(ToDoubleFunction<Quantiles> width) {
    double[] ranges = new double[chains.dimension()];
    double[] positions = chains.ensemble().read(chains.current().position());
    int count = chains.count();
    double[] some = new double[Math.min(kept, MOST_CHAINS)];
    for (int i = 0; i < ranges.length; i++) {
      int first = i * count;
      Arrays.setAll(some, k -> positions[first + (int) ((long) k * kept / some.length)]);
      ranges[i] = width.applyAsDouble(new Quantiles(some));
    }
    return ranges;
  }
}
