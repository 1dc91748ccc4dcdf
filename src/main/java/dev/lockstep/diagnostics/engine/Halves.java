package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Window;

/**
 * The first and second halves of every chain. They leave out the middle draw of an odd length,
 * except that a single draw is both halves.
 */
public record Halves(VarianceComponents first, VarianceComponents second) {
  /** The number of draws of a chain that are in its halves, and so get a rank. */
  public static int rankedLength(int length) {
    return length == 1 ? 1 : length - length % 2;
  }

  /** Whether a draw of each chain is in neither half. */
  public static boolean hasMiddle(Series series) {
    return rankedLength(series.length()) < series.length();
  }

  /** The draws that get a rank. That is the series itself, unless it has a middle. */
  public static Series ranked(Series series) {
    return hasMiddle(series) ? series.select(firstWindow(series), secondWindow(series)) : series;
  }

  public static Window firstWindow(Series series) {
    return new Window(0, Math.max(1, series.length() / 2));
  }

  public static Window secondWindow(Series series) {
    int length = firstWindow(series).length();
    return new Window(series.length() - length, length);
  }

  public static Halves of(Series series) {
    return new Halves(
        VarianceComponents.of(series, firstWindow(series)),
        VarianceComponents.of(series, secondWindow(series)));
  }

  /** The spread when each half counts as a chain. */
  public VarianceComponents split() {
    return first.and(second);
  }
}
