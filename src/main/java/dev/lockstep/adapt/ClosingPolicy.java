package dev.lockstep.adapt;

/** Closing. */
public record ClosingPolicy(
    int shortest,
    int longest,
    int mostTransitions,
    double scrutiny,
    double backOff,
    double mostCaution,
    double strideElongation,
    double strideAcceptance,
    double strideError,
    double strideMargin) {
  static final ClosingPolicy STANDARD =
      new ClosingPolicy(15, 75, 2000, 12, 0.85, 0.4, 1.6, 0.75, 8, 1.1);

  /** The transitions that must be seen to trust a step that has made so large an energy error. */
  public double transitionsToTrust(double largestError) {
    return Math.min(mostTransitions, scrutiny * Math.max(4, largestError * largestError));
  }
}
