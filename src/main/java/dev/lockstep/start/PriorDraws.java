package dev.lockstep.start;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.Unconstraining;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Starts that are picked from the draws of a run on the prior. */
public final class PriorDraws implements Origin {
  /** Under an improper prior a positive parameter runs on until it overflows, and stops there. */
  private static final double ABSURD = 1e100;

  private static final int MOST_NAMED = 3;

  private final double[][] columns;
  private final Interpreter inverse;
  private final SplittableRandom random;

  /**
   * Takes the draws of each column that is a parameter.
   *
   * @param escaped the coordinates in which the run's chains kept spreading out
   * @throws InputException if the prior is improper
   */
  public PriorDraws(TracedModel model, double[][] columns, List<String> escaped, long seed) {
    Stream<String> absurd =
        IntStream.range(0, columns.length)
            .filter(i -> Arrays.stream(columns[i]).anyMatch(x -> Math.abs(x) > ABSURD))
            .mapToObj(model.columns()::get);
    String improper =
        Stream.concat(escaped.stream(), absurd)
            .distinct()
            .limit(MOST_NAMED)
            .collect(Collectors.joining(", "));
    if (!improper.isEmpty()) {
      throw new InputException(
          "cannot start from the prior: it is improper, or too wide to draw from, for "
              + improper
              + "; give every parameter a proper prior, or start another way");
    }
    this.columns = columns;
    inverse = new Interpreter(Unconstraining.of(model, parameter -> true), model.data());
    random = new SplittableRandom(seed);
  }

  @Override
  public void adjust(int chain, double[] position) {
    int draw = random.nextInt(columns[0].length);
    inverse.run(Arrays.stream(columns).mapToDouble(column -> column[draw]).toArray(), position);
  }

  @Override
  public InputException refusal(int chain, InputException cause) {
    return new InputException(cause.location().orElse(null), "from the prior, " + cause.problem());
  }
}
