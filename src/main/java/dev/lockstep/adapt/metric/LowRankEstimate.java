package dev.lockstep.adapt.metric;

import dev.lockstep.adapt.Vectors;
import dev.lockstep.adapt.WarmupPolicy;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.HostMatrices;
import dev.lockstep.chains.LowRankFactor;
import dev.lockstep.chains.MatrixFactor;
import dev.lockstep.chains.MetricRoom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The low-rank metric that some positions and their gradients call for (nuts-rs): a diagonal
 * scaling, then the dense estimate within the directions where either varies most.
 *
 * @param gain about how many times fewer steps HMC needs than under the diagonal alone
 */
record LowRankEstimate(MatrixFactor diagonal, LowRankFactor factor, double gain) {
  /** The samples worth gathering. */
  static final int SAMPLES = 1024;

  private static final int CANDIDATES = 16;
  private static final int POWER_ITERATIONS = 3;

  /** A direction is corrected if its variance is off by more than this factor. */
  private static final double NOTABLE = 2;

  /**
   * Half the samples pick the directions and the rest measure them, so noise is not amplified.
   *
   * @param price for a rank, the gain that repays it; where that is zero, the rank is the fullest
   */
  static Optional<LowRankEstimate> of(
      List<double[]> positions, List<double[]> gradients, IntToDoubleFunction price) {
    int half = positions.size() / 2;
    if (half < MetricEstimate.samplesForMatrix(2 * CANDIDATES)) {
      return Optional.empty();
    }
    MatrixFactor diagonal = estimate(positions, gradients, false).diagonal();
    List<double[]> z = centered(positions, diagonal.inverse());
    List<double[]> h = centered(gradients, diagonal);
    List<double[]> basis =
        orthonormal(
            Stream.concat(
                    leading(z.subList(0, half)).stream(), leading(h.subList(0, half)).stream())
                .toList());
    if (basis.isEmpty()) {
      return Optional.empty();
    }
    // The directions that stay uncorrected set the level that the others are brought to.
    double level =
        basis.size() < diagonal.dimension() ? Math.sqrt(outside(z, basis) / outside(h, basis)) : 1;
    double scale = level > 0 && Double.isFinite(level) ? Math.sqrt(level) : 1;
    return estimate(
            project(z.subList(half, z.size()), basis),
            project(h.subList(half, h.size()), basis),
            true)
        .dense()
        .flatMap(within -> SymmetricEigen.of(within.times(1 / scale).covariance()))
        .map(spectrum -> cheapest(diagonal.times(scale), basis, spectrum, price));
  }

  /** The squared length of the samples outside the span of a basis. */
  private static double outside(List<double[]> samples, List<double[]> basis) {
    return squares(samples) - squares(project(samples, basis));
  }

  private static double squares(List<double[]> vectors) {
    return vectors.stream().mapToDouble(vector -> Vectors.dot(vector, vector)).sum();
  }

  private static LowRankEstimate cheapest(
      MatrixFactor diagonal,
      List<double[]> basis,
      SymmetricEigen spectrum,
      IntToDoubleFunction price) {
    LowRankEstimate best = select(diagonal, basis, spectrum, MetricRoom.RANK);
    for (int rank = MetricRoom.RANK / 2; rank > 0; rank /= 2) {
      LowRankEstimate rival = select(diagonal, basis, spectrum, rank);
      if (rival.gain * price.applyAsDouble(best.factor.paddedRank())
          > best.gain * price.applyAsDouble(rival.factor.paddedRank())) {
        best = rival;
      }
    }
    return best;
  }

  private static LowRankEstimate select(
      MatrixFactor diagonal, List<double[]> basis, SymmetricEigen spectrum, int rank) {
    double[] variances = Arrays.stream(spectrum.values()).map(v -> Math.max(v, 1e-12)).toArray();
    List<Integer> kept =
        IntStream.range(0, variances.length)
            .filter(k -> variances[k] > NOTABLE || variances[k] < 1 / NOTABLE)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -Math.abs(StrictMath.log(variances[k]))))
            .limit(rank)
            .toList();
    double[][] directions =
        kept.stream().map(k -> combine(basis, spectrum.vectors()[k])).toArray(double[][]::new);
    double[] stretches = kept.stream().mapToDouble(k -> Math.sqrt(variances[k])).toArray();
    double[] left =
        IntStream.range(0, variances.length)
            .filter(k -> !kept.contains(k))
            .mapToDouble(k -> variances[k])
            .toArray();
    int dimension = diagonal.dimension();
    return new LowRankEstimate(
        diagonal,
        new LowRankFactor(diagonal.scales(), directions, stretches),
        steps(variances, dimension) / steps(left, dimension));
  }

  /** As in {@link MetricChoice}, for a Gaussian whose other variances are 1. */
  private static double steps(double[] variances, int dimension) {
    double widest = Math.max(1, Arrays.stream(variances).max().orElse(1));
    double excess = Arrays.stream(variances).map(v -> 1 / (v * v) - 1).sum();
    return Math.sqrt(widest * Math.sqrt(1 + excess / dimension));
  }

  private static MetricEstimate estimate(
      List<double[]> positions, List<double[]> gradients, boolean full) {
    return new MetricEstimate(
        Moments.of(positions, full),
        Moments.of(gradients, full),
        0,
        WarmupPolicy.STANDARD.pooling().leastProduct());
  }

  private static List<double[]> centered(List<double[]> samples, Factor scaling) {
    double[] weights = new double[samples.size()];
    Arrays.fill(weights, 1.0 / weights.length);
    double[] mean = combine(samples, weights);
    return samples.stream().map(sample -> scaling.apply(Vectors.plus(sample, -1, mean))).toList();
  }

  /** The directions in which samples vary most, by subspace iteration. */
  private static List<double[]> leading(List<double[]> samples) {
    List<double[]> directions =
        orthonormal(
            IntStream.range(0, CANDIDATES)
                .mapToObj(k -> samples.get(k * samples.size() / CANDIDATES))
                .toList());
    double[][] byCoordinate = HostMatrices.transpose(rows(samples));
    for (int i = 0; i < POWER_ITERATIONS; i++) {
      directions =
          orthonormal(
              List.of(
                  HostMatrices.product(
                      HostMatrices.product(rows(directions), byCoordinate), rows(samples))));
    }
    return directions;
  }

  /** Gram-Schmidt, twice over for accuracy. A vector in the span of earlier ones is left out. */
  private static List<double[]> orthonormal(List<double[]> vectors) {
    List<double[]> basis = new ArrayList<>();
    for (double[] vector : vectors) {
      double[] rest = vector;
      for (int pass = 0; pass < 2; pass++) {
        for (double[] earlier : basis) {
          rest = Vectors.plus(rest, -Vectors.dot(rest, earlier), earlier);
        }
      }
      if (Vectors.norm(rest) > 1e-8 * Vectors.norm(vector)) {
        basis.add(Vectors.unit(rest));
      }
    }
    return basis;
  }

  /** Each vector's products with all the axes. */
  private static List<double[]> project(List<double[]> vectors, List<double[]> axes) {
    return List.of(HostMatrices.product(rows(vectors), HostMatrices.transpose(rows(axes))));
  }

  private static double[] combine(List<double[]> vectors, double[] weights) {
    return HostMatrices.combination(weights, rows(vectors));
  }

  private static double[][] rows(List<double[]> vectors) {
    return vectors.toArray(double[][]::new);
  }
}
