package dev.lockstep.adapt;

/** Pooling. */
public record PoolingPolicy(
    int firstSteps,
    int fewestWindows,
    int fewestSamples,
    double settledChange,
    double mostLaggards,
    double renewals,
    int longest,
    double reach,
    double leastProduct,
    double richMargin,
    double emptyModeGap,
    double shrinkage,
    double leastAcceptance,
    double memory,
    double shortening,
    double mostRescued,
    double rescuedSay,
    double negligibleStep,
    double wallLoss,
    double lengthRate,
    double lengthPrice,
    double lengthPull) {
  static final PoolingPolicy STANDARD =
      new PoolingPolicy(
          24, 1, 150, 1.4, 0.02, 8, 700, 25, 0.04, 1.15, 20, 0.2, 0.1, 0.8, 0.5, 0.3, 0.015, 0.05,
          0.3, 0.05, 0.25, 0.04);
}
