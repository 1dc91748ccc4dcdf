package dev.lockstep.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.Device;
import dev.lockstep.Fit;
import dev.lockstep.Lockstep;
import dev.lockstep.Settings;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.cli.Call;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Valid models in whose support random points do not fall. */
class StartsTest {
  private static final Settings SETTINGS = Settings.defaults().device(Device.CPU).seed(1).chains(8);

  private static Model model(String text) {
    return StanProgram.parse("m.stan", text).withData(DataSet.empty());
  }

  /** Four starts, each as the values that the model reports. */
  private static List<double[]> starts(String text, String given) {
    CompiledModel model = Compiler.compile(Models.traced(model(text)));
    Origin origin =
        new GivenValues(model.source(), List.of(DataSet.parseJson("init.json", given)), 4);
    try (Backend backend = new CpuBackend(1)) {
      return Starts.positions(backend, model, origin, 4, 1).stream()
          .map(
              position -> {
                double[] values = new double[model.source().columns().size()];
                new Interpreter(model.report(), model.data()).run(position, values);
                return values;
              })
          .toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"corr_matrix[60] S", "cov_matrix[60] S"})
  void aLargeMatrixStartsWellConditioned(String declaration) {
    String text =
        "parameters { real u; "
            + declaration
            + "; } generated quantities { real worst = max(inverse_spd(S)); }";
    assertThat(starts(text, "{\"u\": 0}"))
        .allSatisfy(values -> assertThat(values[values.length - 1]).isBetween(1.0, 1e6));
  }

  @Test
  void narrowerPointsAvoidOverflow() {
    String text =
        "parameters { real u; vector[300] b; } model { target += -exp(20 * sum(abs(b))); }";
    assertThat(starts(text, "{\"u\": 0}"))
        .extracting(values -> values[1])
        .hasSize(4)
        .doesNotHaveDuplicates();
  }

  @Test
  void aGivenValueOutlastsTheMoveOfItsBound() {
    String text = "parameters { real low; real<lower=low> x; } model { low ~ uniform(30, 31); }";
    assertThat(starts(text, "{\"x\": 40}"))
        .allSatisfy(
            values -> {
              assertThat(values[0]).isBetween(30.0, 31.0);
              assertThat(values[1]).isCloseTo(40, within(1e-12));
            });
  }

  /** Each count is 2 or 3, at odds of 2 to 1: (3 choose k) (k choose 2) 2^-k is 3/4 and 3/8. */
  @Test
  void latentCountsWithLimitsOfTheirOwnAreSampled() {
    Model model =
        model(
            """
            parameters { array[25] int<lower=0, upper=40> k; }
            model { k ~ binomial(3, 0.5); rep_array(2, 25) ~ binomial(k, 0.5); }
            generated quantities { real average = mean(k); }
            """);
    try (Fit fit = Lockstep.sample(model, SETTINGS.draws(200))) {
      VariableSummary average = fit.summary().variable("average");
      assertThat(average.mean()).isCloseTo(7.0 / 3, within(4 * average.mcseMean()));
    }
  }

  @Test
  void aRefusalNamesTheCheckThatCannotBeMet() {
    Model model =
        model(
            """
            parameters { array[6] int<lower=0, upper=90> k; }
            model { k ~ binomial({5, 5, 5, 5, 1, 5}, 0.5); rep_array(2, 6) ~ binomial(k, 0.5); }
            """);
    assertThatThrownBy(() -> Lockstep.sample(model, SETTINGS))
        .hasMessageContaining("found no starting point: binomial's variate[5]");
  }

  /** Data sets that share lanes have the programs of another trace than their own. */
  @Test
  void aStudyAndAGradientCheckSearchToo(@TempDir Path directory) throws IOException {
    Path model =
        Files.writeString(
            directory.resolve("m.stan"),
            """
            transformed data { print("a program that prints is traced for each data set"); }
            parameters { real x; } model { x ~ normal(500, 1) T[490, 510]; }
            """);
    Path sets = Files.writeString(directory.resolve("sets.jsonl"), "{}\n{}\n{}\n");
    Call study = Call.of("study", model, "--datasets", sets, "--seed", 1, "--backend", "cpu");
    assertThat(study.err()).contains("0 failed");
    Path none = Files.writeString(directory.resolve("none.json"), "{}");
    assertThat(Call.of("check", model, "--data", none).out())
        .contains("agrees with finite differences");
  }
}
