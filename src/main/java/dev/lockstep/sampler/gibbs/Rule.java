package dev.lockstep.sampler.gibbs;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.Annotations;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.model.Distribution;
import dev.lockstep.model.Int;
import dev.lockstep.model.State;
import dev.lockstep.model.access.Rules;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A distribution that the user wrote for a parameter, or for each of its elements. */
public record Rule(String parameter, BiFunction<State, Int, Distribution> body, boolean byElement) {
  public Rule {
    requireNonNull(parameter);
    requireNonNull(body);
  }

  public Rule(String parameter, Function<State, Distribution> body) {
    this(parameter, (state, unused) -> body.apply(state), false);
    requireNonNull(body);
  }

  TracedRule trace(Annotations model, Parameter declared) {
    return Rules.trace(model, declared, body, byElement);
  }
}
