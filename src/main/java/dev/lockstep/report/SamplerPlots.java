package dev.lockstep.report;

import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Energy;
import dev.lockstep.diagnostics.engine.Shapes;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import dev.lockstep.report.page.Axis;
import dev.lockstep.report.page.Html;
import dev.lockstep.report.page.Ink;
import dev.lockstep.report.page.Mark;
import dev.lockstep.report.page.Plot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** The plots of what the sampler recorded with each draw. */
final class SamplerPlots {
  private static final int BINS = 50;
  private static final int TRACE_POINTS = 200;
  private static final int MOST_CHAINS = 4096;

  private final Posterior posterior;

  private SamplerPlots(Posterior posterior) {
    this.posterior = posterior;
  }

  static Html of(Posterior posterior) {
    SamplerPlots plots = new SamplerPlots(posterior);
    List<Html> figures = new ArrayList<>();
    figures.add(
        plots
            .recorded("energy__")
            .filter(energy -> posterior.drawsPerChain() > 1)
            .map(energy -> energy.with(series -> plots.energy(series, energy.all())))
            .orElse(
                Html.missingFigure(
                    "Energy",
                    "It needs the energy of a Hamiltonian sampler, at two or more draws a chain.")));
    plots.recorded("accept_stat__").ifPresent(unused -> figures.add(plots.acceptance()));
    plots
        .recorded("lp__")
        .map(
            density ->
                new CoursePlots(density, TRACE_POINTS).trace("Log density", Span.of(density)))
        .ifPresent(figures::add);
    plots.recorded("treedepth__").map(plots::depth).ifPresent(figures::add);
    return Html.grid(figures);
  }

  private Optional<Column> recorded(String name) {
    return Optional.of(new Column(posterior, name))
        .filter(column -> posterior.samplerStatistics().contains(name) && column.isFinite());
  }

  private Html energy(Series energy, double[] values) {
    boolean persistent =
        Posteriors.sample(posterior).run().filter(run -> run.keepsMomentum).isPresent();
    double mean = VarianceComponents.of(energy, energy.whole()).mean();
    Series centred = energy.affine(1, mean);
    Series steps = energy.steps();
    double[] levelEnds = Shapes.quantiles(centred, 0.002, 0.998);
    double[] stepEnds = Shapes.quantiles(steps, 0.002, 0.998);
    Axis axis = Axis.covering("energy", levelEnds, stepEnds);
    double[] edges = new Span(axis.low(), axis.high(), false).edges(BINS);
    double[] offsets = Arrays.stream(values).map(value -> value - mean).toArray();
    double[] levels = ShapePlots.reals(Shapes.histogram(offsets, edges));
    double[] differences = new double[values.length - energy.chains()];
    Arrays.setAll(differences, i -> values[i + energy.chains()] - values[i]);
    double scale = (double) energy.length() / steps.length();
    double[] changes =
        IntStream.of(Shapes.histogram(differences, edges)).mapToDouble(n -> n * scale).toArray();
    Plot plot =
        new Plot(axis, ShapePlots.heights(levels, changes))
            .steps(Mark.BAR, Ink.BLUE, edges, levels)
            .steps(Mark.LINE, Ink.ORANGE, edges, changes)
            .legend(Mark.BAR, Ink.BLUE, "less its mean")
            .legend(Mark.LINE, Ink.ORANGE, "change from draw to draw");
    return Html.figure(
        String.format(Locale.ROOT, "Energy (E-BFMI %.2f)", Energy.fraction(energy)),
        plot,
        persistent
            ? "MEADS keeps its momenta, so small changes are normal."
            : "Much narrower changes mean slowly explored tails.");
  }

  /** Of very many chains it shows the lowest in each stretch, so that no stuck one is lost. */
  private Html acceptance() {
    double[] rates = posterior.acceptanceByChain();
    int count = Math.min(rates.length, MOST_CHAINS);
    double[] chains = new double[count];
    double[] lowest = new double[count];
    Arrays.fill(lowest, Double.POSITIVE_INFINITY);
    for (int chain = 0; chain < rates.length; chain++) {
      int stretch = (int) ((long) chain * count / rates.length);
      if (rates[chain] < lowest[stretch]) {
        chains[stretch] = chain + 1;
        lowest[stretch] = rates[chain];
      }
    }
    Plot plot =
        new Plot(
                Axis.covering("chain", chains, new double[] {0.5, rates.length + 0.5}).whole(),
                Axis.covering("", new double[] {0, 1}))
            .points(count > 32 ? Mark.SPECK : Mark.DOT, Ink.BLUE, chains, lowest);
    return Html.figure(
        count < rates.length ? "Lowest acceptance among neighbours" : "Acceptance by chain",
        plot,
        "A chain far below the others is stuck somewhere.");
  }

  private Html depth(Column depth) {
    Span seen = Span.of(depth);
    int limit = posterior.maxTreeDepth().orElse(0);
    Span span = new Span(Math.min(0, seen.low()), Math.max(limit, seen.high()), seen.whole());
    double[] edges = span.edges(BINS);
    double[] counts = ShapePlots.reals(Shapes.histogram(depth.all(), edges));
    Plot plot = ShapePlots.histogram("depth", span, edges, counts);
    if (limit > 0) {
      plot.vertical(Mark.DASHED_LINE, Ink.RED, limit);
    }
    return Html.figure("Tree depth", plot, "Trees at the limit were cut short, which wastes time.");
  }
}
