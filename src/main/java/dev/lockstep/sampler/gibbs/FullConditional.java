package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.error.InputException;
import java.util.List;

/**
 * Draws a parameter from the full conditional that the user wrote. A draw outside the parameter's
 * constraint is rejected, which makes the rule right for a conditional that is truncated by it.
 */
final class FullConditional implements Update {
  private final RuleCheck check;
  private final Step step;

  FullConditional(Chains chains, TracedRule rule) {
    if (rule.reads().contains(rule.parameter())) {
      String name = rule.parameter().name();
      throw new InputException(
          "the full conditional of "
              + name
              + " reads "
              + name
              + " itself, but may depend only on"
              + " the other parameters; use a proposal instead");
    }
    UserMove move = new UserMove(chains.groups().code(), List.of(rule));
    check = new RuleCheck(chains, List.of(rule), move);
    Step.Writer writer = chains.groups().writer("full_conditional");
    Buffer position = writer.writes(chains.current().position());
    step =
        writer.compile(
            code -> {
              UserMove.Drawn drawn = move.draw(code, position);
              move.take(code, drawn, drawn.isSound(), position);
            });
  }

  @Override
  public void advance(Tile tile, long iteration) {
    step.run(tile, Purpose.CONDITIONAL, iteration);
  }

  /** Random starts are far from where the draws will be, so the check is made there too. */
  @Override
  public void checkRules(boolean settled) {
    check.requireConditional(settled);
  }
}
