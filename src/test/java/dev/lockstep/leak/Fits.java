package dev.lockstep.leak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.Fit;
import dev.lockstep.Lockstep;
import dev.lockstep.Sampler;
import dev.lockstep.SavedDraws;
import dev.lockstep.Settings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.DrawsFile;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import dev.lockstep.study.ReplicateFit;
import dev.lockstep.study.Replicates;
import dev.lockstep.study.Study;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Every way for a fit to end, each on a small model. */
enum Fits {
  FINISHED,
  RESUMED,
  WITHOUT_A_START,
  OUT_OF_RANGE,
  CANCELLED,
  INTERRUPTED,
  FAILING_LISTENER,
  DIAGNOSED,
  CUT_SHORT_DRAWS,
  LAPLACE,
  STUDY,
  ABANDONED_STUDY;

  private static final DataSet DATA = DataSet.empty().with("y", new double[] {0.5, -1});

  /** Each variant is another program, with code of its own. */
  void run(Settings device, int variant, Path directory) throws IOException {
    Settings settings = device.seed(1).chains(8).warmup(12).draws(12);
    StanProgram program = program(variant, "");
    Model model = program.withData(DATA);
    switch (this) {
      case FINISHED -> Lockstep.sample(model, settings).close();
      case RESUMED -> {
        Path file = directory.resolve("checkpoint");
        Lockstep.sample(model, settings.checkpoint(file)).close();
        Lockstep.sample(model, settings.resume(file)).close();
        Files.delete(file);
      }
      case WITHOUT_A_START ->
          fails(
              program(variant, "target += negative_infinity() * square(mu);").withData(DATA),
              settings,
              InputException.class);
      case OUT_OF_RANGE ->
          fails(
              program(variant, "target += y[2 + (mu > 0)];").withData(DATA),
              settings,
              InputException.class);
      case CANCELLED -> {
        AtomicInteger polls = new AtomicInteger();
        fails(
            model,
            settings.warmup(100_000).cancelWhen(() -> polls.incrementAndGet() > 5),
            CancellationException.class);
      }
      case INTERRUPTED -> {
        Thread caller = Thread.currentThread();
        fails(model, settings.progress(step -> caller.interrupt()), CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
      }
      case FAILING_LISTENER ->
          fails(
              model,
              settings.progress(
                  step -> {
                    throw new ArithmeticException();
                  }),
              ArithmeticException.class);
      case DIAGNOSED, CUT_SHORT_DRAWS ->
          diagnose(model, settings, directory.resolve(variant % 2 == 0 ? "draws.nc" : "draws.csv"));
      case LAPLACE -> assertThat(Lockstep.laplace(model, device.seed(1)).toString()).contains("mu");
      case STUDY, ABANDONED_STUDY -> study(Study.of(program).settings(settings));
    }
  }

  private static StanProgram program(int variant, String more) {
    return StanProgram.parse(
        "m.stan",
        "data { vector[2] y; } parameters { real mu; } model { y ~ normal(mu, 1.%d1); %s }"
            .formatted(variant, more));
  }

  private static void fails(Model model, Settings settings, Class<? extends Exception> how) {
    assertThatThrownBy(() -> Lockstep.sample(model, settings).close()).isInstanceOf(how);
  }

  private void diagnose(Model model, Settings settings, Path file) throws IOException {
    try (Fit fit = Lockstep.sample(model, settings.sampler(Sampler.mala()))) {
      DrawsFile.write(fit.posterior(), file);
    }
    if (this == DIAGNOSED) {
      Lockstep.diagnose(SavedDraws.of(file), settings).close();
    } else {
      byte[] whole = Files.readAllBytes(file);
      Files.write(file, Arrays.copyOf(whole, whole.length - 200));
      assertThatThrownBy(() -> Lockstep.diagnose(SavedDraws.of(file), settings))
          .isInstanceOf(InputException.class);
    }
    Files.delete(file);
  }

  /** The second data set lacks its variable, and fails. */
  private void study(Study study) {
    Replicates three = Replicates.of(3, i -> i == 1 ? DataSet.empty() : DATA);
    if (this == STUDY) {
      assertThat(study.run(three).count(ReplicateFit.Status.FAILED)).isOne();
    } else {
      try (Stream<ReplicateFit> fits = study.stream(three)) {
        assertThat(fits.findFirst()).isPresent();
      }
    }
  }
}
