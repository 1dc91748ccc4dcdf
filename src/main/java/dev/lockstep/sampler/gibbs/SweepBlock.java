package dev.lockstep.sampler.gibbs;

import dev.lockstep.sampler.Algorithm;
import java.util.List;

/**
 * Some parameters of a model, by name, and how a sweep updates them.
 *
 * @param description as a checkpoint holds it
 */
public record SweepBlock(List<String> parameters, String description, SweepPlan.Part updates) {
  private static SweepBlock of(List<String> parameters, String way, SweepPlan.Part updates) {
    return new SweepBlock(parameters, String.join(" ", parameters) + " by " + way, updates);
  }

  public static SweepBlock conditional(Rule rule) {
    return of(
        List.of(rule.parameter()),
        "conditional",
        (plan, declared) -> plan.addConditional(rule, declared.get(0)));
  }

  public static SweepBlock proposal(List<Rule> rules) {
    return of(
        rules.stream().map(Rule::parameter).toList(),
        "proposal",
        (plan, declared) -> plan.addProposal(rules, declared));
  }

  public static SweepBlock sampledBy(Algorithm sampler, List<String> parameters) {
    return of(parameters, sampler.description(), (plan, declared) -> plan.add(sampler, declared));
  }
}
