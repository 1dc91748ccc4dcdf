package dev.lockstep.adapt;

/** The approach. */
public record ApproachPolicy(
    double targetAcceptance,
    int mostSteps,
    double firstScalePower,
    double boldShrinkage,
    double boldGrowth,
    int mostProbes,
    double probeCeiling,
    double laggardQuantile,
    int patience,
    int pacing,
    int longest,
    double baseGap,
    double gapPerDimension,
    double widthAllowance) {
  static final ApproachPolicy STANDARD =
      new ApproachPolicy(0.7, 8, 0.5, 0.3, 3, 2, 1, 0.03, 100, 20, 300, 30, 10, 1);

  /** The gap in log density that a chain with the usual step size may have. */
  public double allowedGap(int dimension) {
    return baseGap + gapPerDimension * dimension;
  }
}
