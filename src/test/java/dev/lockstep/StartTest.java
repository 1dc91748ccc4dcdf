package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Prior;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StartTest {
  /** Its one step is so short that the draw shows the start. */
  private static final Settings STILL =
      Settings.defaults()
          .seed(1)
          .device(Device.CPU)
          .chains(64)
          .sampler(Sampler.hmc(1))
          .warmup(0)
          .draws(1)
          .stepSize(1e-12);

  private static final Model NESTED =
      Problems.stan(
          """
          parameters { real low; real<lower=low> x; matrix[2, 3] m; }
          model { low ~ std_normal(); x ~ normal(0, 2); to_vector(m) ~ std_normal(); target += log(9 - x); }
          generated quantities { real gap = x - low; }
          """);

  private static DataSet json(String text) {
    return DataSet.parseJson("init.json", text);
  }

  private static Fit still(Model model, Start start) {
    return Lockstep.sample(model, STILL.start(start));
  }

  private static double[] starts(Fit fit, String name) {
    return Arrays.stream(fit.posterior().draws(name))
        .mapToDouble(c -> Math.rint(c[0] * 1e8) / 1e8)
        .toArray();
  }

  @Test
  void whatIsLeftOutStartsAtRandomWhereTheRestAllows() {
    DataSet values = json("{\"x\": -1.5, \"m\": [[1, 2, 3], [4, 5, 6]], \"gap\": 0, \"lwo\": 1}");
    try (Fit fit = still(NESTED, Start.at(values))) {
      assertThat(starts(fit, "x")).containsOnly(-1.5);
      assertThat(starts(fit, "m[1,3]")).containsOnly(3);
      assertThat(starts(fit, "m[2,1]")).containsOnly(4);
      assertThat(starts(fit, "low")).doesNotHaveDuplicates();
      assertThat(StatUtils.max(starts(fit, "low"))).isLessThan(-1.5);
      assertThat(fit.summary().run().orElseThrow().superchains()).isEqualTo(64);
      assertThat(fit.summary().warnings().get(0)).contains("name lwo,").endsWith("mean low?");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'m[2,3]': 6, 'm[1, 2]': 2, 'm[1,3]': 3, 'm[2,1]': 4, 'm[2,2]': 5, 'm[1,1]': 1",
        "'m.1.1': 1, 'm.2.1': 4, 'm.1.2': 2, 'm.2.2': 5, 'm.1.3': 3, 'm.2.3': 6, 'lp__': 0",
        "'m[2]': [4, 5, 6], 'm[1]': [1, 2, 3]"
      })
  void aParameterMayBeGivenByItsElements(String members) {
    DataSet values = json(("{'x': 2, " + members + "}").replace('\'', '"'));
    try (Fit fit = still(NESTED, Start.at(values))) {
      assertThat(starts(fit, "m[1,3]")).containsOnly(3);
      assertThat(starts(fit, "m[2,1]")).containsOnly(4);
      assertThat(fit.summary().warnings()).noneMatch(text -> text.contains("starting values"));
    }
  }

  @Test
  void whatIsNotUsedIsNamed() {
    DataSet some = DataSet.empty().with("x", 2).with("gap", 1).with("m[1,1]", 0);
    try (Fit fit = still(NESTED, Start.at(some))) {
      assertThat(fit.summary().warnings().get(0)).contains("name gap, m[1,1], which cannot be");
    }
    DataSet all = json("{\"low\": 1, \"x\": 2, \"m\": [[1, 2, 3], [4, 5, 6]], \"z\": 1}");
    try (Fit fit = still(NESTED, Start.at(all))) {
      assertThat(fit.summary().warnings().get(0)).contains("name z, which the model lacks");
    }
  }

  @Test
  void eachSetStartsASuperchain() {
    List<DataSet> sets = List.of(json("{\"x\": 3}"), json("{\"x\": 4}"), json("{\"low\": 5}"));
    try (Fit fit = Lockstep.sample(NESTED, STILL.chains(6).start(Start.at(sets)))) {
      assertThat(starts(fit, "x")).startsWith(3, 3, 4, 4);
      double[] low = starts(fit, "low");
      assertThat(low).containsExactly(low[0], low[0], low[2], low[2], 5, 5);
      assertThat(fit.summary().run().orElseThrow().superchains()).isEqualTo(3);
    }
    assertThatThrownBy(() -> Lockstep.sample(NESTED, STILL.chains(2).start(Start.at(sets))))
        .hasMessage("there are 3 sets of starting values, but only 2 chains");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"low": 1,~"x": 0}  | init.json:2: with the starting values, x is 0, but must be at least 1 (declared at test.stan:1:
          {"low": 1, "x": 1}  | x is 1, but must be strictly inside its bounds
          {"low": NaN}        | low is NaN, but must be finite
          {"x": 10}           | init.json: with the starting values, found no starting point
          {"m": [1, 2]}       | m is declared as 2 x 3 values
          {"m[1,1]": 1}       | init.json:1: m is declared as 2 x 3 values, but the data has 1 x 1
          {"m[2,3]": 1}       | init.json:1: m is given as "m[2,3]": indices must count from 1
          {"x": 2, "x[1]": 3} | x is given twice, with different values
          {"y": 1}            | init.json: the starting values name none of the model's parameters
          {"LOW": 1}          | which are low, x, m; did you mean low?
          """)
  void aBadValueIsNamed(String text, String message) {
    assertThatThrownBy(() -> still(NESTED, Start.at(json(text.replace('~', '\n')))))
        .hasMessageContaining(message);
  }

  @Test
  void thePriorLeavesOutEveryDensityOfData() {
    String parameters =
        "functions { real own_lpdf(real y, real m) { return -square(y - m); } } data { vector[2] y; } parameters { real mu; real<lower=0> s; real gap; }";
    String priors =
        "mu ~ normal(1, 2); target += gamma_lpdf(s | 2, 3); append_row(y, gap) ~ cauchy(mu, s);";
    String observations =
        """
        log(y) ~ normal(mu, s) T[-1, 4];
        y[1] ~ own(mu);
        for (n in 1:2) target += log_mix(0.3, normal_lpdf(y[n] | mu, 1), normal_lpdf(y[n] | 0, s));
        if (mu > 0) 3 ~ poisson(s);
        """;
    DataSet data = DataSet.empty().with("y", new double[] {1, 2});
    TracedModel prior =
        Prior.of(
            Models.traced(
                Problems.stan(parameters + "model {" + priors + observations + "}", data)));
    TracedModel expected =
        Models.traced(Problems.stan(parameters + "model {" + priors + "}", data));
    double[] point = {0.3, -0.4, 1.1};
    assertThat(new HostModel(Compiler.compile(prior)).logDensity(point))
        .isCloseTo(new HostModel(Compiler.compile(expected)).logDensity(point), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"true, 100, 4", "false, 20, 1.7888544"})
  void startsFollowThePriorOrTheApproximation(boolean prior, double mean, double sd) {
    Model model =
        Problems.stan("parameters { real x; } model { x ~ normal(100, 4); 0 ~ normal(x, 2); }");
    Start start = prior ? Start.fromPrior() : Start.fromLaplace();
    try (Fit fit = Lockstep.sample(model, STILL.chains(63).start(start))) {
      double[] x = starts(fit, "x");
      double error = Problems.STANDARD_ERRORS * sd / Math.sqrt(63);
      assertThat(StatUtils.mean(x)).isCloseTo(mean, within(error));
      assertThat(Math.sqrt(StatUtils.variance(x))).isCloseTo(sd, within(error / Math.sqrt(2)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "s ~ exponential(1); | for mu;",
        "mu ~ std_normal(); | for s;",
        "mu ~ std_normal(); target += -log(s); | for s;"
      })
  void anImproperPriorIsNamed(String priors, String message) {
    Model model =
        Problems.stan(
            "parameters { real mu; real<lower=0> s; } model { "
                + priors
                + " for (y in 1:5) y ~ normal(mu, s); }");
    assertThatThrownBy(() -> still(model, Start.fromPrior()))
        .hasMessageStartingWith("cannot start from the prior")
        .hasMessageContaining(message);
  }

  /** The two integers must agree, so no update of one can leave the start. */
  @Test
  void integersStartOverTheirRangeOrWhereGiven() {
    Model model =
        Problems.stan(
            """
            parameters { array[2] int<lower=5, upper=7> z; }
            model { if (z[1] != z[2]) target += negative_infinity(); }
            """);
    Settings brief = Settings.defaults().seed(1).device(Device.CPU).chains(63).warmup(0).draws(1);
    try (Fit fit = Lockstep.sample(model, brief)) {
      assertThat(starts(fit, "z[1]")).containsOnly(5, 6, 7);
    }
    try (Fit fit = Lockstep.sample(model, brief.start(Start.at(json("{\"z\": [6, 6]}"))))) {
      assertThat(starts(fit, "z[2]")).containsOnly(6);
    }
    Start between = Start.at(json("{\"z\": [6, 6.5]}"));
    assertThatThrownBy(() -> Lockstep.sample(model, brief.start(between)))
        .hasMessageContaining("z[2] is 6.5, but must be an integer from 5 to 7");
  }

  @Test
  void startingAtOneOfSeveralModesWarns() {
    Model model =
        Problems.stan(
            "parameters { real x; } model { target += log_sum_exp(-square(x - 9), -square(x + 9)); }");
    try (Fit fit = still(model, Start.fromLaplace())) {
      assertThat(fit.summary().warnings().get(0)).contains("several modes");
    }
  }
}
