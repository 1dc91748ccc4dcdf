package dev.lockstep.compiler.ir;

import java.util.List;
import java.util.Optional;

/** Runs its body once for each value of the counter, unless an {@link Exit} ends it early. */
public record Loop(Counter counter, List<Statement> body) implements Statement {
  /** The count of a loop that is meant to end by its {@link Exit}. */
  public static final int OPEN_ENDED = (1 << 24) + 1;

  /** The count of a solver's loop, which has a limit of its own and never goes on the tape. */
  public static final int UNTIL_SOLVED = Integer.MAX_VALUE - 1;

  public boolean isSolver() {
    return Constant.is(count(), UNTIL_SOLVED);
  }

  public Optional<Exit> exit() {
    return !body.isEmpty() && body.get(body.size() - 1) instanceof Exit exit
        ? Optional.of(exit)
        : Optional.empty();
  }

  /** The body without its exit. */
  public List<Statement> work() {
    return exit().isPresent() ? body.subList(0, body.size() - 1) : body;
  }

  /** For estimates of work: the literal that is the count or caps it, or else a guess. */
  public int likelyCount(int guess) {
    if (count() instanceof Constant known) {
      return isSolver() ? guess : known.intValue();
    }
    long most = Range.of(count()).high();
    return count() instanceof Compute choice
            && choice.is(Op.SELECT)
            && Constant.is(choice.operand(2), (double) most)
        ? (int) most
        : guess;
  }

  public Value count() {
    return counter.count();
  }

  @Override
  public List<Value> operands() {
    return List.of(count());
  }

  @Override
  public List<List<Statement>> blocks() {
    return List.of(body);
  }
}
