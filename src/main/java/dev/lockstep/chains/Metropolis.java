package dev.lockstep.chains;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Uniform;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/**
 * The Metropolis test. Where {@code log(u) < logRatio}, for the first uniform of {@link
 * Purpose#ACCEPT}, it copies the proposal to the current state. A NaN ratio rejects.
 */
public final class Metropolis {
  private final Step step;

  /** Each run sets {@code accepted} to 1 or 0. */
  public Metropolis(
      Ensemble ensemble, Field logRatio, Field proposal, Field current, Field accepted) {
    step =
        new Step(ensemble.kernel(program(current.rows())), logRatio, proposal, current, accepted);
  }

  public void acceptOrReject(Tile tile, long iteration) {
    step.run(tile, Purpose.ACCEPT, iteration);
  }

  private static Program program(int rows) {
    Buffer logRatio = Buffer.input("logRatio", 1);
    Buffer proposal = Buffer.input("proposal", rows);
    Buffer current = Buffer.state("current", rows);
    Buffer accepted = Buffer.state("accepted", 1);
    Builder code = new Builder();
    Value uniform = code.apply(Uniform.DRAW, Constant.integer(0));
    Value passes = code.lt(code.log(uniform), code.load(logRatio, 0));
    code.store(accepted, 0, code.toReal(passes));
    Step.copy(code, passes, proposal, current);
    return code.build("accept", List.of(logRatio, proposal, current, accepted));
  }
}
