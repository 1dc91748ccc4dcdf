package dev.lockstep.chains;

/** The richest form of metric that a set of chains has room for. A diagonal one always fits. */
public enum MetricRoom {
  DIAGONAL,
  LOW_RANK,
  DENSE;

  /** The directions that a low-rank metric corrects. */
  public static final int RANK = 16;

  /** Past this, a dense metric costs more to estimate than it is likely to save. */
  private static final int LARGEST_DENSE = 128;

  /** Past this, the same holds for a low-rank one. */
  private static final int LARGEST_LOW_RANK = 4096;

  /** The room worth having when the user leaves it open. */
  public static MetricRoom usual(int dimension) {
    if (dimension <= LARGEST_DENSE) {
      return DENSE;
    }
    return dimension <= LARGEST_LOW_RANK ? LOW_RANK : DIAGONAL;
  }
}
