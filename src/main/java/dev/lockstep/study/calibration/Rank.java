package dev.lockstep.study.calibration;

import dev.lockstep.diagnostics.engine.Roundoff;
import java.util.Optional;

/**
 * Where a true value lies among nearly independent draws of its posterior.
 *
 * @param position (rank + a uniform) / (draws + 1), which for a calibrated fit is uniform on [0, 1)
 *     whatever the number of draws, so that fits thinned differently can be pooled
 * @param draws the number of draws that thinning left
 */
public record Rank(double position, int draws) {
  /**
   * Kept draws are this many autocorrelation times apart. At one, those of an AR(1) chain would
   * still correlate by 0.14, which a large study shows as too many extreme ranks; at two, by 0.02.
   */
  private static final int SPACING = 2;

  /**
   * Ranks a truth, unless it or a kept draw is not finite.
   *
   * @param chains the draws, as {@code [chain][draw]}
   * @param ess their effective size; if that is undefined, only each chain's last draw is kept
   * @param uniform a number from [0, 1), which also breaks ties
   */
  public static Optional<Rank> of(double truth, double[][] chains, double ess, double uniform) {
    int length = chains[0].length;
    double spacing = Math.ceil((double) SPACING * chains.length * length / ess);
    int step = spacing >= 1 && spacing < length ? (int) spacing : length;
    int kept = 0;
    int below = 0;
    int ties = 0;
    for (double[] chain : chains) {
      for (int i = length - 1; i >= 0; i -= step) {
        if (!Double.isFinite(chain[i]) || !Double.isFinite(truth)) {
          return Optional.empty();
        }
        kept++;
        if (isTie(truth, chain[i])) {
          ties++;
        } else if (chain[i] < truth) {
          below++;
        }
      }
    }
    return Optional.of(new Rank((below + uniform * (ties + 1)) / (kept + 1), kept));
  }

  /** Whether two values differ by rounding at most. */
  public static boolean isTie(double truth, double value) {
    return Math.abs(value - truth) <= Roundoff.SHARE * Math.abs(truth);
  }

  /** The number of kept draws below the truth, from 0 to {@link #draws}. */
  public int rank() {
    return Math.min(draws, (int) (position * (draws + 1)));
  }
}
