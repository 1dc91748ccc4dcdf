package dev.lockstep.adapt;

/** The thresholds of warm-up. Users cannot change them; a benchmark measures what each is worth. */
public record WarmupPolicy(ApproachPolicy approach, PoolingPolicy pooling, ClosingPolicy closing) {
  public static final WarmupPolicy STANDARD =
      new WarmupPolicy(ApproachPolicy.STANDARD, PoolingPolicy.STANDARD, ClosingPolicy.STANDARD);
}
