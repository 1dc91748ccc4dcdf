package dev.lockstep.adapt.metric;

import dev.lockstep.adapt.Vectors;
import dev.lockstep.backend.Field;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The scales of one fold of chains, and the largest eigenvalues that MEADS is tuned by. */
public final class FoldMoments {
  private final Chains chains;
  private final Groups groups;
  private final int dimension;
  private final Field offsets;
  private final Field gradients;
  private final HostValues chosen;
  private final HostValues origin;
  private final Step select;

  /**
   * A fold's statistics. The eigenvalues are NaN where it has no spread.
   *
   * @param ofPositions the largest eigenvalue of the covariance of positions over their scales
   * @param ofGradients that of the second moment of gradients times those scales
   */
  public record Estimate(Factor scales, double ofPositions, double ofGradients) {}

  public FoldMoments(Chains chains, Field folds) {
    this.chains = chains;
    groups = chains.groups();
    dimension = chains.dimension();
    offsets = groups.field(dimension);
    gradients = groups.field(dimension);
    chosen = groups.values(1);
    origin = groups.values(dimension);
    Step.Writer writer = groups.writer("select_fold");
    Buffer wanted = writer.reads(chosen);
    Buffer center = writer.reads(origin);
    Buffer fold = writer.reads(folds);
    Buffer x = writer.reads(chains.current().position());
    Buffer g = writer.reads(chains.current().gradient());
    Buffer xOut = writer.writes(offsets);
    Buffer gOut = writer.writes(gradients);
    select =
        writer.compile(
            code -> {
              Value member = code.eq(code.load(fold, 0), code.load(wanted, 0));
              code.loop(
                  dimension,
                  i -> {
                    code.store(
                        xOut,
                        i,
                        code.select(member, code.sub(code.load(x, i), code.load(center, i)), 0));
                    code.store(gOut, i, code.select(member, code.load(g, i), 0));
                  });
            });
  }

  /** Measures one fold of so many chains, and gives the estimate of any active group. */
  public IntFunction<Estimate> of(int fold, int size) {
    double[][] totals = groups.sums(chains.current().position());
    for (int group : groups.active()) {
      // Any nearby origin keeps the squares from cancelling.
      origin.set(group, Vectors.times(1.0 / groups.size(), totals[group]));
      chosen.set(group, fold);
    }
    groups.run(select::run);
    double[][] sums = groups.sums(offsets);
    double[][] ofOffsets = groups.gram(offsets);
    double[][] ofGradients = groups.gram(gradients);
    return group -> estimate(size, sums[group], ofOffsets[group], ofGradients[group]);
  }

  private Estimate estimate(int size, double[] sums, double[] ofOffsets, double[] products) {
    Moments positions = new Moments(dimension, true);
    positions.add(size, new double[dimension], sums, ofOffsets);
    double[] scales =
        IntStream.range(0, dimension).mapToDouble(i -> Math.sqrt(positions.variance(i))).toArray();

    return new Estimate(
        Factor.diagonal(scales),
        largestEigenvalue(
            size, k -> positions.covariance(k / dimension, k % dimension) / scaling(scales, k)),
        largestEigenvalue(size, k -> products[k] / size * scaling(scales, k)));
  }

  private double scaling(double[] scales, int entry) {
    return scales[entry / dimension] * scales[entry % dimension];
  }

  /** The ratio tr(S^2) / tr(S), less what a sample of this size adds to it by chance. */
  private double largestEigenvalue(int size, IntToDoubleFunction entry) {
    double trace =
        IntStream.range(0, dimension)
            .mapToDouble(i -> entry.applyAsDouble(i * (dimension + 1)))
            .sum();
    double squares =
        IntStream.range(0, dimension * dimension).mapToDouble(entry).map(x -> x * x).sum();
    return Math.max(trace / dimension, squares / trace - trace / size);
  }
}
