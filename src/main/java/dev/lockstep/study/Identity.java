package dev.lockstep.study;

import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.io.data.DataVariable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/**
 * What a checkpoint knows a data set by. One that was given is known by its bits. One that was
 * simulated is known by what it was made from, and by a sketch that rounding does not move, since
 * another compiler rounds otherwise. Both are stored, so neither formula may change.
 */
record Identity(long digest, double sketch) {
  private static final double TOLERANCE = 1e-7;

  /** It leaves out the cause of a fault, which names a file that may have been moved. */
  static Identity of(Replicate replicate) {
    Digest digest = new Digest().add(replicate.id).add(replicate.scenario);
    if (replicate.design != null) {
      return new Identity(digest.add(replicate.design).value(), sketch(replicate.data));
    }
    digest.add(replicate.data).add(replicate.truth).add(replicate.fault == null ? 0 : 1);
    replicate.gappedCells.forEach(digest::add);
    return new Identity(digest.value(), 0);
  }

  /** What it was known by in release 0.1.0, to which a truth with a missing value was no array. */
  private static Identity withUnreadTruths(Replicate replicate) {
    DataSet truth = replicate.truth;
    for (String name : Numbers.names(replicate.truth)) {
      if (Arrays.stream(Numbers.of(replicate.truth, name)).anyMatch(Double::isNaN)) {
        truth = truth.overriddenBy(DataSets.of(List.of(new DataVariable(name, null, "")), ""));
      }
    }
    return of(replicate.truth(truth));
  }

  boolean isOf(Replicate replicate, boolean sameGenerators) {
    return matches(of(replicate), sameGenerators)
        || matches(withUnreadTruths(replicate), sameGenerators);
  }

  /** Other generators make other data from the same simulator, so a sketch then tells nothing. */
  boolean matches(Identity other, boolean sameGenerators) {
    return digest == other.digest
        && (!sameGenerators || Math.abs(sketch - other.sketch) <= TOLERANCE);
  }

  /** A sum with weights that follow no pattern, in which each variable counts on its own scale. */
  private static double sketch(DataSet data) {
    double sum = 0;
    for (String name : new TreeSet<>(Numbers.names(data))) {
      double[] values = Numbers.of(data, name);
      double scale = Arrays.stream(values).map(Math::abs).filter(Double::isFinite).max().orElse(0);
      // A variable that is zero up to rounding must not count on the scale of its noise.
      scale = Math.max(scale, 1e-6);
      int phase = name.hashCode();
      sum += Math.sin(phase) * (1 + Math.log(scale));
      for (int i = 0; i < values.length; i++) {
        sum += Math.sin(phase + 1.0 + i) * (Double.isFinite(values[i]) ? values[i] / scale : 2);
      }
    }
    return sum;
  }
}
