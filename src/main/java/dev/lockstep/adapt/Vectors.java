package dev.lockstep.adapt;

import dev.lockstep.chains.HostMatrices;
import java.util.Arrays;

/** Small vectors on the host. Plain loops, since a short fit ends before streams are compiled. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double norm(double[] vector) {
    return Math.sqrt(dot(vector, vector));
  }

  /** The vector scaled to length one, or a diagonal direction when it has none. */
  public static double[] unit(double[] vector) {
    double norm = norm(vector);
    boolean sound = norm > 0 && Double.isFinite(norm);
    double[] unit = new double[vector.length];
    for (int i = 0; i < unit.length; i++) {
      unit[i] = sound ? vector[i] / norm : 1 / Math.sqrt(unit.length);
    }
    return unit;
  }

  /** A unit vector that is unlikely to be orthogonal to anything, to start the power method. */
  public static double[] arbitrary(int dimension) {
    double[] vector = new double[dimension];
    Arrays.setAll(vector, i -> StrictMath.sin(i + 1));
    return unit(vector);
  }

  public static double[] times(double weight, double[] vector) {
    return plus(new double[vector.length], weight, vector);
  }

  /** The vector {@code a + weight * b}. */
  public static double[] plus(double[] a, double weight, double[] b) {
    double[] result = a.clone();
    HostMatrices.addMultiple(result, weight, b);
    return result;
  }

  public static double mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum / values.length;
  }
}
