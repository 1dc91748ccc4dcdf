package dev.lockstep.benchmarks.ablation;

import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.diagnostics.Summary;
import java.util.stream.DoubleStream;

/**
 * How some fits of one problem went.
 *
 * @param warned those that warned, failed or ran out of time
 * @param silent those that were wrong without a warning
 * @param logCost the sum, over the fits that ended, of the logarithm of the gradients (warm-up's
 *     included) for each effective draw
 */
record Score(int fits, int warned, int silent, int ended, double logCost, double warmup) {
  static final Score NONE = new Score(0, 0, 0, 0, 0, 0);
  static final Score UNFINISHED = new Score(1, 1, 0, 0, 0, 0);

  static Score of(Problem problem, Summary summary) {
    RunFacts run = summary.run().orElseThrow();
    double ess =
        summary.variables().values().stream()
            .flatMapToDouble(variable -> DoubleStream.of(variable.essBulk(), variable.essTail()))
            .filter(Double::isFinite)
            .min()
            .orElse(1);
    boolean warned = !summary.warnings().isEmpty();
    double logCost = Math.log((run.warmupGradients() + run.gradients()) / ess);
    return new Score(
        1, warned ? 1 : 0, !warned && problem.isWrong(summary) ? 1 : 0, 1, logCost, run.warmup());
  }

  Score plus(Score other) {
    return new Score(
        fits + other.fits,
        warned + other.warned,
        silent + other.silent,
        ended + other.ended,
        logCost + other.logCost,
        warmup + other.warmup);
  }

  /** The geometric mean of the gradients for each effective draw. */
  double cost() {
    return Math.exp(logCost / ended);
  }
}
