package dev.lockstep.chains;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A change of coordinates {@code x = L z} on the host. The metric is {@code L L'}. */
public sealed interface Factor permits MatrixFactor, LowRankFactor {
  static MatrixFactor identity(int dimension) {
    double[] ones = new double[dimension];
    Arrays.fill(ones, 1);
    return diagonal(ones);
  }

  static MatrixFactor diagonal(double[] scales) {
    return new MatrixFactor(scales);
  }

  /** Saves a factor, or restores one of the same dimension in any form. */
  static Factor exchange(Archive archive, Factor now) {
    List<MetricRoom> forms = List.of(MetricRoom.DIAGONAL, MetricRoom.LOW_RANK, MetricRoom.DENSE);
    int size = now.dimension();
    MetricRoom form = forms.get(archive.count("form", forms.indexOf(now.room()), 0, 2));
    if (form == MetricRoom.LOW_RANK) {
      return (now instanceof LowRankFactor own ? own : LowRankFactor.identity(size))
          .exchange(archive);
    }
    return (form == now.room() ? (MatrixFactor) now : MatrixFactor.blank(size, form))
        .exchange(archive);
  }

  int dimension();

  /** The room that it takes on a backend. */
  MetricRoom room();

  /** The directions that it corrects on a backend, if it is of low rank. */
  default int paddedRank() {
    return 0;
  }

  /** The entries of L, laid out as a {@link dev.lockstep.backend.Metric} takes them. */
  double[] entries();

  Factor inverse();

  Factor transposed();

  /** The vector {@code L * z}. */
  double[] apply(double[] z);

  /** The standard deviation of each x when z is standard normal. */
  double[] scales();

  /** The form's name, as a run reports it. */
  default String form() {
    return room().name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The matrix {@code L L'}. */
  default double[][] covariance() {
    Factor transposed = transposed();
    double[][] rows = new double[dimension()][];
    for (int i = 0; i < rows.length; i++) {
      double[] unit = new double[rows.length];
      unit[i] = 1;
      rows[i] = apply(transposed.apply(unit));
    }
    return rows;
  }
}
