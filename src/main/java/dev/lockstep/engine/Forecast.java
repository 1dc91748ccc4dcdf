package dev.lockstep.engine;

import dev.lockstep.chains.Archive;
import java.util.BitSet;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The ESS of each variable when it was last measured, and so what to expect of a longer run. */
final class Forecast {
  /** An ESS of n has a standard error of about this times the square root of n. */
  private static final double NOISE = 4;

  /** How many standard errors a variable must be clear of the target to go unmeasured. */
  private static final double CLEARANCE = 3;

  /** A variable that gains ESS more than this many times as fast as the worst is no rival to it. */
  private static final double RIVAL = 1.3;

  private final double[] sizes;

  /** The iterations at each measurement, or 0 for none. */
  private final double[] lengths;

  Forecast(int variables) {
    this(new double[variables], new double[variables]);
  }

  private Forecast(double[] sizes, double[] lengths) {
    this.sizes = sizes;
    this.lengths = lengths;
  }

  Forecast copy() {
    return new Forecast(sizes.clone(), lengths.clone());
  }

  /** Notes the chosen variables, and any others that have a value. One with no ESS needs none. */
  void note(BitSet chosen, double[] measured, int iterations) {
    for (int i = 0; i < sizes.length; i++) {
      if (chosen.get(i) || !Double.isNaN(measured[i])) {
        sizes[i] = Double.isNaN(measured[i]) ? Double.POSITIVE_INFINITY : measured[i];
        lengths[i] = iterations;
      }
    }
  }

  /** The least ESS of those that were measured at this length. */
  double least(int iterations) {
    return all()
        .filter(i -> lengths[i] == iterations)
        .mapToDouble(i -> sizes[i])
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** The few that are expected to be the worst, and any that were never measured. */
  BitSet worst(int count) {
    double least =
        all().filter(i -> lengths[i] > 0).mapToDouble(i -> sizes[i] / lengths[i]).min().orElse(0);
    IntStream ranked =
        all()
            .filter(i -> sizes[i] <= RIVAL * least * lengths[i])
            .boxed()
            .sorted(Comparator.comparingDouble(i -> sizes[i] / lengths[i]))
            .limit(count)
            .mapToInt(i -> i);
    return set(IntStream.concat(ranked, all().filter(i -> lengths[i] == 0)));
  }

  /** Those not yet measured at this length that might fall short of a target. */
  BitSet doubtful(int iterations, double target) {
    return set(all().filter(i -> lengths[i] != iterations && lowest(i, iterations) < target));
  }

  private double lowest(int variable, int iterations) {
    double seen = lengths[variable] / iterations;
    double error = NOISE * Math.sqrt((1 - seen) / sizes[variable]);
    return sizes[variable] / seen * (1 - CLEARANCE * error);
  }

  Forecast exchange(Archive archive) {
    return new Forecast(archive.reals("sizes", sizes), archive.reals("lengths", lengths));
  }

  private IntStream all() {
    return IntStream.range(0, sizes.length);
  }

  private static BitSet set(IntStream variables) {
    return variables.collect(BitSet::new, BitSet::set, BitSet::or);
  }
}
