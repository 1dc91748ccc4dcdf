package dev.lockstep.diagnostics;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.ChainMoments;
import dev.lockstep.diagnostics.engine.Energy;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.error.InputException;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * Draws from a posterior, held on a device until they are closed. They come from {@code
 * Fit.posterior()}, or from another sampler through {@code Lockstep.diagnose}. Diagnostics are
 * computed on that device.
 *
 * <p>A name is that of a scalar variable, such as {@code beta[1]}, or of one of the {@link
 * #samplerStatistics}. Any other gets an {@link InputException}. Chains and draws count from 0.
 * After closing, whatever needs the draws throws an {@link IllegalStateException}.
 */
public final class Posterior implements AutoCloseable {
  static {
    Posteriors.register(new PosteriorAccessor());
  }

  private final Sample sample;
  private final Runnable release;
  private final Summary summary;
  private boolean closed;

  private Posterior(Sample sample, Runnable release) {
    this.sample = sample;
    this.release = release;
    this.summary = Diagnostics.summarize(sample);
  }

  static Posterior of(Sample sample, Runnable release) {
    return new Posterior(sample, release);
  }

  synchronized Sample sample() {
    if (closed) {
      throw new IllegalStateException("the posterior is closed, and its draws are gone");
    }
    return sample;
  }

  /** The statistics of each variable, the warnings, and the facts of the run if it was ours. */
  public Summary summary() {
    return summary;
  }

  /** The names of the scalar variables, in the model's order. */
  public List<String> variables() {
    return sample.values().names();
  }

  /**
   * The names of what the sampler recorded with each draw, which are Stan's: {@code lp__}, {@code
   * accept_stat__}, {@code divergent__}, and more for some samplers. Foreign draws may have none.
   */
  public List<String> samplerStatistics() {
    return sample.sampling().statistics().map(Table::names).orElse(List.of());
  }

  /** The number of chains. */
  public int chains() {
    return sample.superchains().chains();
  }

  /** The number of groups of consecutive chains that started at one point. */
  public int superchains() {
    return sample.superchains().count();
  }

  /** The draws of each chain, after thinning. */
  public int drawsPerChain() {
    return sample.values().draws().length();
  }

  /** The saved warm-up draws of each chain: none, unless {@code Settings.saveWarmup} asked. */
  public int warmupDrawsPerChain() {
    return sample.warmup().map(phase -> phase.values().draws().length()).orElse(0);
  }

  /** The limit on {@code treedepth__}, if the sampler has one and it is known. */
  public OptionalInt maxTreeDepth() {
    return sample.maxTreeDepth();
  }

  /** Copies out the draws of one name, as {@code [chain][draw]}. */
  public double[][] draws(String name) {
    return draws(name, 0, chains());
  }

  /** The same for the chains from {@code fromChain} up to but not including {@code toChain}. */
  public synchronized double[][] draws(String name, int fromChain, int toChain) {
    return read(sample().sampling(), name, fromChain, toChain);
  }

  /**
   * Like {@link #draws(String)}, for the warm-up.
   *
   * @throws InputException if none was saved
   */
  public double[][] warmupDraws(String name) {
    return warmupDraws(name, 0, chains());
  }

  /** Like {@link #draws(String, int, int)}, for the warm-up. */
  public synchronized double[][] warmupDraws(String name, int fromChain, int toChain) {
    String problem = "no warm-up was saved; ask for it with Settings.saveWarmup";
    Phase warmup = sample().warmup().orElseThrow(() -> new InputException(problem));
    return read(warmup, name, fromChain, toChain);
  }

  private double[][] read(Phase phase, String name, int fromChain, int toChain) {
    if (fromChain < 0 || toChain < fromChain || toChain > chains()) {
      throw new InputException(
          "chains " + fromChain + " up to " + toChain + " are not among " + chains() + " chains");
    }
    Table table = table(phase, name);
    Draws draws = table.draws();
    return draws.readChains(table.column(name), fromChain, toChain);
  }

  private Table table(Phase phase, String name) {
    return phase.tableOf(name).orElseThrow(() -> summary.unknown(name));
  }

  /**
   * Any quantile, with its Monte Carlo standard error and effective sample size.
   *
   * @param probability strictly between 0 and 1
   */
  public Quantile quantile(String name, double probability) {
    requireShare(probability, "probability of a quantile");
    return compute(name, series -> OnDemand.quantile(series, probability));
  }

  /**
   * The shortest interval that holds a share of the draws. For several modes, it spans the gaps.
   *
   * @param mass strictly between 0 and 1
   */
  public Interval highestDensityInterval(String name, double mass) {
    requireShare(mass, "mass of an interval");
    return compute(name, series -> OnDemand.highestDensityInterval(series, mass));
  }

  private static void requireShare(double share, String what) {
    if (!(share > 0 && share < 1)) {
      throw new InputException("the " + what + " must be between 0 and 1, but is " + share);
    }
  }

  /**
   * The autocorrelations of all chains together, at the lags from 0 to {@code maxLag}. Differences
   * between the chains' means count at every lag, so they keep it from falling to 0.
   *
   * @param maxLag less than {@link #drawsPerChain}
   */
  public double[] autocorrelation(String name, int maxLag) {
    if (maxLag < 0 || maxLag >= drawsPerChain()) {
      throw new InputException(
          "the greatest lag must be from 0 to " + (drawsPerChain() - 1) + ", but is " + maxLag);
    }
    return compute(name, series -> OnDemand.autocorrelation(series, maxLag + 1));
  }

  /**
   * The inefficiency factor, or integrated autocorrelation time: how many draws are worth one
   * independent draw for the mean. It is below 1 for antithetic chains.
   */
  public double inefficiency(String name) {
    return compute(name, OnDemand::inefficiency);
  }

  /** The mean of all chains as their draws accumulate, with its standard error. */
  public RunningMean runningMean(String name) {
    return compute(name, OnDemand::runningMean);
  }

  /**
   * The CUSUM path of Yu and Mykland (1998): for each draw, the sum up to it of the distances of
   * the chains' average from the overall mean. It is jagged for chains that mix well, and makes
   * long smooth excursions for slow or drifting ones.
   */
  public double[] cusum(String name) {
    return compute(name, OnDemand::cusum);
  }

  /** The chains in which a name keeps one value throughout, in ascending order. */
  public int[] stillChains(String name) {
    return compute(name, OnDemand::stillChains);
  }

  /**
   * Each chain's mean probability of accepting a move.
   *
   * @throws InputException if the draws lack {@code accept_stat__}
   */
  public double[] acceptanceByChain() {
    return ofSampler(SamplerChecks.ACCEPTANCE, ChainMoments::means);
  }

  /**
   * Each chain's E-BFMI, which tells how well fresh momenta explore the energy. Below 0.3, the
   * tails are explored slowly. Chains of a few dozen draws overstate it.
   *
   * @throws InputException if the draws lack {@code energy__}
   */
  public double[] ebfmiByChain() {
    return ofSampler(SamplerChecks.ENERGY, Energy::fractionByChain);
  }

  /**
   * The share of the draws whose tree reached the {@link #maxTreeDepth}.
   *
   * @throws InputException if that is unknown, or the draws lack {@code treedepth__}
   */
  public double treeDepthSaturation() {
    String problem = "the draws have no known maximum tree depth";
    int limit = maxTreeDepth().orElseThrow(() -> new InputException(problem));
    return ofSampler(SamplerChecks.DEPTH, series -> SamplerChecks.shareAtLeast(limit, series));
  }

  private synchronized <T> T compute(String name, Function<Series, T> work) {
    return table(sample().sampling(), name).with(name, work);
  }

  private <T> T ofSampler(String name, Function<Series, T> work) {
    if (!samplerStatistics().contains(name)) {
      throw new InputException(
          "the draws have no "
              + name
              + "; of the sampler they have "
              + Words.list(samplerStatistics()));
    }
    return compute(name, work);
  }

  /** Frees the draws. The summary stays valid. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      release.run();
    }
  }
}
