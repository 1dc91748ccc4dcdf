package dev.lockstep.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.diagnostics.engine.Shapes;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a posterior computes on demand on every backend. */
public abstract class PosteriorContract extends SeriesContract {
  private static final Offset<Double> CLOSE = within(1e-10);

  /** The draws for which R's posterior 1.4.0 and ArviZ 0.23.4 gave the figures below. */
  private static Chains reference() {
    double[][] x = new double[4][50];
    long state = 1;
    for (double[] chain : x) {
      double value = 0;
      for (int draw = 0; draw < chain.length; draw++) {
        state = (state * 75 + 74) % 65537;
        value = 0.6 * value + state / 65537.0 - 0.5;
        chain[draw] = Math.exp(2 * value);
      }
    }
    return Chains.independent(4, 50, 0).edit((v, chain, draw) -> x[chain][draw]);
  }

  private Table table(Map<String, Chains> columns) {
    List<String> names = columns.keySet().stream().sorted().toList();
    Chains first = columns.get(names.get(0));
    Draws draws = draws(names.size(), first.count(), first.length());
    names.forEach(name -> draws.write(names.indexOf(name), columns.get(name).values()));
    return new Table(names, draws);
  }

  /** Foreign draws with a maximum tree depth of 10. */
  private Posterior posterior(Map<String, Chains> variables, Map<String, Chains> statistics) {
    Phase phase =
        new Phase(
            table(variables), Optional.of(statistics).filter(s -> !s.isEmpty()).map(this::table));
    Superchains groups = Superchains.standard(phase.values().draws().chains());
    return Posteriors.of(
        new Sample(
            phase, Optional.empty(), groups, OptionalInt.of(10), Optional.empty(), List.of()),
        phase::close);
  }

  private Posterior posterior(Chains x) {
    return posterior(Map.of("x", x), Map.of());
  }

  private static double[] figures(Quantile quantile) {
    return new double[] {quantile.value(), quantile.mcse(), quantile.ess()};
  }

  private static double[] at(double[] values, int... indices) {
    return Arrays.stream(indices).mapToDouble(i -> values[i]).toArray();
  }

  private static void assertClose(double[] found, double... expected) {
    assertThat(found).containsExactly(expected, CLOSE);
  }

  @Test
  void agreesWithPosteriorAndArviz() {
    try (Posterior p = posterior(Map.of("x", reference()), Map.of("energy__", reference()))) {
      assertClose(
          figures(p.quantile("x", 0.01)), 0.266655075727764, 0.0221869355346791, 221.036585365854);
      assertClose(
          figures(p.quantile("x", 0.5)), 1.02560627605044, 0.127694220521179, 87.9863795096126);
      assertClose(
          figures(p.quantile("x", 0.9)), 2.85886887561748, 0.376732609255088, 120.268594806308);
      Interval half = p.highestDensityInterval("x", 0.5);
      assertClose(
          new double[] {half.lower(), half.upper()}, 0.2625909078419203, 1.0294081577639698);
      assertThat(p.inefficiency("x")).isCloseTo(2.6103746252121, CLOSE);
      assertClose(
          p.autocorrelation("x", 3), 1, 0.551049043237325, 0.287536486528014, 0.0746667811395883);
      assertClose(at(p.cusum("x"), 0, 9, 49), -0.0500781371292198, -1.45327320390003, 0);
      RunningMean running = p.runningMean("x");
      assertClose(
          at(running.means(), 0, 9, 49), 1.30101402113514, 1.20576483787436, 1.35109215826436);
      double mcse = 0.111197283962519;
      assertClose(at(running.mcse(), 0, 9, 49), 0.973324729689901 / 2, mcse * Math.sqrt(5), mcse);
      assertClose(
          p.ebfmiByChain(),
          1.03996508699682,
          0.909082317168786,
          1.26158431808969,
          0.786808702024103);
    }
  }

  @Test
  void givesTheAutocorrelationOfOneChainAsRDoes() {
    double[] chain = reference().chain(0);
    try (Posterior p = posterior(Chains.independent(1, 50, 0).edit((v, c, t) -> chain[t]))) {
      assertClose(
          p.autocorrelation("x", 3), 1, 0.461196882551463, 0.306328245685072, 0.176546875095);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-900, 1000})
  void computesOnDemandAtAnyScale(int exponent) {
    Chains x = Chains.autoregressive(2, 14, 0.5, 1);
    try (Posterior p =
        posterior(Map.of("x", x, "y", x.map(v -> Math.scalb(v, exponent))), Map.of())) {
      assertThat(p.autocorrelation("y", 2)).isEqualTo(p.autocorrelation("x", 2));
      assertThat(p.inefficiency("y")).isEqualTo(p.inefficiency("x"));
      assertThat(p.runningMean("y").mcse()[5])
          .isEqualTo(Math.scalb(p.runningMean("x").mcse()[5], exponent));
      assertThat(p.stillChains("y")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
  void leavesEverythingOnDemandUndefinedAfterOneBadDraw(double bad) {
    try (Posterior p =
        posterior(Chains.independent(2, 14, 2).edit((v, c, t) -> c + t == 14 ? bad : v))) {
      assertThat(p.inefficiency("x")).isNaN();
      assertThat(p.highestDensityInterval("x", 0.5).lower()).isNaN();
      for (double[] figures :
          List.of(
              figures(p.quantile("x", 0.5)),
              p.autocorrelation("x", 2),
              p.cusum("x"),
              p.runningMean("x").means())) {
        assertThat(Arrays.stream(figures)).allMatch(figure -> Double.isNaN(figure));
      }
    }
  }

  @Test
  void givesAConstantItsValueAndNoDiagnostics() {
    try (Posterior p = posterior(Chains.independent(2, 14, 3).map(v -> 0.1))) {
      assertThat(figures(p.quantile("x", 0.3))).containsExactly(0.1, Double.NaN, Double.NaN);
      assertThat(p.highestDensityInterval("x", 0.9)).isEqualTo(new Interval(0.1, 0.1));
      assertThat(p.autocorrelation("x", 1)).containsExactly(Double.NaN, Double.NaN);
      assertThat(p.runningMean("x").means()).containsOnly(0.1);
      assertThat(p.stillChains("x")).containsExactly(0, 1);
    }
  }

  @Test
  void judgesForeignDrawsByWhatTheirSamplerRecorded() {
    Chains tau = Chains.autoregressive(4, 101, 0.95, 4);
    double neck = Arrays.stream(tau.values()).sorted().toArray()[16];
    Map<String, Chains> statistics =
        Map.of(
            "accept_stat__", tau.edit((v, chain, draw) -> chain / 4.0),
            "divergent__", tau.map(v -> v < neck ? 1 : 0),
            "energy__", tau.map(v -> 100 + 3 * v),
            "treedepth__", tau.edit((v, chain, draw) -> chain == 2 ? 10 : 9));
    Chains mu = Chains.independent(4, 101, 6).edit((v, chain, draw) -> chain == 3 ? 0 : v);
    try (Posterior p = posterior(Map.of("mu", mu, "tau", tau), statistics)) {
      assertThat(p.acceptanceByChain()).containsExactly(0, 0.25, 0.5, 0.75);
      assertThat(p.treeDepthSaturation()).isEqualTo(0.25);
      assertThat(p.stillChains("mu")).containsExactly(3);
      List<String> warnings = p.summary().warnings();
      assertThat(warnings.get(0))
          .startsWith("16 of 404 transitions diverged")
          .contains("where tau is low (around -", "reparameterise");
      assertThat(warnings.get(1)).contains("E-BFMI down to 0.", "it follows tau");
      assertThat(warnings.get(2))
          .startsWith("101 of 404 transitions reached the maximum tree depth of 10");
    }
  }

  @Test
  void oneDivergenceInATailIsNoFunnel() {
    Chains tau = Chains.independent(4, 1000, 4);
    double least = Arrays.stream(tau.values()).min().orElseThrow();
    try (Posterior p =
        posterior(Map.of("tau", tau), Map.of("divergent__", tau.map(v -> v == least ? 1 : 0)))) {
      assertThat(p.summary().warnings()).isEmpty();
    }
  }

  @Test
  void givesTheShapesThatPlotsShow() {
    // Chain c has the draws 4 t + c, but the last chain lies 100 higher.
    Chains x = Chains.independent(4, 6, 0).edit((v, c, t) -> 4 * t + c + (c == 3 ? 100 : 0));
    Table table = table(Map.of("x", x));
    try (Draws unused = table.draws()) {
      assertThat(
              table.<double[][]>with(
                  "x", s -> Shapes.quantilesAcrossChains(s, new int[] {0, 5}, 0, 0.5)))
          .isEqualTo(new double[][] {{0, 1.5}, {20, 21.5}});
      assertThat(table.with("x", Shapes::worstChain)).isEqualTo(3);
      assertThat(Shapes.histogram(x.values(), new double[] {0, 4, 103})).containsExactly(4, 15);
      double[] quartiles = table.with("x", s -> Shapes.rankEdges(s, 4));
      assertThat(Shapes.histogram(x.values(), quartiles, new Superchains(4, 2)))
          .isEqualTo(new int[][] {{4, 4, 4, 0}, {2, 2, 2, 6}});
    }
  }

  @Test
  void refusesWhatItCannotAnswer() {
    Posterior p = posterior(Chains.independent(2, 5, 7));
    Map<String, Runnable> mistakes =
        Map.of(
            "no variable is named 'y'", () -> p.cusum("y"),
            "between 0 and 1, but is NaN", () -> p.quantile("x", Double.NaN),
            "between 0 and 1, but is 95.0", () -> p.highestDensityInterval("x", 95),
            "from 0 to 4, but is 5", () -> p.autocorrelation("x", 5),
            "not among 2 chains", () -> p.draws("x", 1, 3),
            "no energy__", p::ebfmiByChain);
    mistakes.forEach(
        (words, mistake) ->
            assertThatThrownBy(mistake::run)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(words));
    p.close();
    assertThatIllegalStateException().isThrownBy(() -> p.inefficiency("x"));
    assertThat(p.summary().variables()).containsOnlyKeys("x");
  }
}
