package dev.lockstep;

import dev.lockstep.model.Distribution;
import dev.lockstep.model.Int;
import dev.lockstep.model.State;
import dev.lockstep.sampler.gibbs.Rule;
import dev.lockstep.sampler.gibbs.SweepBlock;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Some parameters of a model, by name, and how {@link Sampler#gibbs} updates them. It is immutable.
 */
public final class Block {
  final SweepBlock block;

  private Block(SweepBlock block) {
    this.block = block;
  }

  /**
   * Draws a parameter from its full conditional, written on the constrained scale. The conditional
   * is checked against the model's density before and after warm-up, and refused if it is wrong.
   *
   * <pre>{@code
   * Block.conditional("x", s -> normal(s.real("y").times(0.8), 0.6));
   * }</pre>
   */
  public static Block conditional(String parameter, Function<State, Distribution> distribution) {
    return new Block(SweepBlock.conditional(new Rule(parameter, distribution)));
  }

  /**
   * Draws each element of a vector, or each row of a matrix, from a full conditional that is given
   * its index. They must be independent of each other, given the other parameters.
   */
  public static Block conditional(
      String parameter, BiFunction<State, Int, Distribution> distribution) {
    return new Block(SweepBlock.conditional(new Rule(parameter, distribution, true)));
  }

  /** Updates the parameters of a proposal by Metropolis-Hastings. */
  public static Block of(Proposal proposal) {
    return new Block(SweepBlock.proposal(proposal.rules));
  }

  /**
   * Updates parameters with any sampler, which warms up as it does on a whole model. Integers among
   * them are drawn from their exact conditionals.
   */
  public static Block of(Sampler sampler, String parameter, String... more) {
    List<String> names = Stream.concat(Stream.of(parameter), Stream.of(more)).toList();
    return new Block(SweepBlock.sampledBy(sampler.algorithm, names));
  }
}
