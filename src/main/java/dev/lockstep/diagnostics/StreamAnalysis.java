package dev.lockstep.diagnostics;

import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.ChainTotals;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.Roundoff;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/**
 * Summarises and judges a variable from running totals. The error of its mean comes from the spread
 * of the chains' means, which no autocorrelation can bias. Too few chains are first cut into
 * batches, all measured from the overall mean, so that disagreement between chains still counts.
 */
final class StreamAnalysis {
  /** Fewer means would give too noisy an error, and more would be too short to be independent. */
  private static final int PIECES = 32;

  /** The chance that the true ESS is below its {@link #assuredEss}. */
  private static final double DOUBT = 0.1;

  private final ChainTotals totals;
  private final Superchains superchains;
  private final int chains;
  private final Map<Statistic, Double> values = new EnumMap<>(Statistic.class);
  private final Map<Symptom, Double> symptoms = new EnumMap<>(Symptom.class);

  private StreamAnalysis(ChainTotals totals, Superchains superchains) {
    this.totals = totals;
    this.superchains = superchains;
    this.chains = superchains.chains();
  }

  /**
   * Summarises at least one variable.
   *
   * @param run absent for variables that are only watched beside others
   * @param first the warnings that come before those about the variables
   */
  static Summary summarize(
      List<ChainTotals> variables,
      Superchains superchains,
      Optional<Facts> run,
      List<String> first) {
    long start = System.nanoTime();
    Verdict verdict = Verdict.of(superchains, variables.get(0).length(), variables.size());
    List<Findings> findings = new ArrayList<>();
    for (ChainTotals totals : variables) {
      StreamAnalysis analysis = new StreamAnalysis(totals, superchains);
      analysis.judge(verdict);
      if (run.isEmpty()) {
        analysis.symptoms.remove(Symptom.CONSTANT);
      }
      findings.add(
          new Findings(new VariableSummary(totals.name(), analysis.values), analysis.symptoms));
    }
    RunFacts facts = run.map(f -> new RunFacts(f, (System.nanoTime() - start) / 1e9)).orElse(null);
    List<String> warnings = new ArrayList<>(first);
    run.flatMap(SamplerChecks::divergenceWarning).ifPresent(warnings::add);
    warnings.addAll(new Warnings(run, verdict, findings).sentences());
    return new Summary(findings, warnings, facts, Statistic.RHAT_NESTED);
  }

  /**
   * A lower confidence bound on the ESS of each mean. The estimate is noisy, so a run that stopped
   * when it first passed a target would tend to stop on a lucky one.
   */
  static double[] assuredEss(List<ChainTotals> variables, Superchains superchains) {
    long freedom =
        Math.max(1, new StreamAnalysis(variables.get(0), superchains).pieces().chains() - 1);
    double share =
        new ChiSquaredDistribution(null, (double) freedom).inverseCumulativeProbability(DOUBT)
            / freedom;
    return variables.stream()
        .map(totals -> new StreamAnalysis(totals, superchains))
        .mapToDouble(each -> share * each.ess(each.wholeChains().all()))
        .toArray();
  }

  private void judge(Verdict verdict) {
    Nesting nesting = wholeChains();
    VarianceComponents all = nesting.all();
    if (!Double.isFinite(all.mean() + all.between() + all.within())) {
      symptoms.put(Symptom.NOT_FINITE, 0.0);
      return;
    }
    double sd = Math.sqrt(all.variance()) / totals.scale();
    values.put(Statistic.MEAN, all.mean() / totals.scale());
    values.put(Statistic.SD, sd);
    if (!varies(all)) {
      symptoms.put(Symptom.CONSTANT, 0.0);
      return;
    }
    double ess = ess(all);
    values.put(Statistic.ESS_MEAN, ess);
    values.put(Statistic.MCSE_MEAN, sd / Math.sqrt(ess));
    values.put(Statistic.RHAT_NESTED, nesting.rhat());
    verdict.checkTotals(mixing(nesting), ess, totals.moves(), symptoms);
  }

  /** The means of chains are rounded too, so they cannot judge a spread that is only rounding. */
  private static boolean varies(VarianceComponents all) {
    return Roundoff.varies(all.mean(), Math.sqrt(all.variance()));
  }

  private double ess(VarianceComponents all) {
    VarianceComponents pieces = pieces();
    double ess = all.size() * all.variance() / (pieces.length() * pieces.varianceOfMeans());
    // The same ceiling as with draws, for means that agree by chance.
    return pieces.chains() < 2 || !varies(all)
        ? Double.NaN
        : Math.min(ess, all.size() * Math.max(1, Math.log10(all.size())));
  }

  /** The spread of whole chains, or of the longest batches of which there are enough. */
  private VarianceComponents pieces() {
    if (chains >= PIECES) {
      return pool(totals.means(), 0, chains, totals.length(), 0);
    }
    int batches = totals.batches().size();
    int span = Math.max(1, batches / ((PIECES + chains - 1) / chains));
    return IntStream.range(0, batches / span)
        .mapToObj(piece -> joined(piece * span, span))
        .reduce(VarianceComponents::and)
        .orElseThrow();
  }

  private Nesting wholeChains() {
    return nesting(totals.means(), totals.length());
  }

  /** Takes the variance within a chain to be the same in any stretch of it. */
  private Nesting nesting(double[] means, int length) {
    double share = length == totals.length() ? 1 : (length - 1.0) / (totals.length() - 1);
    List<VarianceComponents> groups = new ArrayList<>();
    for (int group = 0; group < superchains.count(); group++) {
      int from = superchains.first(group);
      int to = superchains.first(group + 1);
      double within = share * Arrays.stream(totals.squares(), from, to).sum();
      groups.add(pool(means, from, to, length, within));
    }
    return Nesting.of(groups);
  }

  /** The halves are made of whole batches, so the latest draws may be in neither. */
  private Mixing mixing(Nesting whole) {
    int span = totals.batches().size() / 2;
    if (span == 0) {
      return new Mixing(whole, new Halves(whole.all(), whole.all()));
    }
    int half = span * totals.batchLength();
    double[] first = means(0, span);
    double[] second = means(span, span);
    Nesting both = nesting(means(0, 2 * span), 2 * half);
    double steps =
        IntStream.range(0, chains)
            .mapToDouble(c -> (first[c] - second[c]) * (first[c] - second[c]))
            .sum();
    double within = Math.max(0, both.all().within() - steps * half / 2) / 2;
    return new Mixing(
        both,
        new Halves(pool(first, 0, chains, half, within), pool(second, 0, chains, half, within)));
  }

  private VarianceComponents joined(int firstBatch, int count) {
    return pool(means(firstBatch, count), 0, chains, count * totals.batchLength(), 0);
  }

  /** Each chain's mean over some consecutive batches. */
  private double[] means(int firstBatch, int count) {
    double[] origins = totals.batches().get(firstBatch);
    double[] offsets = new double[chains];
    for (double[] batch : totals.batches().subList(firstBatch, firstBatch + count)) {
      Arrays.setAll(offsets, c -> offsets[c] + (batch[c] - origins[c]));
    }
    Arrays.setAll(offsets, c -> origins[c] + offsets[c] / count);
    return offsets;
  }

  private static VarianceComponents pool(
      double[] means, int from, int to, int length, double within) {
    VarianceComponents pooled = new VarianceComponents(1, length, means[from], 0, within);
    for (int chain = from + 1; chain < to; chain++) {
      pooled = pooled.and(new VarianceComponents(1, length, means[chain], 0, 0));
    }
    return pooled;
  }
}
