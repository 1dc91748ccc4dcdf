package dev.lockstep.sampler.adapt;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Factor;
import dev.lockstep.sampler.MetricRoom;
import dev.lockstep.sampler.Preconditioner;
import dev.lockstep.sampler.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Follows how the chains lie in whitened coordinates: their centre, their widest direction, and the
 * moments that the metric is made from. A chain far outside the rest is pulled in first, position
 * and gradient alike, so that it cannot outweigh them.
 */
final class Spread {
  /** How many times the median squared length a chain's pair may have. */
  private static final double REACH = 25;

  /** A proper density has a product of variances of at least 1 (Cramer-Rao). */
  static final double LEAST_PRODUCT = 0.04;

  private final Chains chains;
  private final Pairs pairs;
  private final int dimension;
  private final Field centered;
  private final Field gradients;
  private final Field pulls;
  private final Field scalars;
  private final Shared sharedCenter;
  private final Shared sharedDirection;
  private final Shared sharedReach;
  private final Step summarize;
  private final Mixing alongWidest;

  private final double rate;

  // Samples for a low-rank metric, in the model's coordinates.
  private final List<double[]> keptPositions = new ArrayList<>();
  private final List<double[]> keptGradients = new ArrayList<>();

  private double[] windowOrigin;
  private double[] center;
  private double[] direction;
  private double widestVariance = 1;
  private double squaredLength;
  private double stiffness;
  private boolean metricIsFinal;

  Spread(Chains chains, Pairs pairs) {
    this.chains = chains;
    this.pairs = pairs;
    Ensemble ensemble = chains.ensemble();
    dimension = chains.dimension();
    rate = rate(chains);
    centered = ensemble.field(dimension);
    gradients = pairs.gradients();
    pulls = ensemble.field(dimension);
    scalars = ensemble.field(3);
    sharedCenter = ensemble.shared(dimension);
    sharedDirection = ensemble.shared(dimension);
    sharedReach = ensemble.shared(1);
    summarize = summarize();
    alongWidest = new Mixing(rate);
    center = new double[dimension];
    windowOrigin = center;
    direction = new double[dimension];
    Arrays.setAll(direction, i -> StrictMath.sin(i + 1));
    direction = Vectors.unit(direction);
    squaredLength = 2.0 * dimension;
    stiffness = dimension;
  }

  /** The weight of one iteration in a running average. Fewer chains need a longer memory. */
  static double rate(Chains chains) {
    return chains.count() / (chains.count() + 64.0);
  }

  /** Starts from the chains' mean. */
  void begin() {
    double[] sums = chains.ensemble().sums(chains.current().position());
    double[] mean = Vectors.plus(new double[dimension], 1.0 / chains.count(), sums);
    center = chains.preconditioner().factor().inverse().apply(mean);
    windowOrigin = center;
    pairs.discard();
    publish();
  }

  /** Looks at a tile's current points, whose gradients must be up to date. */
  void measure(Tile tile) {
    Preconditioner preconditioner = chains.preconditioner();
    preconditioner.whitenPosition(tile, chains.current().position(), centered);
    preconditioner.whitenGradient(tile, chains.current().gradient(), gradients);
    summarize.run(tile);
    if (!metricIsFinal) {
      pairs.finish(tile);
    }
  }

  /** Takes in what {@link #measure} found on all tiles. */
  void pool() {
    Ensemble ensemble = chains.ensemble();
    int count = chains.count();
    double[] total =
        metricIsFinal
            ? ensemble.sums(pairs.positions())
            : pairs.pool(count, Vectors.plus(center, -1, windowOrigin));
    double[] projections = ensemble.read(scalars.row(0));
    center = Vectors.plus(center, rate / count, total);
    // One step of the power method on the running covariance.
    double[] pulled = Vectors.plus(new double[dimension], rate / count, ensemble.sums(pulls));
    direction = Vectors.unit(Vectors.plus(pulled, (1 - rate) * widestVariance, direction));
    double norm = Vectors.norm(projections);
    widestVariance += rate * (norm * norm / count - widestVariance);
    squaredLength += rate * (new Quantiles(ensemble.read(scalars.row(1))).median() - squaredLength);
    stiffness += rate * (ensemble.sums(scalars.row(2))[0] / count - stiffness);
    alongWidest.add(projections);
    publish();
  }

  /** Copies the latest points to the host, if a low-rank metric needs them as the window ends. */
  void keepSamples(int iterationsLeft) {
    int count = chains.count();
    if (chains.preconditioner().room() != MetricRoom.LOW_RANK
        || (long) iterationsLeft * count >= LowRankEstimate.SAMPLES) {
      return;
    }
    double[] x = chains.ensemble().read(chains.current().position());
    double[] g = chains.ensemble().read(chains.current().gradient());
    double[] lengths = chains.ensemble().read(scalars.row(1));
    int taken = Math.min(count, LowRankEstimate.SAMPLES);
    for (int k = 0; k < taken; k++) {
      int chain = (int) ((long) k * count / taken);
      if (lengths[chain] < reach()) {
        keptPositions.add(ofChain(x, chain));
        keptGradients.add(ofChain(g, chain));
      }
    }
  }

  private double[] ofChain(double[] field, int chain) {
    double[] vector = new double[dimension];
    int count = chains.count();
    for (int i = 0; i < dimension; i++) {
      vector[i] = field[i * count + chain];
    }
    return vector;
  }

  private double reach() {
    return REACH * Math.max(squaredLength, dimension);
  }

  /** Ends a window and updates the metric. Gives the largest factor by which a scale moved. */
  double updateMetric(MetricChoice choice) {
    Factor old = chains.preconditioner().factor();
    double ridge = 0.1 / pairs.count();
    double change =
        choice.apply(pairs.close(ridge, ridge, LEAST_PRODUCT), keptPositions, keptGradients);
    keptPositions.clear();
    keptGradients.clear();
    Factor whitening = chains.preconditioner().factor().inverse();
    center = whitening.apply(old.apply(center));
    windowOrigin = center;
    double[] carried = whitening.apply(old.apply(direction));
    double stretch = Vectors.norm(carried);
    widestVariance = Math.max(1, widestVariance * stretch * stretch);
    direction = Vectors.unit(carried);
    alongWidest.skip();
    publish();
    return change;
  }

  /** Stops pooling the moments for a metric, since no window is to follow. */
  void endWindows() {
    metricIsFinal = true;
  }

  /** Ends a window with the metric as it is, so that no scale moves. */
  double keepMetric() {
    pairs.discard();
    keptPositions.clear();
    keptGradients.clear();
    return 1;
  }

  /** The whitened positions that were last measured, less the centre. */
  Field centered() {
    return centered;
  }

  Shared center() {
    return sharedCenter;
  }

  /** The widest direction, of unit length. */
  Shared direction() {
    return sharedDirection;
  }

  /** The standard deviation along the widest direction. */
  double widest() {
    return Math.sqrt(widestVariance);
  }

  /** The mean squared length of the whitened gradient, which is the mean trace of the Hessian. */
  double stiffness() {
    return stiffness;
  }

  /** How often the chains have forgotten where they were along the widest direction. */
  double renewals() {
    return alongWidest.renewals();
  }

  double windowSamples() {
    return pairs.count();
  }

  private void publish() {
    sharedCenter.set(center);
    sharedDirection.set(direction);
    sharedReach.set(reach());
  }

  private Step summarize() {
    Step.Writer writer = Step.writer(chains.ensemble(), "summarize_spread");
    Buffer mean = writer.reads(sharedCenter);
    Buffer axis = writer.reads(sharedDirection);
    Buffer reach = writer.reads(sharedReach);
    Buffer z = writer.writes(centered);
    Buffer position = writer.writes(pairs.positions());
    Buffer gradient = writer.writes(gradients);
    Buffer pull = writer.writes(pulls);
    Buffer out = writer.writes(scalars);
    return writer.compile(
        code -> {
          Buffer along = code.accumulator("along");
          Buffer distance = code.accumulator("distance");
          Buffer steepness = code.accumulator("steepness");
          code.loop(
              dimension,
              i -> {
                Value offset = code.sub(code.load(z, i), code.load(mean, i));
                code.addTo(along, 0, code.mul(offset, code.load(axis, i)));
                code.addTo(distance, 0, code.square(offset));
                code.addTo(steepness, 0, code.square(code.load(gradient, i)));
                code.store(z, i, offset);
              });
          Value length = code.add(code.load(distance, 0), code.load(steepness, 0));
          Value sound = code.isFinite(length);
          Value shrink =
              code.min(code.sqrt(code.div(code.load(reach, 0), length)), Constant.real(1));
          UnaryOperator<Value> pulledIn = value -> code.select(sound, code.mul(value, shrink), 0);
          Value projection = pulledIn.apply(code.load(along, 0));
          code.store(out, 0, projection);
          code.store(out, 1, code.select(sound, length, code.load(reach, 0)));
          code.store(out, 2, pulledIn.apply(pulledIn.apply(code.load(steepness, 0))));
          code.loop(
              dimension,
              i -> {
                Value offset = pulledIn.apply(code.load(z, i));
                code.store(gradient, i, pulledIn.apply(code.load(gradient, i)));
                code.store(position, i, offset);
                code.store(pull, i, code.mul(offset, projection));
              });
        });
  }
}
