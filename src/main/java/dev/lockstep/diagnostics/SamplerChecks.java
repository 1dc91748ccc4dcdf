package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.Energy;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;

/** Judges a run by what its sampler recorded, whichever sampler that was. */
final class SamplerChecks {
  static final String ACCEPTANCE = "accept_stat__";
  static final String DIVERGENT = "divergent__";
  static final String ENERGY = "energy__";
  static final String DEPTH = "treedepth__";

  /** PyMC and nutpie flag the trees that met the limit, and need not say what that was. */
  private static final String CUT_SHORT = "reached_max_treedepth__";

  /**
   * A rate that four chains of 1000 draws would usually not see at all. Healthy posteriors have
   * such divergences far out in their tails, and a run of many chains is sure to meet some.
   */
  private static final double RARE_DIVERGENCES = 1e-4;

  /** A short healthy run meets a few by chance, so up to these they need other signs of trouble. */
  private static final int MOST_STRAYS = 4;

  private static final double STRAY_DIVERGENCES = 1e-3;

  /** A variable that correlates so much with the energy is named as the cause of its slowness. */
  private static final double LEAST_TIE = 0.5;

  /** Stan's limit, after Betancourt (2016). */
  private static final double LEAST_EBFMI = 0.3;

  /** A share of trees that is worth a warning. */
  private static final double NOTABLE_SATURATION = 0.01;

  private final Sample sample;
  private final long draws;
  private final Diverged diverged;
  private final double ebfmi;

  /** How many of some transitions diverged. */
  private record Diverged(long count, long transitions) {
    /** A run of ours also counts the transitions that thinning dropped. */
    static Diverged in(Facts run) {
      return new Diverged(run.divergences, (long) run.chains * run.draws);
    }

    boolean matters() {
      return count > RARE_DIVERGENCES * transitions;
    }

    boolean areStray() {
      return count <= MOST_STRAYS && count <= STRAY_DIVERGENCES * transitions;
    }

    Optional<String> warning(Optional<Gathering> gathering) {
      String advice =
          gathering
              .map(Gathering::advice)
              .orElse("try a higher target acceptance or a non-centred parameterisation.");
      String opening = count + " of " + transitions + " transitions diverged";
      return Optional.of(opening + ", so the chains may miss part of the posterior; " + advice)
          .filter(sentence -> matters());
    }
  }

  SamplerChecks(Sample sample) {
    this.sample = sample;
    draws = (long) sample.superchains().chains() * sample.values().draws().length();
    diverged = sample.run().map(Diverged::in).orElseGet(this::flagged);
    boolean persistent = sample.run().filter(run -> run.keepsMomentum).isPresent();
    ebfmi = persistent ? Double.NaN : of(ENERGY, SamplerChecks::leastEbfmi).orElse(Double.NaN);
  }

  private Diverged flagged() {
    return new Diverged(
        Math.round(draws * of(DIVERGENT, flags -> shareAtLeast(1, flags)).orElse(0.0)), draws);
  }

  /** All that can be said of the sampler of a run that kept no draws. */
  static Optional<String> divergenceWarning(Facts run) {
    return Diverged.in(run).warning(Optional.empty());
  }

  /** The share of the draws that are at least a whole number. NaN is not. */
  static double shareAtLeast(int least, Series series) {
    try (Series negated = series.affine(-1, 0);
        Series reached = negated.atMost(-least)) {
      return VarianceComponents.of(reached, reached.whole()).mean();
    }
  }

  /** The clues are valid until {@code work} returns. */
  <T> T withClues(Function<Clues, T> work) {
    Optional<T> result =
        ebfmi < LEAST_EBFMI
            ? of(ENERGY, energy -> withClues(Optional.of(Clues.standardised(energy)), work))
            : Optional.empty();
    return result.orElseGet(() -> withClues(Optional.empty(), work));
  }

  private <T> T withClues(Optional<Series> energy, Function<Clues, T> work) {
    Optional<T> result =
        diverged.matters()
            ? of(
                DIVERGENT,
                flags -> work.apply(new Clues(Optional.of(Divergences.of(flags)), energy)))
            : Optional.empty();
    return result.orElseGet(() -> work.apply(new Clues(Optional.empty(), energy)));
  }

  /** Works on a statistic of the sampler, if the draws have it. */
  private <T> Optional<T> of(String name, Function<Series, T> work) {
    Optional<Table> table = sample.sampling().statistics().filter(some -> some.has(name));
    return table.map(some -> some.with(name, work));
  }

  /** The warnings, given what was found in the variables, and whether nothing else is wrong. */
  List<String> warnings(List<Findings> findings, boolean otherwiseHealthy) {
    List<String> warnings = new ArrayList<>();
    if (ebfmi < LEAST_EBFMI) {
      warnings.add(lowEbfmi(findings));
    }
    // Our own NUTS warns by itself, as it knows which of the deepest trees had not yet turned.
    if (sample.run().isEmpty()) {
      OptionalInt limit = sample.maxTreeDepth();
      of(CUT_SHORT, flags -> shareAtLeast(1, flags))
          .or(
              () ->
                  limit.isEmpty()
                      ? Optional.empty()
                      : of(DEPTH, depths -> shareAtLeast(limit.getAsInt(), depths)))
          .filter(share -> share > NOTABLE_SATURATION)
          .ifPresent(share -> warnings.add(saturated(Math.round(share * draws), limit)));
    }
    Optional<Gathering> gathering =
        findings.stream()
            .flatMap(found -> found.gathering().stream())
            .max(Comparator.comparingDouble(place -> Math.abs(place.score())));
    if (!(diverged.areStray() && gathering.isEmpty() && otherwiseHealthy && warnings.isEmpty())) {
      diverged.warning(gathering).ifPresent(warning -> warnings.add(0, warning));
    }
    return warnings;
  }

  /** A few chains are judged one by one. Of many, the least would be low by chance. */
  private static double leastEbfmi(Series energy) {
    return energy.chains() >= Superchains.MANY_CHAINS
        ? Energy.fraction(energy)
        : Arrays.stream(Energy.fractionByChain(energy))
            .filter(fraction -> !Double.isNaN(fraction))
            .min()
            .orElse(Double.NaN);
  }

  private String lowEbfmi(List<Findings> findings) {
    String advice =
        findings.stream()
            .filter(found -> found.tieToEnergy() > LEAST_TIE)
            .max(Comparator.comparingDouble(Findings::tieToEnergy))
            .map(
                found -> "it follows " + found.name() + ", so " + Gathering.nonCentre(found.name()))
            .orElse("reparameterise a funnel or a heavy tail, as with a non-centred form.");
    return ("The energy changes slowly (E-BFMI down to " + Words.fixed(ebfmi, 2) + "),")
        + (" so the chains may miss the tails; " + advice);
  }

  private String saturated(long count, OptionalInt limit) {
    return (count + " of " + draws + " transitions reached the maximum tree depth")
        + (limit.isEmpty() ? "" : " of " + limit.getAsInt())
        + ", which slows exploration; reparameterise, or allow deeper trees.";
  }
}
