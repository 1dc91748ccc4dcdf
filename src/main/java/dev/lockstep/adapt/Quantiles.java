package dev.lockstep.adapt;

import java.util.Arrays;
import org.apache.commons.math3.util.KthSelector;

/** Order statistics of one number from each chain. NaN counts as the largest. */
public final class Quantiles {
  private static final KthSelector SELECTOR = new KthSelector();

  private final double[] numbers;
  private final int count;

  public Quantiles(double[] values) {
    count = values.length;
    double[] kept = new double[count];
    int size = 0;
    for (double value : values) {
      kept[size] = value;
      size += Double.isNaN(value) ? 0 : 1;
    }
    numbers = size == count ? kept : Arrays.copyOf(kept, size);
  }

  public double at(double probability) {
    return ofRank((int) Math.round(probability * (count - 1)));
  }

  /** It selects, since a sort would make a chain cost more the more there are. */
  public double ofRank(int rank) {
    return rank < numbers.length ? SELECTOR.select(numbers, null, rank) : Double.NaN;
  }

  public double median() {
    return at(0.5);
  }
}
