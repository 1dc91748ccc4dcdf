package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Range;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A comparison of a model's compiled gradient with finite differences of its log density.
 *
 * @param direction the first coordinate that failed; else the worst, or a mixture of all of them
 * @param error the relative difference there, beyond what rounding explains
 * @param conclusive whether the differences agree with the gradient, or else with each other
 */
public record GradientCheck(
    String direction, double compiled, double differenced, double error, boolean conclusive) {
  private static final double TOLERANCE = 1e-6;
  private static final double[] STEPS = {1e-4, 1e-5, 1e-3, 1e-2, 1e-6, 1e-7};
  private static final int MOST_COORDINATES = 32;
  private static final int MOST_STARTS = 100;

  private static final int MOST_POINTS = 20;

  /** Two differences agree if their gap is this share of their distance from the gradient. */
  private static final double AGREEMENT = 0.01;

  public boolean passed() {
    return error <= TOLERANCE;
  }

  /**
   * Checks at a random point. Where the density has too few digits for differences to tell
   * anything, as when it subtracts nearly equal numbers, it tries some others.
   *
   * @throws InputException if no point with a finite density turns up
   */
  public static GradientCheck of(CompiledModel model, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    HostModel host = new HostModel(model);
    double[] position = new double[0];
    List<GradientCheck> unclear = new ArrayList<>();
    for (int attempt = 0; attempt < MOST_STARTS && unclear.size() < MOST_POINTS; attempt++) {
      double radius = attempt % 2 == 0 ? 0.5 : 2;
      position = random.doubles(model.dimension(), -radius, radius).toArray();
      drawIntegers(model, position, random);
      if (Double.isFinite(host.logDensity(position))) {
        GradientCheck check = at(model, position);
        if (check.conclusive) {
          return check;
        }
        unclear.add(check);
      }
    }
    if (!unclear.isEmpty()) {
      return unclear.get(0);
    }
    if (new SupportSearch(model).repair(position, IntStream.range(0, position.length).toArray())) {
      return at(model, position);
    }
    throw host.explainBadStart(position);
  }

  /** Gives each integer parameter random values, or one of its bounds, as data often demand. */
  public static void drawIntegers(CompiledModel model, double[] position, SplittableRandom random) {
    for (Parameter parameter : model.source().annotations().integerParameters()) {
      Range range = parameter.integers().orElseThrow();
      int choice = random.nextInt(4);
      long low = choice == 0 ? range.high() : range.low();
      long high = choice == 1 ? range.low() : range.high();
      for (int i = 0; i < parameter.coordinates(); i++) {
        position[parameter.firstCoordinate() + i] = (double) random.nextLong(low, high + 1);
      }
    }
  }

  /** Checks at a point where the density is finite. Many coordinates are checked together. */
  public static GradientCheck at(CompiledModel model, double[] position) {
    HostModel host = new HostModel(model);
    double[] gradient = host.gradient(position);
    int dimension = position.length;
    double[] mixture = new SplittableRandom(dimension).doubles(dimension, -1, 1).toArray();
    Annotations declared = model.source().annotations();
    Arrays.setAll(mixture, i -> declared.isInteger(i) ? 0 : mixture[i]);
    int[] reals = IntStream.range(0, dimension).filter(i -> !declared.isInteger(i)).toArray();
    GradientCheck worst = along("all parameters together", mixture, host, position, gradient);
    int count = Math.min(reals.length, MOST_COORDINATES);
    for (int k = 0; k < count; k++) {
      int coordinate = reals[(int) ((long) k * (reals.length - 1) / Math.max(1, count - 1))];
      double[] axis = new double[dimension];
      axis[coordinate] = 1;
      String name = model.source().coordinates().get(coordinate);
      GradientCheck check = along(name, axis, host, position, gradient);
      if (!check.passed()) {
        return check; // A coordinate tells the user more than the mixture does.
      }
      if (check.error > worst.error) {
        worst = check;
      }
    }
    return worst;
  }

  /** Long sums lose many ulps. Over so short a distance, second differences are all rounding. */
  private static double roundingNoise(DoubleUnaryOperator line) {
    double middle = line.applyAsDouble(0);
    double noise = 4 * Math.ulp(middle);
    for (double distance : new double[] {1e-10, 1e-9}) {
      double bend = line.applyAsDouble(distance) + line.applyAsDouble(-distance) - 2 * middle;
      noise = Double.isFinite(bend) ? Math.max(noise, Math.abs(bend)) : noise;
    }
    return 4 * noise;
  }

  private static GradientCheck along(
      String name, double[] direction, HostModel host, double[] position, double[] gradient) {
    double compiled = 0;
    for (int i = 0; i < direction.length; i++) {
      compiled += direction[i] == 0 ? 0 : direction[i] * gradient[i];
    }
    DoubleUnaryOperator line =
        distance -> {
          double[] moved = new double[position.length];
          Arrays.setAll(moved, i -> position[i] + distance * direction[i]);
          return host.logDensity(moved);
        };
    double noise = 0;
    GradientCheck best =
        new GradientCheck(name, compiled, Double.NaN, Double.POSITIVE_INFINITY, true);
    double[] estimates = new double[STEPS.length];
    // No one step suits all scales, and a wrong gradient agrees at none.
    for (int i = 0; i < STEPS.length && !best.passed(); i++) {
      double h = STEPS[i];
      double near = line.applyAsDouble(h) - line.applyAsDouble(-h);
      double far = line.applyAsDouble(2 * h) - line.applyAsDouble(-2 * h);
      double differenced = (8 * near - far) / (12 * h);
      estimates[i] = differenced;
      if (i == 0
          && !(Math.abs(compiled - differenced)
              <= TOLERANCE * Math.max(1, Math.abs(differenced)))) {
        noise = roundingNoise(line); // It costs more than the difference, and is seldom needed.
      }
      double excess = Math.max(0, Math.abs(compiled - differenced) - noise / Math.max(h, STEPS[0]));
      double error = excess / Math.max(1, Math.abs(differenced));
      if (error < best.error) {
        best = new GradientCheck(name, compiled, differenced, error, true);
      }
    }
    return best.passed() || !Double.isFinite(compiled) || isConfirmed(best, estimates)
        ? best
        : new GradientCheck(name, compiled, best.differenced, best.error, false);
  }

  /** Whether another step gives the same difference as the one that came closest. */
  private static boolean isConfirmed(GradientCheck closest, double[] estimates) {
    double gap = AGREEMENT * Math.abs(closest.differenced - closest.compiled);
    return Arrays.stream(estimates).filter(x -> Math.abs(x - closest.differenced) <= gap).count()
        > 1;
  }
}
