package dev.lockstep.report;

import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import dev.lockstep.report.page.Html;
import dev.lockstep.report.page.Ink;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One variable or sampler statistic of a posterior, where its draws live. */
record Column(Posterior posterior, String name) {
  private static final int LONGEST_NAME = 60;

  /** The name, cut to a length that a page has room for. */
  static String label(String name) {
    return Html.shorten(name, LONGEST_NAME);
  }

  /** Up to {@code most} evenly spaced indices below {@code size}, with the first and the last. */
  static int[] spaced(int size, int most) {
    int count = Math.min(size, most);
    return IntStream.range(0, count)
        .map(i -> (int) ((long) i * (size - 1) / Math.max(1, count - 1)))
        .toArray();
  }

  static double[] pick(double[] values, int[] indices) {
    return IntStream.of(indices).mapToDouble(i -> values[i]).toArray();
  }

  /** Whether each chain can have a colour of its own. */
  static boolean hasFewChains(Posterior posterior) {
    return posterior.chains() <= Ink.seriesCount();
  }

  <T> T with(Function<Series, T> work) {
    return table().with(name, work);
  }

  boolean isFinite() {
    return with(series -> Double.isFinite(VarianceComponents.of(series, series.whole()).mean()));
  }

  double[] chain(int number) {
    return posterior.draws(name, number, number + 1)[0];
  }

  /** Copies out every draw, with the chain fastest. */
  double[] all() {
    return table().draws().read(table().column(name));
  }

  private Table table() {
    return Posteriors.sample(posterior).sampling().tableOf(name).orElseThrow();
  }
}
