package dev.lockstep.chains;

import java.util.Arrays;

/** A diagonal factor with a few directions stretched, held as {@code D + P'Q}. */
public final class LowRankFactor implements Factor {
  private final double[] diagonal;
  private final double[][] directions;
  private final double[] stretches;

  /** Whether the stretch acts on z and the diagonal after it, or the other way round. */
  private final boolean stretchFirst;

  /**
   * Stretches z along orthonormal directions, at most {@link MetricRoom#RANK} of them, and then
   * scales each coordinate. The arrays are kept, not copied.
   */
  public LowRankFactor(double[] diagonal, double[][] directions, double[] stretches) {
    this(diagonal, directions, stretches, true);
  }

  private LowRankFactor(
      double[] diagonal, double[][] directions, double[] stretches, boolean stretchFirst) {
    this.diagonal = diagonal;
    this.directions = directions;
    this.stretches = stretches;
    this.stretchFirst = stretchFirst;
  }

  static LowRankFactor identity(int dimension) {
    return new LowRankFactor(Factor.identity(dimension).entries(), new double[0][], new double[0]);
  }

  /** Only for a metric, not for its inverse or its transpose. */
  LowRankFactor exchange(Archive archive) {
    int rank = archive.count("rank", directions.length, 0, MetricRoom.RANK);
    double[][] each = new double[rank][];
    for (int k = 0; k < rank; k++) {
      each[k] = archive.reals("direction." + k, k < directions.length ? directions[k] : diagonal);
    }
    return new LowRankFactor(
        archive.reals("diagonal", diagonal),
        each,
        archive.reals("stretches", Arrays.copyOf(stretches, rank)));
  }

  @Override
  public int dimension() {
    return diagonal.length;
  }

  @Override
  public MetricRoom room() {
    return MetricRoom.LOW_RANK;
  }

  @Override
  public double[] entries() {
    int n = dimension();
    int rank = paddedRank();
    double[] entries = Arrays.copyOf(diagonal, n * (1 + 2 * rank));
    for (int k = 0; k < directions.length; k++) {
      for (int i = 0; i < n; i++) {
        entries[(1 + k) * n + i] = left(k, i);
        entries[(1 + rank + k) * n + i] = right(k, i);
      }
    }
    return entries;
  }

  /** The rank on a backend: a power of two, so that few forms need code of their own. */
  @Override
  public int paddedRank() {
    return Integer.highestOneBit(Math.max(1, 2 * directions.length - 1));
  }

  private double left(int k, int i) {
    return (stretches[k] - 1) * directions[k][i] * (stretchFirst ? diagonal[i] : 1);
  }

  private double right(int k, int i) {
    return directions[k][i] * (stretchFirst ? 1 : diagonal[i]);
  }

  @Override
  public Factor inverse() {
    return new LowRankFactor(
        reciprocals(diagonal), directions, reciprocals(stretches), !stretchFirst);
  }

  @Override
  public Factor transposed() {
    return new LowRankFactor(diagonal, directions, stretches, !stretchFirst);
  }

  @Override
  public double[] apply(double[] z) {
    double[] x = new double[z.length];
    Arrays.setAll(x, i -> diagonal[i] * z[i]);
    for (int k = 0; k < directions.length; k++) {
      double along = 0;
      for (int i = 0; i < z.length; i++) {
        along += right(k, i) * z[i];
      }
      for (int i = 0; i < z.length; i++) {
        x[i] += left(k, i) * along;
      }
    }
    return x;
  }

  @Override
  public double[] scales() {
    if (!stretchFirst) {
      throw new IllegalStateException("an inverse or a transpose is no metric of its own");
    }
    double[] scales = new double[dimension()];
    for (int i = 0; i < scales.length; i++) {
      double variance = 1;
      for (int k = 0; k < directions.length; k++) {
        variance += (stretches[k] * stretches[k] - 1) * directions[k][i] * directions[k][i];
      }
      scales[i] = diagonal[i] * Math.sqrt(Math.max(0, variance));
    }
    return scales;
  }

  private static double[] reciprocals(double[] values) {
    return Arrays.stream(values).map(value -> 1 / value).toArray();
  }
}
