package dev.lockstep.backend;

/** Turns values that are laid out {@code [draw][chain]} into an array for each chain. */
public final class ColumnLayout {
  private ColumnLayout() {}

  /** Takes out the chains from {@code from} up to {@code to}. */
  public static double[][] byChain(double[] values, int chains, int from, int to) {
    double[][] byChain = new double[to - from][values.length / chains];
    copyChains(values, chains, from, byChain, 0);
    return byChain;
  }

  /** As {@link #byChain}, into given arrays from their {@code first} draw on. */
  public static void copyChains(
      double[] values, int chains, int from, double[][] byChain, int first) {
    int length = values.length / chains;
    for (int chain = 0; chain < byChain.length; chain++) {
      double[] draws = byChain[chain];
      for (int draw = 0; draw < length; draw++) {
        draws[first + draw] = values[draw * chains + from + chain];
      }
    }
  }
}
