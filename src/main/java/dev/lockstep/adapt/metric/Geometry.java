package dev.lockstep.adapt.metric;

import dev.lockstep.adapt.PoolingPolicy;
import dev.lockstep.adapt.Quantiles;
import dev.lockstep.adapt.Renewals;
import dev.lockstep.adapt.Vectors;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Preconditioner;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Follows how the chains of each group lie in whitened coordinates: their centre, their widest
 * direction, and the moments that the metric is made from. A chain far outside the rest is pulled
 * in first, position and gradient alike, so that it cannot outweigh them.
 */
public final class Geometry {
  private final Chains chains;
  private final Groups groups;
  private final MomentWindow window;
  private final MetricChoice choice;
  private final PoolingPolicy policy;
  private final int dimension;
  private final Field centered;
  private final Field pulls;
  private final Field scalars;
  private final HostValues centers;
  private final HostValues directions;
  private final HostValues reaches;
  private final Consumer<Tile> measure;
  private final Shape[] shapes;

  public Geometry(Chains chains, MomentWindow window, MetricChoice choice, PoolingPolicy policy) {
    this.chains = chains;
    this.window = window;
    this.choice = choice;
    this.policy = policy;
    groups = chains.groups();
    dimension = chains.dimension();
    centered = groups.field(dimension);
    pulls = groups.field(dimension);
    scalars = groups.field(3);
    centers = groups.values(dimension);
    directions = groups.values(dimension);
    reaches = groups.values(1);
    Preconditioner metric = chains.preconditioner();
    measure =
        metric
            .whitenPosition(chains.current().position(), centered)
            .andThen(metric.whitenGradient(chains.current().gradient(), window.gradients()))
            .andThen(summarize()::run)
            .andThen(window::finish);
    shapes = new Shape[groups.count()];
  }

  /** Starts from each group's mean. */
  public void begin() {
    double[][] sums = groups.sums(chains.current().position());
    for (int group : groups.active()) {
      window.clear(group);
      shapes[group] = new Shape(group, Vectors.times(1.0 / groups.size(), sums[group]));
    }
  }

  /** Looks at a tile's current points, whose gradients must be up to date. */
  public void measure(Tile tile) {
    measure.accept(tile);
  }

  /**
   * Takes in what {@link #measure} found on all tiles.
   *
   * @param left the iterations until a group's metric is next updated, or -1 if it never will be
   */
  public void pool(IntUnaryOperator left) {
    MomentWindow.Sums sums = window.sums();
    double[][] pulled = groups.sums(pulls);
    double[][] each = groups.read(scalars);
    double[][] points = null;
    boolean lowRank = chains.preconditioner().room() == MetricRoom.LOW_RANK;
    for (int group : groups.active()) {
      Shape shape = shapes[group];
      long later = (long) left.applyAsInt(group) * groups.size();
      if (later >= 0) {
        sums.pool(group, groups.size(), Vectors.plus(shape.center, -1, shape.windowOrigin));
      }
      shape.follow(sums.positions(group), pulled[group], each[group]);
      if (lowRank && later >= 0 && later < LowRankEstimate.SAMPLES) {
        points = points == null ? groups.read(chains.current().all()) : points;
        shape.keepSamples(points[group], each[group]);
      }
    }
  }

  /** Ends a window and updates the metric. Gives the largest factor by which a scale grew. */
  public double updateMetric(int group) {
    Shape shape = shapes[group];
    Factor old = chains.preconditioner().factor(group);
    MetricEstimate estimate = window.close(group, 0.1 / samples(group), policy.leastProduct());
    choice.apply(group, estimate, shape.keptPositions, shape.keptGradients);
    shape.carryOver(old);
    double[] before = old.scales();
    double[] after = chains.preconditioner().factor(group).scales();
    return IntStream.range(0, dimension).mapToDouble(i -> after[i] / before[i]).max().orElse(1);
  }

  /** The whitened positions that were last measured, less the centre. */
  public Field centered() {
    return centered;
  }

  public HostValues centers() {
    return centers;
  }

  /** The standard deviation along the widest direction. */
  public double widest(int group) {
    return Math.sqrt(shapes[group].widestVariance);
  }

  /** The mean squared length of the whitened gradient, which is the mean trace of the Hessian. */
  public double stiffness(int group) {
    return shapes[group].stiffness;
  }

  /** How often the chains have forgotten where they were along the widest direction. */
  public double renewals(int group) {
    return shapes[group].alongWidest.count();
  }

  /** The samples in the present window. */
  public double samples(int group) {
    return window.count(group);
  }

  /** The running estimates of one group. */
  private final class Shape {
    private final int group;
    private final Renewals alongWidest = new Renewals();

    // Samples for a low-rank metric, in the model's coordinates.
    private final List<double[]> keptPositions = new ArrayList<>();
    private final List<double[]> keptGradients = new ArrayList<>();

    private double[] center;
    private double[] windowOrigin;
    private double[] direction = Vectors.arbitrary(dimension);
    private double widestVariance = 1;
    private double squaredLength = 2.0 * dimension;
    private double stiffness = dimension;

    Shape(int group, double[] mean) {
      this.group = group;
      center = chains.preconditioner().factor(group).inverse().apply(mean);
      windowOrigin = center;
      publish();
    }

    /** Takes the sums of the offsets and of the pulls, and the three scalars of each chain. */
    void follow(double[] offsets, double[] pulled, double[] scalars) {
      int count = groups.size();
      double rate = Renewals.rate(count);
      double[] projections = Arrays.copyOf(scalars, count);
      double[] lengths = Arrays.copyOfRange(scalars, count, 2 * count);
      double steepness = Vectors.mean(Arrays.copyOfRange(scalars, 2 * count, 3 * count));
      center = Vectors.plus(center, rate / count, offsets);
      // One step of the power method on the running covariance.
      direction =
          Vectors.unit(
              Vectors.plus(
                  Vectors.times(rate / count, pulled), (1 - rate) * widestVariance, direction));
      widestVariance += rate * (Vectors.dot(projections, projections) / count - widestVariance);
      squaredLength += rate * (new Quantiles(lengths).median() - squaredLength);
      stiffness += rate * (steepness - stiffness);
      alongWidest.add(projections);
      publish();
    }

    void keepSamples(double[] points, double[] scalars) {
      int count = groups.size();
      int taken = Math.min(count, LowRankEstimate.SAMPLES);
      for (int k = 0; k < taken; k++) {
        int chain = (int) ((long) k * count / taken);
        if (scalars[count + chain] < reach()) {
          double[] point = groups.lane(points, chain);
          keptPositions.add(Arrays.copyOf(point, dimension));
          keptGradients.add(Arrays.copyOfRange(point, dimension + 1, point.length));
        }
      }
    }

    /** Moves the estimates from the coordinates of the old metric to those of the new one. */
    void carryOver(Factor old) {
      keptPositions.clear();
      keptGradients.clear();
      Factor whitening = chains.preconditioner().factor(group).inverse();
      center = whitening.apply(old.apply(center));
      windowOrigin = center;
      double[] carried = whitening.apply(old.apply(direction));
      widestVariance = Math.max(1, widestVariance * Vectors.dot(carried, carried));
      direction = Vectors.unit(carried);
      alongWidest.skip();
      publish();
    }

    private double reach() {
      return policy.reach() * Math.max(squaredLength, dimension);
    }

    private void publish() {
      centers.set(group, center);
      directions.set(group, direction);
      reaches.set(group, reach());
    }
  }

  private Step summarize() {
    Step.Writer writer = groups.writer("summarize_geometry");
    Buffer mean = writer.reads(centers);
    Buffer axis = writer.reads(directions);
    Buffer reach = writer.reads(reaches);
    Buffer z = writer.writes(centered);
    Buffer position = writer.writes(window.positions());
    Buffer gradient = writer.writes(window.gradients());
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
