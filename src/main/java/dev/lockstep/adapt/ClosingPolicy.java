package dev.lockstep.adapt;

/**
 * The thresholds of closing, in which the step size settles under the final metric and is then
 * tried out.
 *
 * @param shortest the fewest iterations of each of those two parts
 * @param longest the most iterations of each, which only a few chains need
 * @param mostTransitions the transitions of all chains after which the trial ends in any case
 * @param scrutiny the transitions that must be seen for each unit of the largest squared energy
 *     error. Large errors hint at a tail in which transitions diverge
 * @param backOff the factor by which each iteration with a divergence shrinks the step
 * @param mostCaution divergences that outlast this share of the step are for the user to hear of
 * @param strideElongation strides are tried if the widest direction is under this many typical ones
 * @param strideError the energy error that rules strides out
 */
public record ClosingPolicy(
    int shortest,
    int longest,
    int mostTransitions,
    double scrutiny,
    double backOff,
    double mostCaution,
    double strideElongation,
    double strideError) {
  static final ClosingPolicy STANDARD = new ClosingPolicy(12, 75, 2000, 12, 0.85, 0.4, 1.6, 8);

  /** The transitions that must be seen to trust a step. A handful may show no error by luck. */
  public double transitionsToTrust(double largestError) {
    return Math.min(mostTransitions, scrutiny * Math.max(4, largestError * largestError));
  }
}
