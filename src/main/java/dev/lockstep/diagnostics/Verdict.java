package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Motion;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.EffectiveSize;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;

/**
 * Decides which symptoms a variable has. A symptom must be both too large for chance, given how
 * many variables are tested, and large enough to matter.
 */
final class Verdict {
  /** The chance that one test fires on any variable of a healthy run. */
  private static final double FALSE_ALARM = 0.001;

  /** The share of variance that the starts may still explain (Margossian et al. 2024). */
  private static final double START_TOLERANCE = 1e-4;

  /** The drift, in standard deviations, that explains the same share. */
  private static final double DRIFT_TOLERANCE = 2 * Math.sqrt(START_TOLERANCE);

  /** The limits of Vehtari et al. (2021): R-hat, and the ESS of each of four chains. */
  private static final double RHAT_LIMIT = 1.01;

  private static final int ESS_PER_CHAIN = 100;
  private static final int ESS_LIMIT = 4 * ESS_PER_CHAIN;

  /** An estimated ESS is off by about 15%, as a variance with this many degrees of freedom is. */
  private static final double ESS_DEGREES_OF_FREEDOM = 100;

  /** An R-hat above this is never put down to chance, unless superchains vouch for the run. */
  private static final double RHAT_CEILING = 1.1;

  /** Chains whose place lasts longer than this many draws are taken to keep apart. */
  private static final double MEMORY_LIMIT = 150;

  private static final double LEAST_PERSISTENCE = 0.3;

  /** The share of variance between places that matters. It lifts R-hat to 1.01. */
  private static final double APART_RANKS = 0.02;

  /** The same without ranks, where one excursion into a heavy tail weighs much more. */
  private static final double APART_VALUES = 0.1;

  /** A healthy chain may move this many times less often than the others. */
  private static final double SLOWEST_CHAIN = 4;

  /** But not much less often than the slowest of those that move: this share of its rate. */
  private static final double BELOW_SLOWEST = 0.8;

  /** Chains in separate modes: the share of the variance of a draw's side that is between them. */
  private static final double SIDES_APART = 0.75;

  /** The fewest draws a chain that have a split R-hat. */
  private static final int LEAST_SPLIT_LENGTH = 4;

  /** The limits are slow to find, and a study asks for the same ones thousands of times. */
  private static volatile @Nullable Verdict latest;

  private final Superchains superchains;
  private final int variables;
  private final int chains;
  private final int length;
  private final boolean manyChains;
  private final boolean manyUngrouped;
  private final double essLimit;
  private final double startLimit;
  private final double disagreementLimit;
  private final double driftLimit;
  private final double persistenceLimit;
  private final double normalLimit;
  private final double leastCrossings;

  /** A test that the shape of the run does not allow gets a NaN limit, which nothing exceeds. */
  private Verdict(Superchains superchains, int length, int variables) {
    this.superchains = superchains;
    this.variables = variables;
    int groups = superchains.count();
    double level = FALSE_ALARM / Math.max(1, variables);
    this.chains = superchains.chains();
    this.length = length;
    boolean nested = groups > 1 && chains >= 2 * groups;
    boolean paired = length > 1 && chains > 3;
    this.manyChains = nested && chains >= Superchains.MANY_CHAINS;
    this.manyUngrouped = !nested && chains >= Superchains.MANY_CHAINS;
    this.normalLimit = Math.sqrt(2) * Erf.erfcInv(2 * level);
    this.leastCrossings = -Math.log(level);
    this.essLimit = Math.min(ESS_LIMIT, (double) ESS_PER_CHAIN * chains);
    this.startLimit = nested ? upperF(level, groups - 1, chains - groups) : Double.NaN;
    this.disagreementLimit =
        manyChains ? Double.NaN : upperF(level, 2.0 * chains - 1, ESS_DEGREES_OF_FREEDOM);
    this.driftLimit = paired ? Math.sqrt(upperF(level, 1, chains - 1)) : Double.NaN;
    this.persistenceLimit = paired ? persistenceLimit(normalLimit, chains, length) : Double.NaN;
  }

  static Verdict of(Superchains superchains, int length, int variables) {
    Verdict verdict = latest;
    if (verdict == null
        || verdict.chains != superchains.chains()
        || verdict.superchains.count() != superchains.count()
        || verdict.length != length
        || verdict.variables != variables) {
      verdict = new Verdict(superchains, length, variables);
      latest = verdict;
    }
    return verdict;
  }

  Superchains superchains() {
    return superchains;
  }

  int length() {
    return length;
  }

  int variables() {
    return variables;
  }

  /** The least effective sample size that passes. */
  double essLimit() {
    return essLimit;
  }

  private static double upperF(double level, double numerator, double denominator) {
    return new FDistribution(null, numerator, denominator).inverseCumulativeProbability(1 - level);
  }

  /** The persistence of the slowest healthy chains, plus chance by Fisher's transformation. */
  private static double persistenceLimit(double normalLimit, int chains, int length) {
    double healthy = Math.max(LEAST_PERSISTENCE, Math.exp(-length / 2.0 / MEMORY_LIMIT));
    double chance = Math.tanh(normalLimit / Math.sqrt(chains - 3));
    return (healthy + chance) / (1 + healthy * chance);
  }

  /** Whether convergence is judged by nested R-hat, since plain R-hat is high for short chains. */
  boolean hasManyChains() {
    return manyChains;
  }

  /** Checks the draws as they are. */
  void checkValues(Mixing mixing, Map<Symptom, Double> symptoms) {
    checkMixing(mixing, APART_VALUES, symptoms);
  }

  /** Checks running totals, which have no ranks, given the ESS of their mean. */
  void checkTotals(Mixing mixing, double ess, double[] moves, Map<Symptom, Double> symptoms) {
    Motion motion =
        new Motion(
            (long) Arrays.stream(moves).sum(),
            (int) Arrays.stream(moves).filter(count -> count == 0).count());
    VarianceComponents split = mixing.halves().split();
    // As with draws, a few excursions from one value fall unevenly by chance alone.
    boolean nearlyConstant = motion.moves() > 0 && motion.moves() <= Math.min(40, length / 2);
    if (!nearlyConstant) {
      checkValues(mixing, symptoms);
      if (!manyChains && split.rhat() > (ess >= essLimit ? RHAT_CEILING : RHAT_LIMIT)) {
        symptoms.put(Symptom.DISAGREES, split.rhat());
      }
    }
    if (ess < essLimit) {
      symptoms.put(Symptom.FEW_EFFECTIVE_DRAWS, ess);
    }
    checkMotion(
        motion, () -> Arrays.stream(moves).map(count -> count / (length - 1)).toArray(), symptoms);
  }

  /** Checks the normal scores of the draws, or of the folded draws. */
  void checkRanks(Series scores, Mixing mixing, Map<Symptom, Double> symptoms) {
    checkMixing(mixing, APART_RANKS, symptoms);
    double rhat = mixing.halves().split().rhat();
    if (!manyChains
        && rhat > RHAT_LIMIT
        && !isForgotten(mixing)
        && !isChance(scores, mixing.halves())) {
      symptoms.merge(Symptom.DISAGREES, rhat, Math::max);
    }
  }

  /** Whether many chains show that what lifts their R-hat does not last from half to half. */
  private boolean isForgotten(Mixing mixing) {
    double tolerated =
        APART_RANKS * mixing.variance() + normalLimit * mixing.lastingStandardError();
    return manyUngrouped
        && mixing.halves().split().rhat() <= RHAT_CEILING
        && mixing.lastingVariance() < tolerated;
  }

  /** Without superchains, a high R-hat alone cannot tell short chains from unconverged ones. */
  void settleShortChains(Map<Symptom, Double> symptoms) {
    if (manyUngrouped
        && !symptoms.containsKey(Symptom.APART)
        && !symptoms.containsKey(Symptom.DRIFTS)) {
      Double rhat = symptoms.remove(Symptom.DISAGREES);
      if (rhat != null || length < LEAST_SPLIT_LENGTH) {
        symptoms.put(Symptom.UNCONFIRMED, rhat == null ? Double.NaN : rhat);
      }
    }
  }

  static boolean showDisagreement(Map<Symptom, Double> symptoms) {
    return symptoms.containsKey(Symptom.REMEMBERS_START)
        || symptoms.containsKey(Symptom.DISAGREES)
        || symptoms.containsKey(Symptom.APART);
  }

  /** Whether chains are so short that separate modes would pass for slow mixing. */
  boolean mayHideModes(Mixing mixing) {
    return mixing.persistence() > LEAST_PERSISTENCE && expectedCrossings(0.25) > leastCrossings;
  }

  /**
   * Whether chains stay on their own sides of a valley. Unless they are known to disagree, they
   * must also be so many that the slowest healthy ones would surely have crossed.
   *
   * @param sides of 1 for a draw on one side, and 0 on the other
   */
  boolean keepToTheirSides(Mixing sides, boolean disagree) {
    VarianceComponents all = sides.nesting().all();
    double between = all.between() * all.length();
    return length >= LEAST_SPLIT_LENGTH
        && between > SIDES_APART * (between + all.within())
        && (disagree
            || (sides.persistence() > persistenceLimit
                && expectedCrossings(sides.variance()) > leastCrossings));
  }

  private double expectedCrossings(double varianceOfSide) {
    return 2 * varianceOfSide * chains * (length - 1) / MEMORY_LIMIT;
  }

  /** Whether a well-sampled variable's own autocorrelation explains an R-hat over the limit. */
  private boolean isChance(Series scores, Halves halves) {
    VarianceComponents split = halves.split();
    if (split.rhat() > RHAT_CEILING || !(EffectiveSize.of(scores, halves) >= essLimit)) {
      return false;
    }
    double essOfHalf = EffectiveSize.withinChains(scores, halves) / split.chains();
    return split.varianceOfMeans() <= disagreementLimit * split.varianceWithin() / essOfHalf;
  }

  private void checkMixing(Mixing mixing, double apartLimit, Map<Symptom, Double> symptoms) {
    Nesting nesting = mixing.nesting();
    if (nesting.between() > startLimit * nesting.chance() + START_TOLERANCE * nesting.within()) {
      symptoms.merge(Symptom.REMEMBERS_START, nesting.rhat(), Math::max);
    }
    double drift = mixing.drift() / Math.sqrt(mixing.variance());
    if (mixing.drift() > driftLimit * mixing.driftStandardError() && drift > DRIFT_TOLERANCE) {
      symptoms.merge(Symptom.DRIFTS, drift, Math::max);
    }
    double lastingShare = mixing.lastingVariance() / mixing.variance();
    if (mixing.persistence() > persistenceLimit && lastingShare > apartLimit) {
      symptoms.merge(Symptom.APART, Math.min(1, lastingShare), Math::max);
    }
  }

  void checkEffectiveSize(Mixing ranks, double bulk, double tail, Map<Symptom, Double> symptoms) {
    double ess = tail < bulk ? tail : bulk; // The tail's is undefined for some discrete variables.
    if (length < EffectiveSize.LEAST_INFORMATIVE_LENGTH) {
      ess = EffectiveSize.ofChainMeans(ranks.nesting().all());
    }
    if (ess < essLimit) {
      symptoms.put(Symptom.FEW_EFFECTIVE_DRAWS, ess);
    }
  }

  /**
   * Rejections and discrete values also hold a chain still, so the others set the standard.
   *
   * @param rates how often each chain moves, which is asked for only if it can change the verdict
   */
  void checkMotion(Motion motion, Supplier<double[]> rates, Map<Symptom, Double> symptoms) {
    int still = motion.stillChains();
    double meanRate = motion.moves() / ((chains - still) * (length - 1.0));
    boolean frozen = still == chains && length > 1;
    if (frozen
        || areTooMany(still, meanRate / SLOWEST_CHAIN)
        || (areTooMany(still, BELOW_SLOWEST * meanRate)
            && areTooMany(still, BELOW_SLOWEST * slowest(rates.get())))) {
      symptoms.put(Symptom.STUCK, (double) still);
    }
  }

  private boolean areTooMany(int still, double moveRate) {
    return still * FALSE_ALARM > chains * Math.pow(1 - moveRate, length - 1);
  }

  private static double slowest(double[] rates) {
    return Arrays.stream(rates).filter(rate -> rate > 0).min().orElse(0);
  }
}
