package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.engine.Result;
import dev.lockstep.engine.Run;
import dev.lockstep.engine.batch.Fitter;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.HypergeometricDistribution;
import org.apache.commons.math3.stat.inference.TTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** At equal settings, a hard posterior gets the same answers and verdicts in a study as alone. */
public abstract class OneAnswerContract extends BackendContract {
  /** The chance that one comparison fails although both ways are the same. */
  private static final double FALSE_ALARM = 1e-4;

  /** Its data gives it a second mode that holds no mass, a funnel, or a wall. */
  private static final StanProgram PROGRAM =
      StanProgram.parse(
          "hard.stan",
          """
          data { real other; real funnel; real wall; }
          parameters { real x; real s; vector[12] z; }
          model {
            target += log_sum_exp(normal_lpdf(x | 1.2, 0.1), normal_lpdf(x | other, 0.1) - 40);
            s ~ std_normal();
            z ~ normal(0, exp(funnel * s));
            if (z[1] < wall) target += negative_infinity();
          }
          """);

  private static final List<Model> POSTERIORS =
      List.of(model(-1.2, 0, -1e9), model(1.2, 0.9, -1e9), model(1.2, 0, 0));

  /** The fits of each posterior, each way. */
  protected abstract int fits();

  /** The lengths of a fit. Only those of ChEES must be enough for a right answer. */
  protected abstract Settings lengths(String sampler);

  private static Model model(double other, double funnel, double wall) {
    return PROGRAM.withData(
        DataSet.empty().with("other", other).with("funnel", funnel).with("wall", wall));
  }

  static Stream<String> samplers() {
    return Sampler.names().stream().filter(name -> !name.equals("auto"));
  }

  @ParameterizedTest
  @MethodSource("samplers")
  void aStudyAgreesWithFitsAlone(String name) {
    // Trees of the full depth would take minutes at the wall.
    Sampler chosen = name.equals("nuts") ? Sampler.nuts(5) : Sampler.named(name);
    Settings sampler = lengths(name).threads(1).sampler(chosen);
    Settings settings = sampler.chains(RunSpec.studyChains(sampler.options));
    List<Task> tasks =
        IntStream.range(0, POSTERIORS.size() * fits())
            .mapToObj(id -> new Task(id, () -> POSTERIORS.get(id % POSTERIORS.size())))
            .toList();
    List<Optional<Summary>> inStudy;
    try (Fitter fitter = new Fitter(open(), settings.seed(1).options)) {
      inStudy = fitter.fit(tasks, OneAnswerContract::summary);
    }
    for (int kind = 0; kind < POSTERIORS.size(); kind++) {
      List<Optional<Summary>> shared = new ArrayList<>();
      List<Optional<Summary>> alone = new ArrayList<>();
      for (int i = 0; i < fits(); i++) {
        shared.add(inStudy.get(i * POSTERIORS.size() + kind));
        alone.add(alone(POSTERIORS.get(kind), settings.seed(i)));
      }
      compare(shared, alone);
      if (name.equals("chees")) {
        assertRight(kind, shared.stream().map(Optional::orElseThrow).toList());
      }
    }
  }

  private static Optional<Summary> summary(Outcome outcome) {
    return outcome instanceof Outcome.Fitted fitted
        ? Optional.of(fitted.summary())
        : Optional.empty();
  }

  private Optional<Summary> alone(Model model, Settings settings) {
    try {
      Result result = Run.on(backend, () -> Models.traced(model), settings.options);
      result.posterior().orElseThrow().close();
      return Optional.of(result.summary());
    } catch (InputException noMode) {
      return Optional.empty();
    }
  }

  private static void compare(List<Optional<Summary>> shared, List<Optional<Summary>> alone) {
    assertAsCommon("a failure", shared, alone, Optional::isEmpty);
    for (String words : List.of("", "diverged", "E-BFMI", "converged", "effective sample")) {
      Predicate<Summary> warns = s -> s.warnings().stream().anyMatch(w -> w.contains(words));
      assertAsCommon(
          "a warning of '" + words + "'", shared, alone, s -> s.filter(warns).isPresent());
    }
    for (String name : List.of("x", "s", "z[1]")) {
      assertSameMean(name, shared, alone, s -> s.variable(name).mean());
      assertSameMean("sd of " + name, shared, alone, s -> s.variable(name).sd());
      assertSameMean("ESS of " + name, shared, alone, s -> Math.log(s.variable(name).essBulk()));
    }
  }

  /** Fisher's exact test. */
  private static <T> void assertAsCommon(
      String what, List<T> one, List<T> other, Predicate<T> has) {
    int count = (int) one.stream().filter(has).count();
    int total = count + (int) other.stream().filter(has).count();
    var split = new HypergeometricDistribution(null, 2 * one.size(), total, one.size());
    assertThat(
            Math.min(split.cumulativeProbability(count), split.upperCumulativeProbability(count)))
        .as("%s in %d fits of the study and %d alone", what, count, total - count)
        .isGreaterThan(FALSE_ALARM / 2);
  }

  /** Welch's test, whose standard error is the spread of the estimates over the fits. */
  private static void assertSameMean(
      String what,
      List<Optional<Summary>> one,
      List<Optional<Summary>> other,
      ToDoubleFunction<Summary> value) {
    double[][] values =
        Stream.of(one, other)
            .map(
                all ->
                    all.stream()
                        .flatMap(Optional::stream)
                        .mapToDouble(value)
                        .filter(Double::isFinite)
                        .toArray())
            .toArray(double[][]::new);
    if (values[0].length > 1 && values[1].length > 1) {
      assertThat(new TTest().tTest(values[0], values[1]))
          .as("%s: %s", what, Arrays.deepToString(values))
          .isGreaterThan(FALSE_ALARM);
    }
  }

  private static void assertRight(int kind, List<Summary> summaries) {
    for (Summary summary : summaries) {
      VariableSummary x = summary.variable("x");
      assertThat(Math.abs(x.mean() - 1.2)).isLessThan(Problems.STANDARD_ERRORS * x.mcseMean());
      assertThat(x.sd()).isLessThan(0.2);
      if (kind > 0) {
        assertThat(summary.warnings()).anyMatch(w -> w.contains(kind == 1 ? "E-BFMI" : "diverged"));
      }
    }
  }
}
