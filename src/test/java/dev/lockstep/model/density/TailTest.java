package dev.lockstep.model.density;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.model.Formula;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The distribution functions agree with the densities that they are meant to add up. */
class TailTest {
  static List<Example> examples() {
    return Example.typical();
  }

  @Test
  void everyDistributionHasAnExample() {
    assertThat(examples().stream().map(Example::density))
        .containsAll(Densities.all().stream().filter(Univariate.class::isInstance).toList());
  }

  @ParameterizedTest
  @MethodSource("examples")
  void tailsGrowByTheDensityFromNothingToEverything(Example example) {
    Formula density = Formula.ofDensity(example.density());
    Formula lower = Formula.ofTail(example.density(), Tail.LOWER);
    Formula upper = Formula.ofTail(example.density(), Tail.UPPER);
    DoubleUnaryOperator mass = x -> Math.exp(density.at(example.at(x)));
    DoubleUnaryOperator cdf = x -> Math.exp(lower.at(example.at(x)));
    boolean discrete = example.density().isDiscrete();
    double[] draws = DoubleStream.of(example.draws(30, 1)).sorted().distinct().toArray();
    for (int i = 0; i < draws.length; i++) {
      double x = draws[i];
      assertThat(cdf.applyAsDouble(x) + Math.exp(upper.at(example.at(x))))
          .isCloseTo(1, within(1e-13));
      double from = discrete ? x - 1 : x - 0.01 * (x - draws[Math.max(0, i - 1)]);
      double between = discrete ? mass.applyAsDouble(x) : integral(mass, from, x);
      assertThat(cdf.applyAsDouble(x) - cdf.applyAsDouble(from))
          .as("at %s", x)
          .isCloseTo(between, within(1e-13));
    }
    Domain domain = example.density().arguments().get(0).domain();
    boolean circular = example.density() instanceof VonMises;
    double[] first = example.at(discrete ? -1000 : circular ? -Math.PI : domain.lowest());
    assertThat(lower.at(first)).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(upper.at(first)).isZero();
    assertThat(upper.gradient(first)).containsOnly(new double[] {0}, within(0.0));
    if (!discrete) {
      double[] last = example.at(circular ? Math.PI : domain.highest());
      assertThat(upper.at(last)).isEqualTo(Double.NEGATIVE_INFINITY);
      assertThat(lower.at(last)).isZero();
      assertThat(lower.gradient(last)).containsOnly(new double[] {0}, within(0.0));
    }
  }

  private static double integral(DoubleUnaryOperator f, double from, double to) {
    return from == to
        ? 0
        : new GaussIntegratorFactory().legendre(8, from, to).integrate(f::applyAsDouble);
  }

  /** The mean plus one deviation, where the Edgeworth series' term for the skewness vanishes. */
  @ParameterizedTest
  @ValueSource(doubles = {0x1p30, 0x1p34, 0x1p60, 0x1p90})
  void theTailsOfHugeShapesFollowEdgeworthsSeries(double shape) {
    Formula gamma = Formula.ofTail(Densities.named("gamma").orElseThrow(), Tail.LOWER);
    Formula beta = Formula.ofTail(Densities.named("beta").orElseThrow(), Tail.UPPER);
    double root = Math.sqrt(shape);
    double peak = 1 / Math.sqrt(2 * Math.PI);
    assertThat(gamma.at(shape + root, shape, 1))
        .isCloseTo(Math.log(0.8413447460685429), within(1e-9));
    assertThat(gamma.at(shape, shape, 1))
        .isCloseTo(Math.log(0.5 + peak / (3 * root)), within(1e-9));
    assertThat(gamma.gradient(shape, shape, 1)[1] * root).isCloseTo(-2 * peak, within(1e-4));
    assertThat(beta.at(0.5, shape, shape)).isCloseTo(Math.log(0.5), within(1e-9));
    assertThat(beta.gradient(0.5, shape, shape)[0] / root)
        .isCloseTo(-2 * peak * Math.sqrt(8), within(1e-4));
  }

  /** As far out as the tail stays above e^-1500, against a sum of the density. */
  @ParameterizedTest
  @MethodSource("examples")
  void anIntervalFarOutHasTheMassOfItsDensity(Example example) {
    Density density = example.density();
    double[] x = example.arguments();
    Formula mass = Formula.ofDensity(density);
    Formula between =
        new Formula(
            x.length + 1,
            (t, y) ->
                ((Cumulative) density)
                    .logBetween(
                        t,
                        y.get(0).at(),
                        y.get(1).at(),
                        Formula.typed(density, y.subList(1, y.size())).subList(1, x.length)));
    for (Tail tail : Tail.values()) {
      Formula logTail = Formula.ofTail(density, tail);
      double far = x[0];
      for (double step = 0x1p28; step >= (density.isDiscrete() ? 1 : 0x1p-8); step /= 2) {
        double[] next = example.at(far + tail.pick(-step, step));
        boolean inTurn = !(density instanceof VonMises) || Math.abs(next[0]) < 3;
        far = inTurn && logTail.at(next) > -1500 && mass.at(next) > -1500 ? next[0] : far;
      }
      double width = density.isDiscrete() ? 1 : 0x1p-20;
      double low = density.isDiscrete() ? far - 1 : far - width / 2;
      double[] ends =
          DoubleStream.concat(DoubleStream.of(low), Arrays.stream(example.at(low + width)))
              .toArray();
      double level = mass.at(example.at(far));
      double area =
          density.isDiscrete()
              ? 1
              : integral(z -> Math.exp(mass.at(example.at(z)) - level), low, low + width);
      assertThat(between.at(ends))
          .as("%s at %s", tail, far)
          .isCloseTo(level + Math.log(area), within(1e-6));
      assertThat(Arrays.stream(between.gradient(ends))).allMatch(Double::isFinite);
    }
  }

  /** As the shape vanishes, a tail over the shape tends to an integral that has a closed form. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-11, 1e-17, 1e-200})
  void theTailsOfTinyShapesKeepTheirDigits(double shape) {
    Formula gamma = Formula.ofTail(Densities.named("gamma").orElseThrow(), Tail.UPPER);
    Formula beta = Formula.ofTail(Densities.named("beta").orElseThrow(), Tail.LOWER);
    Formula yule = Formula.ofTail(Densities.named("yule_simon").orElseThrow(), Tail.LOWER);
    // The exponential integral at 1/2 and at 2, from mpmath.
    assertThat(gamma.at(0.5, shape, 1))
        .isCloseTo(Math.log(shape * 0.5597735947761608), within(1e-8));
    assertThat(gamma.at(2, shape, 1))
        .isCloseTo(Math.log(shape * 0.04890051070806112), within(1e-8));
    assertThat(gamma.gradient(0.5, shape, 1)[1] * shape).isCloseTo(1, within(1e-8));
    for (double x : new double[] {0.1, 0.9}) {
      assertThat(beta.at(x, 1, shape)).isCloseTo(Math.log(-shape * Math.log1p(-x)), within(1e-8));
    }
    assertThat(yule.at(3, shape)).isCloseTo(Math.log(shape * 11 / 6), within(1e-8));
  }
}
