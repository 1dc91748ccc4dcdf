package dev.lockstep.report;

import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.engine.Shapes;
import dev.lockstep.report.page.Axis;
import dev.lockstep.report.page.Html;
import dev.lockstep.report.page.Ink;
import dev.lockstep.report.page.Mark;
import dev.lockstep.report.page.Plot;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** The plots of where one variable's draws lie. */
final class ShapePlots {
  private static final int MOST_BINS = 70;
  private static final int RANK_BINS = 20;
  private static final int FEWEST_RANK_BINS = 4;
  private static final int MOST_GROUPS = 16;

  /** A group needs about this many draws in a bin of ranks, or noise is all that shows. */
  private static final int DRAWS_PER_BIN = 25;

  private final Column column;
  private final Posterior posterior;
  private final long size;
  private final int points;

  ShapePlots(Column column, int points) {
    this.column = column;
    this.posterior = column.posterior();
    this.size = (long) posterior.chains() * posterior.drawsPerChain();
    this.points = points;
  }

  /** An axis from zero for the heights of histograms, whose values tell nothing. */
  static Axis heights(double[]... heights) {
    double top = Arrays.stream(heights).flatMapToDouble(Arrays::stream).max().orElse(1);
    return Axis.between("", 0, 1.05 * top).bare();
  }

  static double[] reals(int[] counts) {
    return IntStream.of(counts).asDoubleStream().toArray();
  }

  /** A histogram, as bars if it has one for each integer, under a line for each overlay. */
  static Plot histogram(
      String label, Span span, double[] edges, double[] counts, double[]... overlays) {
    Axis axis = Axis.covering(label, edges);
    // The spike of a stuck chain is cut, or it would flatten the others.
    double most = 2 * Arrays.stream(counts).max().orElse(0);
    double[] reached =
        Arrays.stream(overlays)
            .flatMapToDouble(Arrays::stream)
            .map(h -> Math.min(most, h))
            .toArray();
    Plot plot = new Plot(span.whole() ? axis.whole() : axis, heights(counts, reached));
    double[] middles = new double[counts.length];
    Arrays.setAll(middles, i -> edges[i] / 2 + edges[i + 1] / 2);
    if (span.whole() && edges[1] - edges[0] == 1) {
      plot.bars(overlays.length > 0 ? Ink.GREY : Ink.BLUE, middles, counts, 0.8);
    } else if (overlays.length > 0) {
      plot.steps(Mark.RIBBON, Ink.GREY, edges, counts);
    } else {
      plot.steps(Mark.BAR, Ink.BLUE, edges, counts);
    }
    for (int i = 0; i < overlays.length; i++) {
      plot.line(Mark.LINE, Ink.series(i), middles, overlays[i]);
    }
    return plot;
  }

  Html density(Span span) {
    int bins =
        (int) Math.max(5, Math.min(Math.min(MOST_BINS, points), 2 * Math.cbrt((double) size)));
    double[] edges = span.edges(bins);
    double[] counts = reals(Shapes.histogram(column.all(), edges));
    double outside = 1 - Arrays.stream(counts).sum() / size;
    String label =
        outside < 0.001
            ? "value"
            : String.format(Locale.ROOT, "value (%.1f%% lie beyond)", 100 * outside);
    int chains = posterior.chains();
    if (chains > 1 && Column.hasFewChains(posterior)) {
      double[][] each =
          Arrays.stream(histograms(edges, new Superchains(chains, chains)))
              .map(own -> IntStream.of(own).mapToDouble(count -> (double) count * chains).toArray())
              .toArray(double[][]::new);
      return Html.figure(
          "Density",
          histogram(label, span, edges, counts, each),
          "The chains should agree. Look for modes and tails.");
    }
    return Html.figure(
        "Density",
        histogram(label, span, edges, counts),
        "Look for several modes, spikes or long tails.");
  }

  private int[][] histograms(double[] edges, Superchains groups) {
    return Shapes.histogram(column.all(), edges, groups);
  }

  Html ranks(Span span) {
    int chains = posterior.chains();
    if (chains == 1) {
      return Html.missingFigure("Ranks", "A rank plot compares chains, and there is only one.");
    }
    int superchains = posterior.superchains();
    boolean byStart = superchains > 1 && superchains <= MOST_GROUPS;
    int count =
        Column.hasFewChains(posterior)
            ? chains
            : byStart ? superchains : Math.min(chains, MOST_GROUPS);
    Superchains groups = new Superchains(chains, count);
    long affordable = Math.min(RANK_BINS, points / 4);
    int wanted =
        (int) Math.max(FEWEST_RANK_BINS, Math.min(affordable, size / count / DRAWS_PER_BIN));
    int[][] counts =
        span.whole() && span.high() - span.low() < wanted
            ? histograms(eachInteger(span), groups)
            : histograms(column.with(series -> Shapes.rankEdges(series, wanted)), groups);
    int bins = counts[0].length;

    // Ties leave some bins empty and widen others, so each is set against its own total.
    int[] totals = new int[bins];
    Arrays.setAll(totals, bin -> Arrays.stream(counts).mapToInt(group -> group[bin]).sum());
    int[] used = IntStream.range(0, bins).filter(bin -> totals[bin] > 0).toArray();
    if (used.length < 2) {
      return Html.missingFigure("Ranks", "Most draws tie, so their ranks tell nothing.");
    }
    double[] edges = new double[used.length + 1];
    double[][] ratios = new double[count][used.length];
    for (int i = 0; i < used.length; i++) {
      edges[i + 1] = edges[i] + (double) totals[used[i]] / size;
      for (int group = 0; group < count; group++) {
        ratios[group][i] =
            (double) counts[group][used[i]] / totals[used[i]] * chains / groups.size(group);
      }
    }
    double top = Arrays.stream(ratios).flatMapToDouble(Arrays::stream).max().orElse(0);
    Plot plot =
        new Plot(
            Axis.between("rank among all draws", 0, 1),
            Axis.between("", 0, Math.max(2, 1.05 * top)));
    if (!Column.hasFewChains(posterior)) {
      return ofGroups(plot, groups, edges, ratios);
    }
    for (int chain = 0; chain < chains; chain++) {
      plot.steps(Mark.LINE, Ink.series(chain), edges, ratios[chain]);
    }
    return Html.figure("Ranks of each chain", plot, "Every chain should stay near 1 throughout.");
  }

  /** A bin for each integer. The outer ones also take what lies beyond. */
  private static double[] eachInteger(Span span) {
    double[] edges = span.edges(Integer.MAX_VALUE);
    edges[0] = -Double.MAX_VALUE;
    edges[edges.length - 1] = Double.MAX_VALUE;
    return edges;
  }

  /** The range of all groups, and the one that is farthest from even. */
  private static Html ofGroups(Plot plot, Superchains groups, double[] edges, double[][] ratios) {
    int corners = 2 * ratios[0].length;
    double[] at = new double[corners];
    double[] low = new double[corners];
    double[] high = new double[corners];
    for (int i = 0; i < corners; i++) {
      int bin = i / 2;
      var range = Arrays.stream(ratios).mapToDouble(group -> group[bin]).summaryStatistics();
      at[i] = edges[(i + 1) / 2];
      low[i] = range.getMin();
      high[i] = range.getMax();
    }
    int worst =
        IntStream.range(0, ratios.length)
            .boxed()
            .max(Comparator.comparingDouble(g -> Arrays.stream(ratios[g]).map(r -> r * r).sum()))
            .orElseThrow();
    plot.ribbon(Ink.BLUE, at, low, high).steps(Mark.LINE, Ink.ORANGE, edges, ratios[worst]);
    String last = groups.size(worst) == 1 ? "" : "–" + groups.first(worst + 1);
    return Html.figure(
        "Ranks of " + groups.count() + " groups (worst: " + (groups.first(worst) + 1) + last + ")",
        plot,
        "Every group of chains should stay near 1 throughout.");
  }
}
