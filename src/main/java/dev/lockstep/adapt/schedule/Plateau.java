package dev.lockstep.adapt.schedule;

/** Tells when a series has stopped trending, by comparing its last two windows. */
final class Plateau {
  private final double[] recent;
  private final double tolerance;
  private int count;

  Plateau(int window, double tolerance) {
    recent = new double[2 * window];
    this.tolerance = tolerance;
  }

  void add(double value) {
    System.arraycopy(recent, 1, recent, 0, recent.length - 1);
    recent[recent.length - 1] = value;
    count++;
  }

  void restart() {
    count = 0;
  }

  boolean isReached() {
    int window = recent.length / 2;
    double change = 0;
    for (int i = 0; i < window; i++) {
      change += (recent[window + i] - recent[i]) / window;
    }
    return count >= recent.length && Math.abs(change) < tolerance;
  }
}
