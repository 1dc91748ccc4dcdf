package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.engine.batch.Fitter;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A limit of Lockstep's leaves the posterior as it is, or else the run says so. */
abstract class LimitContract {
  private static final Settings SETTINGS = Settings.defaults().seed(1).chains(16).draws(100);
  private static final String WARNING = "transitions a proposal was rejected because";

  /**
   * The solution adds nothing to the density, and takes about 3 steps for each unit of the rate.
   */
  private static final StanProgram DECAY =
      StanProgram.parse(
          "decay.stan",
          """
          functions { vector fall(real t, vector y, real k) { return -k * y; } }
          data { real typical; int most; }
          parameters { real z; }
          model {
            z ~ std_normal();
            target += ode_rk45_tol(fall, [1]', 0, {10.0}, 1e-6, 1e-6, most, typical * exp(z / 4))[1, 1];
          }
          """);

  /** A loop that is cut off leaves its result unassigned, and the log density NaN. */
  private static final StanProgram COUNTING =
      StanProgram.parse(
          "counting.stan",
          """
          parameters { real z; }
          model {
            real last;
            real n = 0;
            while (1) { n += 1; if (n > 1000 + 24 * z) { last = 0; break; } }
            target += last - z^2 / 2;
          }
          """);

  protected abstract Backend open();

  private static Model decay(double typical, int most) {
    return DECAY.withData(DataSet.empty().with("typical", typical).with("most", most));
  }

  private Summary summarize(Model model, Settings settings) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return fit.summary();
    }
  }

  private static List<String> limitWarnings(Summary summary) {
    return summary.warnings().stream().filter(warning -> warning.contains(WARNING)).toList();
  }

  @Test
  @Tag("long")
  void thousandsOfStepsLeaveThePosteriorWhole() {
    Summary summary = summarize(decay(500, 1_000_000), SETTINGS);
    Problems.assertMoments(summary, "z", 0, 1);
    assertThat(limitWarnings(summary)).isEmpty();
  }

  /** Lanes that are done with an iteration wait, under a mask, while the others evaluate. */
  @ParameterizedTest
  @ValueSource(strings = {"slice", "nuts"})
  void lanesThatWaitAreNotCounted(String sampler) {
    Summary summary = summarize(decay(2, 1_000_000), SETTINGS.sampler(Sampler.named(sampler)));
    assertThat(limitWarnings(summary)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"chees", "slice"})
  void aSolverThatRunsOutOfStepsIsNamed(String sampler) {
    Summary summary = summarize(decay(10, 60), SETTINGS.sampler(Sampler.named(sampler)));
    assertThat(limitWarnings(summary))
        .singleElement()
        .asString()
        .contains("of 1600", "decay.stan:6");
  }

  @Test
  @Tag("long")
  void aLoopThatIsCutOffIsCountedAcrossACheckpoint(@TempDir Path directory) {
    Model model = COUNTING.withData(DataSet.empty());
    Settings settings = SETTINGS.sampler(Sampler.named("rwm"));
    Path file = directory.resolve("run.ckpt");
    summarize(model, settings.draws(50).checkpoint(file));
    assertThat(limitWarnings(summarize(model, settings.resume(file))))
        .hasSize(1)
        .isEqualTo(limitWarnings(summarize(model, settings)));
  }

  @Test
  @Tag("long")
  void eachFitOfAStudyHasItsOwnCount() {
    List<Task> tasks = List.of(new Task(1, () -> decay(10, 60)), new Task(2, () -> decay(2, 60)));
    try (Fitter fitter = new Fitter(open(), Settings.defaults().seed(1).draws(100).options)) {
      assertThat(fitter.fit(tasks, outcome -> limitWarnings(BatchContract.summary(outcome)).size()))
          .containsExactly(1, 0);
    }
  }
}
