package dev.lockstep.diagnostics;

import dev.lockstep.diagnostics.engine.Facts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Puts each symptom of a run into one sentence: where it is, what it means and what to try. */
final class Warnings {
  /** A low effective sample size is a noisy estimate, and more often too high than too low. */
  private static final double ESS_MARGIN = 1.5;

  private final Optional<Facts> run;
  private final Verdict verdict;
  private final List<Findings> findings;
  private final List<Findings> inModes;

  Warnings(Optional<Facts> run, Verdict verdict, List<Findings> findings) {
    this.run = run;
    this.verdict = verdict;
    this.findings = findings;
    this.inModes = findings.stream().filter(found -> found.modes().isPresent()).toList();
  }

  List<String> sentences() {
    List<String> warnings = new ArrayList<>();
    if (!inModes.isEmpty()) {
      warnings.add(modes());
    }
    for (Symptom symptom : Symptom.values()) {
      List<Findings> worstFirst = new ArrayList<>();
      for (Findings found : findings) {
        if (found.symptoms().containsKey(symptom) && !isPutDownToModes(found, symptom)) {
          worstFirst.add(found);
        }
      }
      boolean harmless = symptom == Symptom.CONSTANT && worstFirst.size() < findings.size();
      if (!worstFirst.isEmpty() && !harmless) {
        int sign = symptom == Symptom.FEW_EFFECTIVE_DRAWS ? 1 : -1;
        worstFirst.sort(Comparator.comparingDouble(found -> sign * found.figure(symptom)));
        warnings.add(sentence(symptom, names(worstFirst), worstFirst.get(0).figure(symptom)));
      }
    }
    return warnings;
  }

  /** A longer run would not cure these, so their own advice would mislead. */
  private boolean isPutDownToModes(Findings found, Symptom symptom) {
    return !inModes.isEmpty()
        && disagrees(found)
        && (symptom.isDisagreement() || symptom == Symptom.FEW_EFFECTIVE_DRAWS);
  }

  private static boolean disagrees(Findings found) {
    return found.modes().isPresent() || Verdict.showDisagreement(found.symptoms());
  }

  private String modes() {
    List<Findings> affected = findings.stream().filter(Warnings::disagrees).toList();
    String opening = "The chains have not converged for " + names(affected) + ": they ";
    Optional<List<Findings>> swapped = swappedLabels();
    if (swapped.isPresent()) {
      return (opening
              + "find the same values for "
              + names(swapped.get())
              + " in different orders,")
          + " which is label switching; relabel the draws, or order the components in the model.";
    }
    Findings first = inModes.get(0);
    boolean hasIntegers = run.filter(facts -> !facts.integers.isEmpty()).isPresent();
    return (opening + "keep to separate modes, as on either side of " + first.name() + " = ")
        + Words.significant(first.modes().orElseThrow().valley())
        + ", so the modes may have the wrong weights; "
        + (hasIntegers ? "sum out any integer parameters and " : "")
        + "try the tempering sampler, with more rungs"
        + " if it was in use, or rule out a mode in the model.";
  }

  /** Components share a name, as mu[1] and mu[2] do, or mu1 and mu2. */
  private Optional<List<Findings>> swappedLabels() {
    Map<String, List<Findings>> families = new LinkedHashMap<>();
    for (Findings found : inModes) {
      String family = found.name().replaceAll("[0-9]", "");
      families.computeIfAbsent(family, key -> new ArrayList<>()).add(found);
    }
    return families.values().stream()
        .filter(
            family ->
                Modes.areSwappedLabels(
                    family.stream().flatMap(found -> found.modes().stream()).toList()))
        .findFirst();
  }

  private static String names(List<Findings> some) {
    return Words.list(some.stream().map(Findings::name).toList());
  }

  /** All the iterations so far were not enough to settle, so it asks for twice as many. */
  private String longerWarmup() {
    return run.map(
            facts ->
                "a warm-up of "
                    + Words.roundedUp(2.0 * facts.warmup + 2.0 * facts.draws)
                    + " iterations")
        .orElse("a longer warm-up");
  }

  private String moreDraws(double ess) {
    int draws = run.map(facts -> facts.draws).orElse(verdict.length());
    double needed = ESS_MARGIN * draws * verdict.essLimit() / Math.max(1, ess);
    return "at least " + Words.roundedUp(needed) + " draws a chain instead of " + draws;
  }

  private String sentence(Symptom symptom, String names, double worst) {
    return switch (symptom) {
      case NOT_FINITE ->
          "Some draws of "
              + names
              + " are NaN or infinite, so their statistics are undefined;"
              + " look for an overflow, a domain error or a value that is never assigned.";
      case CONSTANT ->
          "No variable ever changes, so the draws say nothing about the posterior;"
              + " try more chains and draws, and check the model's gradient.";
      case REMEMBERS_START ->
          "The chains have not converged for "
              + names
              + ": they still depend on where they started (nested R-hat up to "
              + Words.fixed(worst, 3)
              + "); try "
              + longerWarmup()
              + ".";
      case DISAGREES ->
          "The chains have not converged for "
              + names
              + " (R-hat up to "
              + Words.fixed(worst, 3)
              + "); try "
              + longerWarmup()
              + ", and more draws.";
      case UNCONFIRMED ->
          "Convergence cannot be confirmed for "
              + names
              + ": R-hat is "
              + (Double.isNaN(worst) ? "undefined" : "up to " + Words.fixed(worst, 3))
              + ", as it can be for chains this short even after they converge; run longer chains,"
              + " or start groups of chains at one point each and give the number of these superchains.";
      case APART ->
          "The chains sit in separate places for "
              + names
              + " (up to "
              + Words.fixed(100 * worst, 0)
              + "% of the variance lies between them), so the places may have the wrong weights;"
              + " try more draws, and look for several modes or an unidentified parameter.";
      case STUCK ->
          (worst == 1 ? "1 chain is" : Words.fixed(worst, 0) + " chains are")
              + " stuck at one value of "
              + names
              + "; try a longer warm-up, or reparameterise where the posterior is narrow.";
      case DRIFTS ->
          "The chains are still drifting for "
              + names
              + ": their two halves differ by up to "
              + Words.fixed(worst, 2)
              + " standard deviations; try "
              + longerWarmup()
              + ", and check that the posterior is proper.";
      case FEW_EFFECTIVE_DRAWS ->
          "The effective sample size is low for "
              + names
              + " (down to "
              + Words.fixed(Math.floor(worst), 0)
              + "), so the estimates and their errors are unreliable; try "
              + moreDraws(worst)
              + ".";
    };
  }
}
