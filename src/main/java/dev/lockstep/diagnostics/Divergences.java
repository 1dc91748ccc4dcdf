package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.Quantiles;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.Optional;
import org.apache.commons.math3.special.Erf;

/**
 * Which draws ended a divergent transition.
 *
 * @param flags 1 for those and 0 for the others, among the draws that get a rank
 * @param share the mean of the flags
 */
record Divergences(Series flags, double share) {
  /** Divergences that gather are, on average, in the outer sixth at one end. */
  private static final double LEAST_SCORE = 1;

  /** Any divergence is likely to start in some tail, so one or two there point to nothing. */
  private static final int FEWEST = 3;

  private static final double FALSE_ALARM = 0.01;

  static Divergences of(Series recorded) {
    Series flags = Halves.ranked(recorded);
    return new Divergences(flags, VarianceComponents.of(flags, flags.whole()).mean());
  }

  /** Where they gather in one of so many variables, unless chance could have put them there. */
  Optional<Gathering> in(String name, Series scores, Quantiles quantiles, int variables) {
    try (Series ofDivergent = scores.times(flags)) {
      double score = VarianceComponents.of(ofDivergent, ofDivergent.whole()).mean() / share;
      double count = share * quantiles.size();
      if (Math.round(count) < FEWEST
          || !(Math.abs(score) > LEAST_SCORE)
          || Erf.erfc(Math.abs(score) * Math.sqrt(count / 2)) * variables > FALSE_ALARM) {
        return Optional.empty();
      }
      double probability = Erf.erfc(-score / Math.sqrt(2)) / 2;
      return Optional.of(new Gathering(name, score, quantiles.at(probability)));
    }
  }
}
