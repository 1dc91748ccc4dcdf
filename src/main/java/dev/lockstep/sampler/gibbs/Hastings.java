package dev.lockstep.sampler.gibbs;

import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Step;
import java.util.List;
import java.util.Optional;

/** Metropolis-Hastings with a proposal that the user wrote. */
public final class Hastings implements Update {
  private final RuleCheck check;
  private final Outcome outcome;
  private final Step step;

  public Hastings(Chains chains, CompiledModel model, List<TracedRule> rules) {
    UserMove move = new UserMove(model, rules);
    check = new RuleCheck(chains, model, rules, move);
    outcome = Outcome.allocate(chains.ensemble());
    Step.Writer writer = Step.writer(chains.ensemble(), "metropolis_hastings");
    Buffer position = writer.writes(chains.current().position());
    Buffer logDensity = writer.writes(chains.current().logDensity());
    Buffer logRatio = writer.writes(outcome.logRatio());
    Buffer accepted = writer.writes(outcome.accepted());
    step =
        writer.compile(
            code -> {
              Value before = code.load(logDensity, 0);
              UserMove.Drawn drawn = move.draw(code, position);
              UserMove.Comparison found = move.compare(code, drawn, before);
              Value hastings = code.sub(found.backward(), found.forward());
              Value possible = code.and(drawn.isSound(), code.isFinite(found.forward()));
              Value ratio =
                  code.select(possible, code.add(found.gain(), hastings), Double.NEGATIVE_INFINITY);
              Value accepts = code.lt(code.log(code.uniform()), ratio);
              move.take(code, drawn, accepts, position);
              code.store(logDensity, 0, code.select(accepts, found.logDensity(), before));
              code.store(logRatio, 0, ratio);
              code.store(accepted, 0, code.toReal(accepts));
            });
  }

  @Override
  public void advance(Tile tile, long iteration) {
    step.run(tile, Purpose.PROPOSAL, iteration);
  }

  @Override
  public Optional<Outcome> outcome() {
    return Optional.of(outcome);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean needsDensity() {
    return true;
  }

  @Override
  public boolean leavesDensity() {
    return true;
  }

  @Override
  public void begin() {
    check.requireValidArguments();
  }

  @Override
  public void freeze() {
    check.requireValidArguments();
  }
}
