package dev.lockstep.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.chains.Metropolis;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Proposals, leapfrog trajectories and the Metropolis test. */
public abstract class MoveContract extends BackendContract {
  @ParameterizedTest
  @ValueSource(ints = {1, 33})
  void aLowRankMetricMovesLikeItsDenseMatrix(int chains) {
    int n = QuarticWell.DIMENSION;
    int rank = 2;
    double[] parts =
        Arrays.stream(values(9, Metric.size(n, false, rank))).map(v -> 0.4 * v).toArray();
    double[] matrix = new double[n * n];
    for (int k = 0; k < matrix.length; k++) {
      matrix[k] = k / n == k % n ? parts[k / n] : 0;
      for (int r = 1; r <= rank; r++) {
        matrix[k] += parts[r * n + k / n] * parts[(r + rank) * n + k % n];
      }
    }
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      QuarticWell lowRank = new QuarticWell(ensemble, false, 0.1);
      QuarticWell dense = new QuarticWell(ensemble, true, 0.1);
      dense.metric.factor().set(matrix);
      Metric metric = new Metric(shared(ensemble, parts), false, rank);
      ensemble.forEachTile(
          tile ->
              tile.integrate(
                  lowRank.integrator, lowRank.trajectory, metric, 3, Splitting.LEAPFROG));
      dense.integrate(3);
      assertClose(
          "end",
          ensemble.read(lowRank.trajectory.end().all()),
          ensemble.read(dense.trajectory.end().all()));
      assertClose(
          "ratio",
          ensemble.read(lowRank.trajectory.logRatio()),
          ensemble.read(dense.trajectory.logRatio()));
    }
  }

  /** The integrator as its paper writes it: three kicks and two drifts in each double step. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theTwoStageSplittingFollowsItsDefinition(boolean dense) {
    int chains = 9;
    double b = 0.211781;
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, 0.4);
      Trajectory path = well.trajectory;
      double[] positions = ensemble.read(path.start().position());
      double[] momenta = ensemble.read(path.momentum());
      double[] steps = ensemble.read(path.stepSize());
      ensemble.forEachTile(
          tile -> tile.integrate(well.integrator, path, well.metric, 6, Splitting.TWO_STAGE));
      for (int chain = 0; chain < chains; chain++) {
        double[] x = ofChain(positions, chains, chain);
        double[] p = ofChain(momenta, chains, chain);
        double h = 2 * steps[chain];
        for (int stage = 0; stage < 9; stage++) {
          double kick = h * (stage % 3 == 1 ? 1 - 2 * b : b);
          double[] force = well.timesFactor(QuarticWell.gradient(x), true);
          Arrays.setAll(p, i -> p[i] + kick * force[i]);
          double drift = stage % 3 == 2 ? 0 : h / 2;
          double[] velocity = well.timesFactor(p, false);
          Arrays.setAll(x, i -> x[i] + drift * velocity[i]);
        }
        assertClose("position", ofChain(ensemble.read(path.end().position()), chains, chain), x);
        assertClose("momentum", ofChain(ensemble.read(path.momentum()), chains, chain), p);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, false", "7, true", "33, false", "1001, true"})
  void aProposalAddsScaledNoise(int chains, boolean dense) {
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, 0.7);
      Trajectory path = well.trajectory;
      ensemble.forEachTile(
          tile ->
              tile.propose(
                  path.start().position(),
                  path.momentum(),
                  path.stepSize(),
                  well.metric,
                  path.end().position()));
      double[] from = ensemble.read(path.start().position());
      double[] noise = ensemble.read(path.momentum());
      double[] steps = ensemble.read(path.stepSize());
      double[] to = ensemble.read(path.end().position());
      for (int chain = 0; chain < chains; chain++) {
        double[] expected = ofChain(from, chains, chain);
        addTo(expected, steps[chain], well.timesFactor(ofChain(noise, chains, chain), false));
        assertClose("chain " + chain, ofChain(to, chains, chain), expected);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, true, 1", "7, false, 1", "33, true, 6", "1001, false, 3"})
  void leapfrogFollowsItsDefinition(int chains, boolean dense, int steps) {
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, 0.1);
      Trajectory path = well.trajectory;
      double[] start = ensemble.read(path.start().all());
      double[] positions = ensemble.read(path.start().position());
      double[] momenta = ensemble.read(path.momentum());
      double[] sizes = ensemble.read(path.stepSize());
      well.integrate(steps);
      assertThat(ensemble.read(path.start().all())).isEqualTo(start);
      List<double[]> found =
          Stream.of(
                  path.end().position(),
                  path.momentum(),
                  path.end().gradient(),
                  path.end().logDensity(),
                  path.logRatio())
              .map(ensemble::read)
              .toList();
      for (int chain = 0; chain < chains; chain++) {
        double[] x = ofChain(positions, chains, chain);
        double[] p = ofChain(momenta, chains, chain);
        double before = energy(x, p);
        for (int step = 0; step < steps; step++) {
          addTo(p, sizes[chain] / 2, well.timesFactor(QuarticWell.gradient(x), true));
          addTo(x, sizes[chain], well.timesFactor(p, false));
          addTo(p, sizes[chain] / 2, well.timesFactor(QuarticWell.gradient(x), true));
        }
        double[][] expected = {
          x, p, QuarticWell.gradient(x), {QuarticWell.logDensity(x)}, {before - energy(x, p)}
        };
        for (int i = 0; i < expected.length; i++) {
          assertClose(
              "chain " + chain + ", part " + i, ofChain(found.get(i), chains, chain), expected[i]);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void leapfrogIsReversible(boolean dense) {
    try (Ensemble ensemble = backend.ensemble(33, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, 0.05);
      Trajectory path = well.trajectory;
      double[] start = ensemble.read(path.start().all());
      double[] momenta = ensemble.read(path.momentum());
      well.integrate(20);
      double[] logRatio = ensemble.read(path.logRatio());
      ensemble.write(path.start().all(), ensemble.read(path.end().all()));
      ensemble.write(path.momentum(), negated(ensemble.read(path.momentum())));
      well.integrate(20);
      assertClose("point", ensemble.read(path.end().all()), start);
      assertClose("momentum", ensemble.read(path.momentum()), negated(momenta));
      assertClose("log ratio", ensemble.read(path.logRatio()), negated(logRatio));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void halvingTheStepQuartersTheEnergyError(boolean dense) {
    assertThat(energyError(dense, 0.02, 25) / energyError(dense, 0.01, 50))
        .isCloseTo(4, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStepOfZeroLeavesAChainExactlyWhereItIs(boolean dense) {
    try (Ensemble ensemble = backend.ensemble(7, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, 0);
      Trajectory path = well.trajectory;
      double[] momenta = ensemble.read(path.momentum());
      well.integrate(3);
      assertThat(ensemble.read(path.end().position()))
          .isEqualTo(ensemble.read(path.start().position()));
      assertThat(ensemble.read(path.momentum())).isEqualTo(momenta);
      assertClose("log ratio", ensemble.read(path.logRatio()), new double[7]);
    }
  }

  @Test
  void aNegativeStepRetracesAPositiveOne() {
    try (Ensemble ensemble = backend.ensemble(33, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, true, 0.05);
      Trajectory path = well.trajectory;
      double[] start = ensemble.read(path.start().all());
      double[] momenta = ensemble.read(path.momentum());
      well.integrate(10);
      ensemble.write(path.start().all(), ensemble.read(path.end().all()));
      ensemble.write(path.stepSize(), negated(ensemble.read(path.stepSize())));
      well.integrate(10);
      assertClose("point", ensemble.read(path.end().all()), start);
      assertClose("momentum", ensemble.read(path.momentum()), momenta);
    }
  }

  /** A normal whose mean belongs to the chain, and whose precision is shared. */
  public static Program conditional(boolean withLogDensity) {
    Buffer x = Buffer.input("x", 2);
    Buffer gradient = Buffer.state("gradient", 2);
    Buffer logDensity = Buffer.state("logDensity", 1);
    Buffer mean = Buffer.input("mean", 1);
    Buffer precision = Buffer.shared("precision", 1);
    Builder code = new Builder();
    UnaryOperator<Value> residual = i -> code.sub(code.load(mean, 0), code.load(x, i));
    code.loop(
        2, i -> code.store(gradient, i, code.mul(code.load(precision, 0), residual.apply(i))));
    if (!withLogDensity) {
      return code.build("gradient", List.of(x, gradient, mean, precision));
    }
    Value sum = code.sum(2, i -> code.mul(code.load(gradient, i), residual.apply(i)));
    code.store(logDensity, 0, code.mul(sum, -0.5));
    return code.build("both", List.of(x, gradient, logDensity, mean, precision));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachTrajectoryReadsTheContextAsItIsThen(boolean dense) {
    int chains = 35;
    double[] sizes = values(1, chains);
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      Field mean = ensemble.field(3).row(1);
      Shared precision = ensemble.shared(1);
      Integrator integrator =
          ensemble.integrator(conditional(false), conditional(true), mean, precision);
      Metric unit =
          new Metric(dense ? shared(ensemble, 1, 0, 0, 1) : shared(ensemble, 1, 1), dense);
      Trajectory path =
          new Trajectory(
              Point.allocate(ensemble, 2),
              Point.allocate(ensemble, 2),
              ensemble.field(2),
              field(ensemble, sizes),
              ensemble.field(1));
      for (int round = 2; round < 4; round++) {
        double[] means = values(round, chains);
        ensemble.write(mean, means);
        precision.set(round);
        ensemble.write(path.momentum(), new double[2 * chains]);
        ensemble.forEachTile(tile -> tile.integrate(integrator, path, unit, 2, Splitting.LEAPFROG));
        double[] end = ensemble.read(path.end().all());
        for (int chain = 0; chain < chains; chain++) {
          // All is zero at the start, so only the second step moves.
          double x = sizes[chain] * sizes[chain] * round * means[chain];
          double gradient = round * (means[chain] - x);
          double[] expected = {x, x, -gradient * (means[chain] - x), gradient, gradient};
          assertClose("chain " + chain, ofChain(end, chains, chain), expected);
        }
      }
    }
  }

  @Test
  void aContextThatDoesNotSuitTheProgramsIsRefused() {
    try (Ensemble ensemble = backend.ensemble(3, 0, new Data())) {
      Shared precision = ensemble.shared(1);
      for (Operand[] context :
          new Operand[][] {{}, {ensemble.field(2), precision}, {precision, precision}}) {
        assertThatThrownBy(
                () -> ensemble.integrator(conditional(false), conditional(true), context))
            .isInstanceOf(IllegalArgumentException.class);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 33, 1001})
  void acceptCopiesExactlyTheChainsThatPass(int chains) {
    double[] special = {0, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    double[] ratios = values(1, chains);
    System.arraycopy(special, 0, ratios, 0, Math.min(chains, special.length));
    double[] proposals = values(2, 3 * chains);
    Arrays.setAll(proposals, i -> Double.isNaN(ratios[i % chains]) ? Double.NaN : proposals[i]);
    double[] currents = values(3, 3 * chains);
    try (Ensemble ensemble = backend.ensemble(chains, 5, new Data())) {
      Field logRatio = field(ensemble, ratios);
      Field proposal = field(ensemble, proposals);
      Field current = field(ensemble, currents);
      Field accepted = field(ensemble, values(4, chains));
      Metropolis metropolis = new Metropolis(ensemble, logRatio, proposal, current, accepted);
      ensemble.forEachTile(tile -> metropolis.acceptOrReject(tile, 9));
      double[] passes = new double[chains];
      Arrays.setAll(
          passes,
          c -> Math.log(ReferenceRandom.uniform(5, Purpose.ACCEPT, 9, c, 0)) < ratios[c] ? 1 : 0);
      Arrays.setAll(currents, i -> passes[i % chains] == 1 ? proposals[i] : currents[i]);
      assertThat(ensemble.read(accepted)).isEqualTo(passes);
      assertThat(ensemble.read(current)).isEqualTo(currents);
    }
  }

  private double energyError(boolean dense, double stepSize, int steps) {
    try (Ensemble ensemble = backend.ensemble(33, 0, new Data())) {
      QuarticWell well = new QuarticWell(ensemble, dense, stepSize);
      well.integrate(steps);
      return Arrays.stream(ensemble.read(well.trajectory.logRatio())).map(Math::abs).sum();
    }
  }

  private static double energy(double[] x, double[] p) {
    return Arrays.stream(p).map(v -> v * v / 2).sum() - QuarticWell.logDensity(x);
  }

  private static void addTo(double[] sum, double scale, double[] term) {
    Arrays.setAll(sum, i -> sum[i] + scale * term[i]);
  }

  private static double[] negated(double[] values) {
    return Arrays.stream(values).map(v -> -v).toArray();
  }
}
