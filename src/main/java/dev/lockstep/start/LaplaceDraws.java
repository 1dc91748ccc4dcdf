package dev.lockstep.start;

import dev.lockstep.error.InputException;
import dev.lockstep.optimize.Mode;
import java.util.List;
import java.util.SplittableRandom;

/** Starts that are drawn from the normal approximation at the mode. */
public final class LaplaceDraws implements Origin {
  private final double[] centre;
  private final double[] factor;
  private final boolean hasRival;
  private final SplittableRandom random;

  public LaplaceDraws(Mode mode, long seed) {
    centre = mode.position();
    factor = mode.factor();
    hasRival = mode.hasRival();
    random = new SplittableRandom(seed);
  }

  @Override
  public void adjust(int chain, double[] position) {
    System.arraycopy(centre, 0, position, 0, centre.length);
    for (int j = 0; j < centre.length; j++) {
      double normal = random.nextGaussian();
      for (int i = j; i < centre.length; i++) {
        position[i] += factor[i * centre.length + j] * normal;
      }
    }
  }

  @Override
  public InputException refusal(int chain, InputException cause) {
    return new InputException(
        cause.location().orElse(null), "from the Laplace approximation, " + cause.problem());
  }

  @Override
  public List<String> warnings() {
    return hasRival
        ? List.of(
            "The posterior has several modes, and all chains started near the highest, so they may"
                + " miss the others; try random starts, or tempering.")
        : List.of();
  }
}
