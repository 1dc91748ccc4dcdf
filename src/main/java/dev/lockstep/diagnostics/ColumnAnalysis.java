package dev.lockstep.diagnostics;

import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.EffectiveSize;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.Quantiles;
import dev.lockstep.diagnostics.engine.TraceStatistics;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Computes every statistic of one variable, from one sort, or two for an odd length. */
final class ColumnAnalysis {
  /** Makes the median absolute deviation of a normal its standard deviation. */
  private static final double MAD_SCALE = 1.4826;

  /** So few draws away from one value fall unevenly among the chains by chance alone. */
  private static final int FEW_EXCURSIONS = 20;

  private final String name;
  private final Series draws;
  private final Superchains superchains;
  private final Verdict verdict;
  private final Clues clues;
  private final int size;
  private final boolean hasMiddle;
  private final Map<Statistic, Double> values = new EnumMap<>(Statistic.class);
  private final Map<Symptom, Double> symptoms = new EnumMap<>(Symptom.class);
  private Optional<Modes> modes = Optional.empty();
  private Optional<Gathering> gathering = Optional.empty();
  private double tieToEnergy;
  private boolean mayHideModes;

  private ColumnAnalysis(String name, Series draws, Verdict verdict, Clues clues) {
    this.name = name;
    this.draws = draws;
    this.superchains = verdict.superchains();
    this.verdict = verdict;
    this.clues = clues;
    this.size = draws.chains() * draws.length();
    this.hasMiddle = Halves.hasMiddle(draws);
  }

  static Findings of(String name, Series draws, Verdict verdict, Clues clues) {
    ColumnAnalysis analysis = new ColumnAnalysis(name, draws, verdict, clues);
    analysis.run();
    return new Findings(
        new VariableSummary(name, analysis.values),
        analysis.symptoms,
        analysis.modes,
        analysis.gathering,
        analysis.tieToEnergy);
  }

  private void run() {
    double median;
    double tailEss;
    boolean nearlyConstant;
    try (Ordering ordering = draws.sort()) {
      double[] ends = ordering.at(0, size - 1);
      if (!Double.isFinite(ends[0]) || !Double.isFinite(ends[1])) {
        symptoms.put(Symptom.NOT_FINITE, 0.0);
        return;
      }
      if (ends[0] == ends[1]) {
        constant(ends[0] + 0.0);
        return;
      }
      verdict.checkMotion(draws.motion(), () -> TraceStatistics.moveRates(draws), symptoms);
      nearlyConstant = isNearlyConstant(ordering);
      Quantiles quantiles = new Quantiles(ordering, size);
      median = quantiles.at(0.5);
      values.put(Statistic.MEDIAN, median);
      moments(median, Math.max(Math.abs(ends[0]), Math.abs(ends[1])));
      tailEss =
          Math.min(
              tail(quantiles, 0.05, Statistic.Q5, Statistic.MCSE_Q5),
              tail(quantiles, 0.95, Statistic.Q95, Statistic.MCSE_Q95));
      values.put(Statistic.ESS_TAIL, tailEss);
      try (Ordering folded = ordering.fold(median)) {
        values.put(Statistic.MAD, MAD_SCALE * new Quantiles(folded, size).at(0.5));
        if (!hasMiddle) {
          ranks(ordering, folded, tailEss);
        }
      }
    }
    if (hasMiddle) {
      try (Ordering ordering = sortWithoutMiddle();
          Ordering folded = ordering.fold(median)) {
        ranks(ordering, folded, tailEss);
      }
    }
    if (nearlyConstant) {
      symptoms.keySet().removeIf(found -> found.isDisagreement() || found == Symptom.DRIFTS);
      modes = Optional.empty();
    }
  }

  /** Whether it leaves one value too seldom for any chain to have stayed away, as indicators do. */
  private boolean isNearlyConstant(Ordering ordering) {
    int few = Math.min(FEW_EXCURSIONS, draws.length() / 4);
    double[] inner = ordering.at(few, size - 1 - few);
    return inner[0] == inner[1];
  }

  private Ordering sortWithoutMiddle() {
    try (Series even = Halves.ranked(draws)) {
      return even.sort();
    }
  }

  private void constant(double value) {
    Stream.of(Statistic.MEAN, Statistic.MEDIAN, Statistic.Q5, Statistic.Q95)
        .forEach(statistic -> values.put(statistic, value));
    values.put(Statistic.SD, size > 1 ? 0 : Double.NaN);
    values.put(Statistic.MAD, 0.0);
    symptoms.put(Symptom.CONSTANT, 0.0);
  }

  /** Works on centred draws, scaled by a power of two so that no square overflows or vanishes. */
  private void moments(double center, double magnitude) {
    double scale = scaleFor(magnitude);
    try (Series scaled = draws.affine(scale, center * scale)) {
      Mixing mixing = Mixing.of(scaled, superchains);
      VarianceComponents all = mixing.nesting().all();
      double sd = Math.sqrt(all.variance()) / scale;
      Precision precision = Precision.of(scaled, mixing.halves());
      values.put(Statistic.MEAN, (center * scale + all.mean()) / scale);
      values.put(Statistic.SD, sd);
      values.put(Statistic.RHAT_CLASSIC, all.rhat());
      values.put(Statistic.RHAT_SPLIT, mixing.halves().split().rhat());
      values.put(Statistic.RHAT_NESTED, mixing.nesting().rhat());
      values.put(Statistic.ESS_MEAN, precision.ess());
      values.put(Statistic.MCSE_MEAN, sd / Math.sqrt(precision.trusted()));
      values.put(Statistic.MCSE_SD, standardErrorOfSd(scaled, all.mean()) / scale);
      Mixing even = hasMiddle ? mixingWithoutMiddle(scaled) : mixing;
      verdict.checkValues(even, symptoms);
      mayHideModes = verdict.mayHideModes(even);
    }
  }

  /** The power of two that brings a magnitude near 1. */
  static double scaleFor(double magnitude) {
    return Math.scalb(1.0, -Math.getExponent(magnitude));
  }

  private Mixing mixingWithoutMiddle(Series series) {
    try (Series even = Halves.ranked(series)) {
      return Mixing.of(even, superchains);
    }
  }

  /** The delta method on the variance, whose own variance comes from the fourth moment. */
  private double standardErrorOfSd(Series series, double mean) {
    try (Series squares = series.squaredDistance(mean)) {
      VarianceComponents all = VarianceComponents.of(squares, squares.whole());
      double ess = Precision.of(squares).trusted();
      return Math.sqrt(all.variance() * (size - 1) / size / ess / all.mean() / 4);
    }
  }

  /** Records a quantile and its error, and returns its effective sample size. */
  private double tail(Quantiles quantiles, double probability, Statistic value, Statistic error) {
    Quantile quantile = Precision.quantile(draws, quantiles, probability);
    values.put(value, quantile.value());
    values.put(error, quantile.mcse());
    return quantile.ess();
  }

  private void ranks(Ordering ordering, Ordering folded, double tailEss) {
    int ranked = draws.chains() * Halves.rankedLength(draws.length());
    double bulkRhat;
    try (Series scores = ordering.scores()) {
      Mixing mixing = Mixing.of(scores, superchains);
      double ess = EffectiveSize.of(scores, mixing.halves());
      bulkRhat = mixing.halves().split().rhat();
      values.put(Statistic.ESS_BULK, ess);
      verdict.checkRanks(scores, mixing, symptoms);
      verdict.checkEffectiveSize(mixing, ess, tailEss, symptoms);
      tieToEnergy = clues.tieToEnergy(scores);
      gathering =
          clues
              .divergences()
              .flatMap(
                  some ->
                      some.in(name, scores, new Quantiles(ordering, ranked), verdict.variables()));
    }
    try (Series scores = folded.scores()) {
      Mixing mixing = Mixing.of(scores, superchains);
      values.put(Statistic.RHAT, Math.max(bulkRhat, mixing.halves().split().rhat()));
      verdict.checkRanks(scores, mixing, symptoms);
    }
    verdict.settleShortChains(symptoms);
    lookForModes(ordering, ranked);
  }

  /** Chains that are stuck, or still on their way, also leave gaps between them. */
  private void lookForModes(Ordering ordering, int ranked) {
    boolean disagree = Verdict.showDisagreement(symptoms);
    if (!(disagree || mayHideModes)
        || symptoms.containsKey(Symptom.STUCK)
        || symptoms.containsKey(Symptom.DRIFTS)) {
      return;
    }
    OptionalDouble valley = Valley.in(ordering, ranked);
    if (valley.isPresent()) {
      try (Series side = draws.atMost(valley.getAsDouble())) {
        Mixing mixing = hasMiddle ? mixingWithoutMiddle(side) : Mixing.of(side, superchains);
        if (verdict.keepToTheirSides(mixing, disagree)) {
          modes = Optional.of(new Modes(valley.getAsDouble(), draws));
        }
      }
    }
  }
}
