package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.Optional;

/** Metropolis-Hastings with a proposal that the user wrote. */
final class Hastings implements Update {
  private final RuleCheck check;
  private final Test test;
  private final Step step;

  Hastings(Chains chains, List<TracedRule> rules) {
    UserMove move = new UserMove(chains.groups().code(), rules);
    check = new RuleCheck(chains, rules, move);
    test = Test.allocate(chains.groups());
    Step.Writer writer = chains.groups().writer("metropolis_hastings");
    Buffer position = writer.writes(chains.current().position());
    Buffer logDensity = writer.writes(chains.current().logDensity());
    Buffer logRatio = writer.writes(test.logRatio());
    Buffer accepted = writer.writes(test.accepted());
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
  public Optional<Test> test() {
    return Optional.of(test);
  }

  @Override
  public Stage approach(Chains chains) {
    return Stage.NONE;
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
  public void checkRules(boolean settled) {
    check.requireValidArguments();
  }
}
