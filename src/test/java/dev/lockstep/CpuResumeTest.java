package dev.lockstep;

import static dev.lockstep.RunControlContract.everything;
import static dev.lockstep.RunControlContract.stopping;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CpuResumeTest extends ResumeContract {
  private static final String PROGRAM =
      """
      data { real y; real next; } parameters { vector[3] x; }
      model { x[1] ~ normal(y, 1); x[2] ~ normal(x[1], 0.3); x[3] ~ normal(x[2], 2); %s }
      generated quantities { real guess = normal_rng(x[1] + next, 1); }
      """;

  private static final Model MODEL = model("", 1, 2);

  @TempDir Path directory;

  private static Model model(String more, double y, double next) {
    return Problems.stan(PROGRAM.formatted(more), DataSet.empty().with("y", y).with("next", next));
  }

  @Override
  protected Backend open() {
    return new CpuBackend(1);
  }

  private List<String> outcome(Settings settings) {
    try (Fit fit = Runs.on(open(), MODEL, settings)) {
      return everything(fit, true);
    }
  }

  private Path unfinished(Settings settings) {
    Path file = directory.resolve("run");
    outcome(stopping(settings.checkpoint(file), Progress.Phase.SAMPLING, 5));
    return file;
  }

  private static byte[] bytes(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  @Tag("long")
  void integerParameters() {
    assertResumes(Problems.example("binomial_mixture"), SETTINGS, Settings.defaults(), directory);
  }

  @Test
  @Tag("long")
  void aLowRankMetricAndASavedWarmup() {
    Settings settings = SETTINGS.chains(64).metric(Metric.lowRank()).saveWarmup(true).thin(2);
    assertResumes(MODEL, settings, Settings.defaults(), directory);
  }

  @Test
  void streamingToATarget() {
    Settings settings = SETTINGS.streaming(true).keep("guess").untilEss(500);
    assertResumes(MODEL, settings, Settings.defaults(), directory);
  }

  /** A kill leaves the file as it was at the last report, so copies stand for kills. */
  @Test
  @Tag("long")
  void theCheckpointOfAnyMomentGivesTheSameResult() throws IOException {
    Path file = directory.resolve("run");
    Settings settings =
        Settings.defaults()
            .chains(32)
            .warmup(20)
            .untilEss(1500)
            .start(Start.at(DataSet.empty().with("x", new double[] {1, 2, 3}).with("other", 1)))
            .metric(Metric.of(new double[] {1, 1.5, 4}));
    List<byte[]> moments = new ArrayList<>();
    List<String> whole =
        outcome(
            settings
                .checkpoint(file)
                .checkpointInterval(Duration.ZERO)
                .progress(
                    p -> {
                      boolean notable = p.done() == 0 || p.done() == p.total().orElse(0);
                      if (p.phase() != Progress.Phase.COMPILING && notable) {
                        moments.add(bytes(file));
                      }
                    }));
    assertThat(moments).hasSizeGreaterThan(5);
    for (byte[] moment : moments) {
      assertThat(outcome(Settings.defaults().resume(Files.write(file, moment)))).isEqualTo(whole);
    }
  }

  @Test
  void aFinishedRunGivesItsResultOrIsExtended() {
    Path file = directory.resolve("run");
    List<String> first = outcome(SETTINGS.checkpoint(file).resume(file));
    byte[] finished = bytes(file);
    assertThat(outcome(Settings.defaults().resume(file))).isEqualTo(first);
    assertThat(file).hasBinaryContent(finished);
    assertThat(outcome(Settings.defaults().resume(file).draws(20)))
        .isEqualTo(outcome(SETTINGS.draws(20)));
    try (Fit fit = Runs.on(open(), MODEL, Settings.defaults().resume(file).untilEss(600))) {
      assertThat(fit.summary().variable("x[1]").essTail()).isGreaterThanOrEqualTo(600);
    }
    assertThat(outcome(SETTINGS.seed(6).checkpoint(file))).isEqualTo(outcome(SETTINGS.seed(6)));
  }

  @Test
  void theSameSettingsGoOnWithoutBeingAskedTo() {
    List<Progress.Phase> phases = new ArrayList<>();
    Settings again = SETTINGS.checkpoint(unfinished(SETTINGS)).progress(p -> phases.add(p.phase()));
    assertThat(outcome(again)).isEqualTo(outcome(SETTINGS));
    assertThat(phases).doesNotContain(Progress.Phase.WARMUP);
  }

  @Test
  void anInterruptedThreadWritesItsCheckpointBeforeItThrows() {
    Path file = directory.resolve("run");
    Settings interrupting =
        SETTINGS
            .checkpoint(file)
            .progress(
                p -> {
                  if (p.phase() == Progress.Phase.SAMPLING && p.done() == 3) {
                    Thread.currentThread().interrupt();
                  }
                });
    assertThatThrownBy(() -> outcome(interrupting)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThatThrownBy(() -> outcome(SETTINGS.resume(file).draws(2)))
        .hasMessageContaining("3 iterations already");
  }

  @Test
  void anotherRunsCheckpointIsRefusedWithTheReasonAndKept() {
    Path file = unfinished(SETTINGS);
    byte[] before = bytes(file);
    record Other(Model model, Settings settings, String reason) {}
    Settings none = Settings.defaults();
    for (Other other :
        List.of(
            new Other(Problems.deer(), none, "it has x[1] where this model has p"),
            new Other(model("x[3] ~ normal(0, 100);", 1, 2), none, "log density differs"),
            new Other(model("", 1 + 1e-8, 2), none, "another model or data set"),
            new Other(model("", 1, 2.001), none, "guess has another value"),
            new Other(MODEL, none.seed(6), "seed was 5, and is now 6"),
            new Other(MODEL, none.chains(4), "chains was 18"),
            new Other(MODEL, none.thin(2), "thin was 1"),
            new Other(MODEL, none.sampler(Sampler.nuts(5)), "was nuts 10, and is now nuts 5"),
            new Other(MODEL, none.keep("x"), "keep was the default"),
            new Other(MODEL, none.streaming(true), "streaming"),
            new Other(MODEL, none.start(Start.fromPrior()), "start"))) {
      for (Settings settings :
          List.of(other.settings().resume(file), other.settings().checkpoint(file))) {
        assertThatThrownBy(() -> Runs.on(open(), other.model(), settings))
            .isInstanceOf(InputException.class)
            .hasMessageContainingAll(file.toString(), other.reason());
      }
    }
    Backend renamed =
        (Backend)
            Proxy.newProxyInstance(
                Backend.class.getClassLoader(),
                new Class<?>[] {Backend.class},
                (proxy, method, arguments) ->
                    method.getName().equals("info")
                        ? new Backend.Info("cuda", "a GPU", 32, 4096)
                        : null);
    assertThatThrownBy(() -> Runs.on(renamed, MODEL, none.resume(file)))
        .hasMessageContaining("backend cpu");
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void aFileThatIsNoSoundCheckpointIsNeverReplaced() throws IOException {
    byte[] damaged = bytes(unfinished(SETTINGS));
    damaged[damaged.length / 2] ^= 1;
    Path file = Files.write(directory.resolve("damaged"), damaged);
    for (Settings settings : List.of(SETTINGS.resume(file), SETTINGS.checkpoint(file))) {
      assertThatThrownBy(() -> outcome(settings))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("damaged");
    }
    assertThat(file).hasBinaryContent(damaged);
  }

  @Test
  void aConstantInTheLogDensityIsNoOtherModel() {
    Path file = unfinished(SETTINGS);
    try (Fit fit = Runs.on(open(), model("target += -50;", 1, 2), SETTINGS.resume(file))) {
      // With their stored densities, the chains would reject everything from here on.
      assertThat(fit.summary().run().orElseThrow().acceptance()).isGreaterThan(0.6);
    }
  }

  @Test
  void aCheckpointThatCannotBeWrittenCostsNoDraws() throws IOException {
    Path folder = Files.createDirectory(directory.resolve("folder"));
    Settings vanishing =
        SETTINGS
            .checkpoint(folder.resolve("run"))
            .progress(
                p -> {
                  if (p.phase() == Progress.Phase.SAMPLING) {
                    folder.toFile().renameTo(directory.resolve("gone").toFile());
                  }
                });
    try (Fit fit = Runs.on(open(), MODEL, vanishing)) {
      assertThat(fit.posterior().drawsPerChain()).isEqualTo(14);
      assertThat(fit.summary().warnings().get(0)).contains("checkpoint is out of date");
    }
    assertThatThrownBy(() -> outcome(vanishing))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot be written");
  }
}
