package dev.lockstep.engine;

import dev.lockstep.chains.Archive;
import dev.lockstep.engine.spec.Length;
import dev.lockstep.engine.spec.RunSpec;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Function;

/**
 * Decides how long one group samples: for a fixed length, or until it has converged and reached a
 * target ESS. No draw is ever discarded, so what went wrong early stays in the verdict. It reads
 * only the draws, never a clock, so a seed fixes the length. All lengths are in iterations of each
 * chain.
 */
final class StoppingRule {
  /** The verdict trusts no less than this of each chain, up to four chains. */
  private static final int LEAST_ESS_PER_CHAIN = 100;

  // The draws of each chain at the first check.
  private static final int SHORTEST_FIRST = 32;
  private static final int LONGEST_FIRST = 256;

  /** The default cap allows this many iterations of HMC for each effective draw. */
  private static final int LEAST_EFFICIENCY = 100;

  private static final int LEAST_PATIENCE = 2000;

  /** The variables that a check measures first. */
  private static final int WATCHED = 4;

  private static final int MOST_GROWTH = 4;

  /** A forecast beyond this multiple of the length is rough, so the next check comes before it. */
  private static final double FAR = 1.3;

  private static final double FAR_AIM = 0.95;
  private static final double NEAR_AIM = 1.015;

  /** ESS has stalled if {@link #MOST_GROWTH} times the length raised it by less than this. */
  private static final double STALLED = 1.5;

  /** How many times its length a run that has its ESS may go on, in the hope of converging. */
  private static final int MOST_OVERTIME = 8;

  /** A target that Lockstep set itself is overshot this much, to spare further checks. */
  private static final double OWN_AIM = 1.6;

  private final Length asked;
  private final int target;
  private final int thin;
  private final int cap;
  private final int patience;
  private final int first;
  private Forecast forecast;

  /** An earlier check, against which growth is measured. */
  private int baseLength;

  private double baseEss;

  /** The length at which the target was first reached, or 0. */
  private int reachedAt;

  /**
   * The shape of a run.
   *
   * @param slowness about how many of its iterations do what one of HMC does
   */
  record Scale(int chains, int variables, int thin, int slowness) {}

  StoppingRule(Length asked, Scale scale) {
    this.asked = asked;
    int fewest = asked.least();
    target = Math.max(asked.ess().orElse(0), LEAST_ESS_PER_CHAIN * Math.min(4, scale.chains()));
    thin = scale.thin();
    double perChain = Math.ceil((double) target / scale.chains());
    double ample = Math.max(100, perChain) * LEAST_EFFICIENCY * Math.max(scale.slowness(), thin);
    cap = asked.ess().isEmpty() ? fewest : asked.most().orElse((int) Math.max(fewest, ample));
    patience = (int) Math.max((double) LEAST_PATIENCE * scale.slowness(), cap / 8.0);
    double sooner = thin * Math.max(SHORTEST_FIRST, Math.min(LONGEST_FIRST, perChain));
    first = rounded(asked.isAsked() ? Math.max(fewest, sooner) : fewest);
    forecast = new Forecast(scale.variables());
  }

  static StoppingRule of(RunSpec spec) {
    int variables = spec.retention().columns().keptNames().size();
    return new StoppingRule(
        spec.length(), new Scale(spec.chains(), variables, spec.thin(), spec.slowness()));
  }

  /** The length of the next check, for a run that has come so far and had planned so much. */
  int plannedLength(int done, int planned) {
    return Math.max(done, Math.min(cap, Math.max(first, planned)));
  }

  /** An even number of draws, which needs one sort less, within the cap. */
  private int rounded(double iterations) {
    return (int) Math.min(cap, Math.ceil(iterations / 2 / thin) * 2 * thin);
  }

  Check check(int iterations) {
    return new Check(iterations);
  }

  /** Saves or restores what the checks before the latest have found. */
  void exchange(Archive archive) {
    if (asked.ess().isEmpty()) {
      return;
    }
    forecast = forecast.exchange(archive);
    baseLength = archive.count("base_length", baseLength, 0, Integer.MAX_VALUE);
    baseEss = archive.real("base_ess", baseEss);
    reachedAt = archive.count("reached_at", reachedAt, 0, Integer.MAX_VALUE);
  }

  /**
   * A look at the draws. It changes nothing unless the run goes on, so a run that is resumed at its
   * last check decides the same again.
   */
  final class Check {
    private final int length;
    private final Forecast found = forecast.copy();

    private Check(int length) {
      this.length = length;
    }

    /** Measures as few variables as will tell whether all are likely to have reached the target. */
    boolean screen(Function<BitSet, double[]> gauge) {
      if (asked.ess().isEmpty() || (!asked.isAsked() && length == first)) {
        // The summary is needed anyway, or is likely to be.
        return true;
      }
      measure(found.worst(WATCHED), gauge);
      if (hasEss()) {
        measure(found.doubtful(length, target), gauge);
      }
      return hasEss();
    }

    private void measure(BitSet chosen, Function<BitSet, double[]> gauge) {
      if (!chosen.isEmpty()) {
        found.note(chosen, gauge.apply(chosen), length);
      }
    }

    /**
     * Whether the run may end with a result. Some discrete variables have no tail ESS, and streamed
     * ones no bulk.
     */
    boolean confirm(Result result) {
      if (asked.ess().isEmpty()) {
        return true;
      }
      double[] least =
          result.summary().variables().values().stream()
              .mapToDouble(
                  each -> each.essTail() < each.essBulk() ? each.essTail() : each.essBulk())
              .toArray();
      found.note(new BitSet(), least, length);
      return hasEss() && result.settled();
    }

    private boolean hasEss() {
      return found.least(length) >= target;
    }

    private boolean isRipe() {
      return length >= (long) MOST_GROWTH * baseLength;
    }

    /** The warning with which a run that has not met its goal ends here, if it does. */
    Optional<String> reasonToStop() {
      if (length >= cap) {
        return Optional.of(
            stopped("that is its cap; raise the cap with --max-draws, or run more chains"));
      }
      boolean hopeless =
          hasEss()
              ? reachedAt > 0 && length >= (long) MOST_OVERTIME * reachedAt
              : length >= patience && isRipe() && found.least(length) < STALLED * baseEss;
      // Where even the longest run would not earn a clean verdict, one that nobody asked for ends.
      hopeless |= !asked.isAsked() && found.least(length) * cap / length < 4 * LEAST_ESS_PER_CHAIN;
      return hopeless
          ? Optional.of(
              stopped(
                  "more draws were not helping; see the other warnings, and look for several modes or reparameterise"))
          : Optional.empty();
    }

    String outOfMemory() {
      return stopped(
          "more draws would not fit in memory; keep fewer variables, thin the draws or allow more memory");
    }

    private String stopped(String cause) {
      return "Sampling stopped after "
          + length
          + " iterations, before "
          + (hasEss() ? "the chains converged" : "the effective sample size reached " + target)
          + ", since "
          + cause
          + ".";
    }

    /** Goes on, and gives the length of the next check. */
    int extend() {
      double least = found.least(length);
      forecast = found;
      if (isRipe()) {
        baseLength = length;
        baseEss = least;
      }
      if (hasEss()) {
        reachedAt = reachedAt == 0 ? length : reachedAt;
        return rounded(2.0 * length);
      }
      double shortfall = target / Math.max(1, least);
      double aim = shortfall > FAR ? FAR_AIM : NEAR_AIM;
      double growth = shortfall * (asked.isAsked() ? aim : OWN_AIM);
      return rounded(length * (growth < MOST_GROWTH ? growth : MOST_GROWTH));
    }
  }
}
