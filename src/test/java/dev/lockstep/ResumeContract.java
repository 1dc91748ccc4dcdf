package dev.lockstep;

import static dev.lockstep.RunControlContract.everything;
import static dev.lockstep.RunControlContract.stopping;
import static dev.lockstep.model.Distributions.lognormal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.model.Model;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every sampler resumes to the bits of an unbroken run, on every backend. */
public abstract class ResumeContract extends BackendContract {
  static final Settings SETTINGS = Settings.defaults().seed(5).chains(18).warmup(30).draws(14);

  /** Stops a run after a few draws, and resumes it with nothing but {@code resumed}. */
  void assertResumes(Model model, Settings settings, Settings resumed, Path directory) {
    Path file = directory.resolve("run");
    Settings broken = stopping(settings.checkpoint(file), Progress.Phase.SAMPLING, 5);
    try (Fit part = Runs.on(open(), model, broken);
        Fit rest = Runs.on(open(), model, resumed.resume(file));
        Fit whole = Runs.on(open(), model, settings)) {
      assertThat(part.summary().run().orElseThrow().interrupted()).isTrue();
      assertThat(everything(rest, !settings.options.streaming))
          .isEqualTo(everything(whole, !settings.options.streaming));
    }
  }

  @ParameterizedTest
  @MethodSource("dev.lockstep.Sampler#names")
  void namedSampler(String name, @TempDir Path directory) {
    assertResumes(
        Problems.midge(), SETTINGS.sampler(Sampler.named(name)), Settings.defaults(), directory);
  }

  @Test
  @Tag("long")
  void sweepOfEveryKindOfBlock(@TempDir Path directory) {
    Sampler sweep =
        Sampler.gibbs(
            GibbsProblems.MIDGE_MU,
            Block.of(Proposal.of("precision", s -> lognormal(s.real("precision").log(), 0.8))),
            Block.of(Sampler.meads(), "precision"),
            Block.of(Sampler.nuts(), "mu"));
    assertResumes(
        Problems.midge(),
        SETTINGS.sampler(sweep).thin(3),
        Settings.defaults().sampler(sweep),
        directory);
  }
}
