package dev.lockstep;

import dev.lockstep.model.Distribution;
import dev.lockstep.model.State;
import dev.lockstep.sampler.gibbs.Rule;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A Metropolis-Hastings proposal: a distribution for each of some parameters, on their constrained
 * scale, given the current values of all. It need not be symmetric, since the Hastings term is
 * worked out from it. A value outside a parameter's constraint is rejected. It is immutable.
 *
 * <pre>{@code
 * Proposal.of("mu", s -> normal(s.real("mu"), 0.1))
 *     .and("sigma", s -> lognormal(s.real("sigma").log(), 0.3));
 * }</pre>
 */
public final class Proposal {
  final List<Rule> rules;

  private Proposal(List<Rule> rules) {
    this.rules = rules;
  }

  /** Proposes one parameter. A distribution with fewer dimensions is drawn for each element. */
  public static Proposal of(String parameter, Function<State, Distribution> distribution) {
    return new Proposal(List.of(new Rule(parameter, distribution)));
  }

  /** Proposes another parameter as well. All are accepted or rejected together. */
  public Proposal and(String parameter, Function<State, Distribution> distribution) {
    return new Proposal(
        Stream.concat(rules.stream(), Stream.of(new Rule(parameter, distribution))).toList());
  }
}
