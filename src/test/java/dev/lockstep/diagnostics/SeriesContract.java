package dev.lockstep.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Moments;
import dev.lockstep.backend.Series.Motion;
import dev.lockstep.backend.Series.Window;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.ChainMoments;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the primitives on draws must do on every backend. */
public abstract class SeriesContract {
  protected abstract Draws draws(int columns, int chains, int length);

  /** Runs a check with scores that are twice a rank's distance from the middle one. */
  private void withSeries(Chains chains, Consumer<Series> check) {
    int size = chains.count() * chains.length();
    double[] scores = IntStream.range(0, size).mapToDouble(i -> i - (size - 1)).toArray();
    try (Draws draws = draws(1, chains.count(), chains.length())) {
      draws.write(0, chains.values());
      draws.forEachColumn(new int[] {0}, scores, (series, column) -> check.accept(series));
      assertThat(Arrays.equals(draws.read(0), chains.values())).as("the column is kept").isTrue();
    }
  }

  /** Reads a series as the chain means of single draws. */
  private static double[] contents(Series series) {
    Superchains each = new Superchains(series.chains(), series.chains());
    return IntStream.range(0, series.length())
        .mapToObj(t -> series.moments(new Window(t, 1), each))
        .flatMap(List::stream)
        .mapToDouble(Moments::mean)
        .toArray();
  }

  private static double[] contents(Ordering ordering, int size) {
    return ordering.at(IntStream.range(0, size).toArray());
  }

  private static double[] sorted(Chains chains) {
    return Arrays.stream(chains.values()).sorted().toArray();
  }

  private static double[] centredRanks(Chains chains) {
    double[] ranks = new NaturalRanking().rank(chains.map(x -> x + 0.0).values());
    return Arrays.stream(ranks).map(rank -> 2 * rank - ranks.length - 1).toArray();
  }

  private static double[][] window(Chains chains, Window window, int from, int to) {
    int end = window.first() + window.length();
    return IntStream.range(from, to)
        .mapToObj(c -> Arrays.copyOfRange(chains.chain(c), window.first(), end))
        .toArray(double[][]::new);
  }

  @Test
  void transformsEachValue() {
    Chains x = Chains.independent(5, 3, 1);
    double bound = x.values()[4];
    withSeries(
        x,
        series -> {
          assertThat(contents(series.affine(4, 1))).isEqualTo(x.map(v -> 4 * v - 1).values());
          assertThat(contents(series.squaredDistance(2)))
              .isEqualTo(x.map(v -> (v - 2) * (v - 2)).values());
          assertThat(contents(series.atMost(bound)))
              .isEqualTo(x.map(v -> v <= bound ? 1 : 0).values());
          assertThat(contents(series.select(new Window(0, 1), new Window(2, 1))))
              .isEqualTo(
                  IntStream.range(0, 15)
                      .filter(i -> i / 5 != 1)
                      .mapToDouble(i -> x.values()[i])
                      .toArray());
        });
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "3, 1", "33, 3", "401, 3"})
  void sortsFoldsAndRanksWithTies(int count, int length) {
    Chains normal = Chains.independent(count, length, 2);
    int size = count * length;
    List<Chains> kinds =
        List.of(
            normal,
            normal.map(Math::rint), // Ties, with zeros of both signs.
            normal.map(x -> Math.signum(x) * (1 + 1e-13 * x)), // Apart in the last bits alone.
            normal.map(x -> Math.signum(x) * Math.exp(700 * Math.sin(9 * x))),
            normal.map(x -> x > 2.5 ? 1e9 * x : x), // Far beyond what a few probes see.
            normal.map(x -> x * 1e-320));
    for (Chains x : kinds) {
      double center = x.values()[size / 2];
      Chains distances = x.map(v -> Math.abs(v - center));
      withSeries(
          x,
          series -> {
            Ordering ordering = series.sort();
            Ordering folded = ordering.fold(center);
            assertThat(contents(ordering, size)).containsExactly(sorted(x), within(0.0));
            assertThat(contents(ordering.scores())).containsExactly(centredRanks(x), within(0.0));
            assertThat(contents(folded, size)).isEqualTo(sorted(distances));
            assertThat(contents(folded.scores()))
                .containsExactly(centredRanks(distances), within(0.0));
          });
    }
  }

  @Test
  void foldsAboutACenterOutsideTheValues() {
    Chains x = Chains.independent(7, 3, 3);
    for (double center : new double[] {-10, 10}) {
      withSeries(
          x,
          series ->
              assertThat(contents(series.sort().fold(center), 21))
                  .isEqualTo(sorted(x.map(v -> Math.abs(v - center)))));
    }
  }

  @Test
  void sortsNanOfEitherSignToAnEnd() {
    for (double nan : new double[] {Double.NaN, Double.longBitsToDouble(0xFFF8_0000_0000_0000L)}) {
      Chains x = Chains.independent(50, 9, 4).edit((v, c, t) -> c == 7 && t == 4 ? nan : v);
      withSeries(
          x,
          series ->
              assertThat(Arrays.stream(series.sort().at(0, 449)).filter(Double::isNaN)).hasSize(1));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 700, 1", "5, 70, 5", "37, 21, 4", "600, 4, 2"})
  void findsTheMomentsOfEachSuperchain(int count, int length, int groups) {
    Chains x = Chains.autoregressive(count, length, 0.5, 5).map(v -> v + 1e6);
    Superchains superchains = new Superchains(count, groups);
    Window window = new Window(1, length - 2);
    withSeries(
        x,
        series -> {
          List<Moments> moments = series.moments(window, superchains);
          assertThat(moments).hasSize(groups);
          for (int k = 0; k < groups; k++) {
            double[][] group = window(x, window, superchains.first(k), superchains.first(k + 1));
            double[] means = Arrays.stream(group).mapToDouble(StatUtils::mean).toArray();
            assertThat(moments.get(k).mean()).isCloseTo(StatUtils.mean(means), within(1e-9));
            assertThat(moments.get(k).between())
                .isCloseTo(StatUtils.variance(means) * (means.length - 1), within(1e-7));
            assertThat(moments.get(k).within()).isCloseTo(Oracle.products(group, 0), within(1e-7));
          }
        });
  }

  @Test
  void givesEqualValuesExactlyNoSpread() {
    Window all = new Window(0, 13);
    withSeries(
        Chains.independent(37, 13, 6).map(x -> 0.1),
        series -> {
          assertThat(series.moments(all, new Superchains(37, 3)))
              .containsOnly(new Moments(0.1, 0, 0));
          assertThat(Arrays.stream(series.laggedProducts(all, 13))).allMatch(sum -> sum == 0);
        });
  }

  @ParameterizedTest
  @CsvSource({
    "1, 300, 20",
    "3, 65, 64",
    "17, 34, 33",
    "131, 9, 8",
    "300, 2, 1",
    "3, 300, 299",
    "131, 70, 69"
  })
  void sumsLaggedProducts(int count, int length, int lags) {
    Chains x = Chains.autoregressive(count, length, 0.8, 7).edit((v, c, t) -> v + c);
    Window window = new Window(1, length - 1);
    withSeries(
        x,
        series -> {
          double[] products = series.laggedProducts(window, lags);
          assertThat(products.length).isBetween(lags, window.length());
          double[] expected = new double[products.length];
          Arrays.setAll(expected, lag -> Oracle.products(window(x, window, 0, count), lag));
          assertThat(products).containsExactly(expected, within(1e-9));
        });
  }

  @Test
  void extendsLaggedProductsThatItHasBegun() {
    Chains x = Chains.autoregressive(19, 80, 0.9, 9);
    double[][] all = window(x, new Window(0, 80), 0, 19);
    withSeries(
        x,
        series -> {
          for (int lags : new int[] {3, 9, 30, 79}) {
            double[] products = series.laggedProducts(series.whole(), lags);
            double[] expected = new double[products.length];
            Arrays.setAll(expected, lag -> Oracle.products(all, lag));
            assertThat(products)
                .hasSizeGreaterThanOrEqualTo(lags)
                .containsExactly(expected, within(1e-9));
          }
        });
  }

  @ParameterizedTest
  @CsvSource({"-9", "-1.5", "0", "1.5", "9"})
  void sumsTheLaggedProductsOfAnIndicator(double bound) {
    Chains x = Chains.autoregressive(23, 40, 0.8, 11);
    Window window = new Window(3, 31);
    double[][] below = window(x.map(v -> v <= bound ? 1 : 0), window, 0, 23);
    withSeries(
        x,
        series -> {
          Series indicator = series.atMost(bound);
          for (int lags : new int[] {4, 31}) {
            double[] products = indicator.laggedProducts(window, lags);
            double[] expected = new double[products.length];
            Arrays.setAll(expected, lag -> Oracle.products(below, lag));
            assertThat(products).containsExactly(expected, within(1e-10));
          }
        });
  }

  @Test
  void reshapesAndCombines() {
    withSeries(
        Chains.independent(2, 3, 0).edit((v, c, t) -> (c + 1) * t * t),
        series -> {
          assertThat(contents(series.select(new Window(1, 2)))).containsExactly(1, 2, 4, 8);
          assertThat(contents(series.steps())).containsExactly(1, 2, 3, 6);
          assertThat(contents(series.transposed())).containsExactly(0, 1, 4, 0, 2, 8);
          assertThat(contents(series.times(series.affine(1, 1))))
              .containsExactly(new double[] {0, 0, 0, 2, 12, 56}, within(0.0));
          assertThat(ChainMoments.of(series.select(new Window(1, 2))))
              .containsExactly(new Moments(2.5, 0, 4.5), new Moments(5, 0, 18));
        });
  }

  @Test
  void findsTheFirstOfTheNarrowestSpans() {
    // Steps of 1, but of a half from rank 200 to rank 400.
    Chains x =
        Chains.independent(1, 500, 0)
            .edit((v, c, t) -> t - Math.max(0, Math.min(200, t - 200)) / 2.0);
    withSeries(
        x,
        series -> {
          assertThat(series.sort().narrowest(10)).isEqualTo(200);
          assertThat(series.sort().narrowest(499)).isZero();
        });
  }

  @Test
  void readsSomeChains() {
    Chains x = Chains.independent(5, 3, 10);
    try (Draws draws = draws(2, 5, 3)) {
      draws.write(1, x.values());
      assertThat(draws.readChains(1, 2, 4)).isEqualTo(new double[][] {x.chain(2), x.chain(3)});
      assertThat(draws.readChains(1, 5, 5)).isEmpty();
    }
  }

  @Test
  void countsMovesAndStillChains() {
    Chains x = Chains.independent(300, 10, 8).edit((v, c, t) -> c % 100 == 0 ? c : Math.min(t, 4));
    withSeries(x, series -> assertThat(series.motion()).isEqualTo(new Motion(297 * 4, 3)));
  }

  @Test
  void visitsEachChosenColumnOnceAndPassesFailuresOn() {
    try (Draws draws = draws(3, 2, 1)) {
      for (int column = 0; column < 3; column++) {
        draws.write(column, new double[] {column + 10, column + 1});
      }
      double[] least = new double[3];
      draws.forEachColumn(
          new int[] {2, 0}, new double[2], (series, i) -> least[i] += series.sort().at(0)[0]);
      assertThat(least).containsExactly(1, 0, 3);
      assertThatThrownBy(
              () ->
                  draws.forEachColumn(
                      new int[] {0, 1, 2},
                      new double[2],
                      (series, i) -> {
                        throw new ArithmeticException("in " + series.sort().at(0).length);
                      }))
          .isInstanceOf(ArithmeticException.class);
    }
  }
}
