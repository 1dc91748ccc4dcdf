package dev.lockstep.adapt.stepsize;

/** Nesterov's dual averaging on the log step size (Hoffman and Gelman 2014). */
public final class DualAveraging {
  private static final double DELAY = 10;
  private static final double DECAY = 0.75;

  private final double shrinkage;

  private static final double LARGEST_LOG_STEP = 20;

  private final double target;
  private final double center;
  private int iterations;
  private double shortfall;
  private double logStep;
  private double averageLogStep;

  public DualAveraging(double target, double initialStep, double shrinkage) {
    this.shrinkage = shrinkage;
    this.target = target;
    center = StrictMath.log(initialStep);
    logStep = center;
    averageLogStep = center;
  }

  public void update(double acceptance) {
    iterations++;
    shortfall += (target - acceptance - shortfall) / (iterations + DELAY);
    double wanted = center - Math.sqrt(iterations) / shrinkage * shortfall;
    logStep = Math.max(-LARGEST_LOG_STEP, Math.min(LARGEST_LOG_STEP, wanted));
    averageLogStep += StrictMath.pow(iterations, -DECAY) * (logStep - averageLogStep);
  }

  /** The step to try next. */
  public double step() {
    return StrictMath.exp(logStep);
  }

  /** The step to settle on. */
  public double averageStep() {
    return StrictMath.exp(averageLogStep);
  }
}
