package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Moments;
import dev.lockstep.backend.Superchains;
import java.util.List;

/** The moments of each chain of a series, over all its draws. */
public final class ChainMoments {
  private ChainMoments() {}

  /** Each chain is a group of its own, so {@code within} is its sum of squares about its mean. */
  public static List<Moments> of(Series series) {
    return series.moments(series.whole(), new Superchains(series.chains(), series.chains()));
  }

  public static double[] means(Series series) {
    return of(series).stream().mapToDouble(Moments::mean).toArray();
  }
}
