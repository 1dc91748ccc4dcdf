package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.error.limit.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Moves a point into a model's support, on the host, by changing one coordinate at a time so that
 * its {@link Violations} fall. Drawing whole points cannot do that when each of many coordinates
 * has limits of its own.
 */
public final class SupportSearch {
  /** All the work that one model is given, in statements: up to half a minute. */
  private static final double MOST_WORK = 4e9;

  /** Once there is a start that chains can share, others are worth less. */
  private static final double MOST_WORK_FOR_MORE = MOST_WORK / 16;

  /** Searches that may fail before any succeeds. */
  private static final int MOST_FAILURES = 3;

  /** Sweeps that may pass without progress, while moves that cost nothing make room. */
  private static final int PATIENCE = 30;

  private static final double SHORTEST_REAL_STEP = 0x1p-20;
  private static final int MOST_STEPS = 200;

  private final List<Interpreter> measures = new ArrayList<>();
  private final Map<Integer, Range> integers = new HashMap<>();
  private double work;
  private int failures;
  private boolean hasFound;

  public SupportSearch(CompiledModel model) {
    for (boolean ofTerms : List.of(false, true)) {
      measures.add(new Interpreter(WorkCount.of(Violations.of(model, ofTerms)), model.data()));
    }
    for (Parameter parameter : model.source().annotations().integerParameters()) {
      for (int i = 0; i < parameter.coordinates(); i++) {
        integers.put(parameter.firstCoordinate() + i, parameter.integers().orElseThrow());
      }
    }
  }

  /** Whether another search is worth its time. */
  public boolean goesOn() {
    return hasWork() && (hasFound || failures < MOST_FAILURES);
  }

  /**
   * Moves a position as near to the support as it can, and tells whether it is inside. The moves
   * follow from the position alone.
   *
   * @param free the coordinates that may change
   */
  public boolean repair(double[] position, int[] free) {
    SplittableRandom random = new SplittableRandom(Arrays.hashCode(position));
    boolean found =
        measures.stream().allMatch(measure -> new Descent(measure, position, random).run(free));
    hasFound |= found;
    failures += found ? 0 : 1;
    return found;
  }

  private boolean hasWork() {
    return work < (hasFound ? MOST_WORK_FOR_MORE : MOST_WORK);
  }

  /** The search under one measure. */
  private final class Descent {
    private final Interpreter measure;
    private final double[] position;
    private final SplittableRandom random;
    private double violation;

    Descent(Interpreter measure, double[] position, SplittableRandom random) {
      this.measure = measure;
      this.position = position;
      this.random = random;
      violation = evaluate();
    }

    boolean run(int[] free) {
      for (int idle = 0; idle < PATIENCE && violation > 0 && hasWork(); ) {
        double before = violation;
        for (int i = 0; i < free.length && violation > 0 && hasWork(); i++) {
          improve(free[i]);
        }
        // A real can creep toward a limit for ever.
        idle = violation < before - 1e-3 ? 0 : idle + 1;
      }
      return violation == 0;
    }

    /** A fresh value, for a fault that shows no gap, and then steps that grow while they help. */
    private void improve(int coordinate) {
      Range range = integers.get(coordinate);
      tryValue(
          coordinate,
          range == null
              ? random.nextDouble(-2, 2)
              : (double) random.nextLong(range.low(), range.high() + 1));
      double step = random.nextBoolean() ? 1 : -1;
      double shortest = range == null ? SHORTEST_REAL_STEP : 1;
      for (int n = 0;
          n < MOST_STEPS && Math.abs(step) >= shortest && violation > 0 && hasWork();
          n++) {
        double from = position[coordinate];
        double ahead = tryValue(coordinate, from + step);
        double behind = ahead < 0 ? 0 : tryValue(coordinate, from - step);
        if (ahead < 0 || behind < 0) {
          step *= ahead < 0 ? 2 : -2;
        } else if (Math.abs(step) <= 1 && (ahead == 0 || behind == 0)) {
          return;
        } else {
          position[coordinate] = from;
          step /= 2;
        }
      }
    }

    /** Keeps a value unless it is worse, and gives the change that it makes to the violation. */
    private double tryValue(int coordinate, double value) {
      Range range = integers.get(coordinate);
      if (range != null && (value < range.low() || value > range.high())) {
        return Double.POSITIVE_INFINITY;
      }
      double old = position[coordinate];
      position[coordinate] = value;
      double tried = evaluate();
      double change = tried - violation;
      if (change <= 0) {
        violation = tried;
      } else {
        position[coordinate] = old;
      }
      return change;
    }

    private double evaluate() {
      Cancellation.check();
      double[] total = new double[1];
      double[] statements = {position.length};
      measure.run(position, total, statements);
      work += statements[0];
      return total[0];
    }
  }
}
