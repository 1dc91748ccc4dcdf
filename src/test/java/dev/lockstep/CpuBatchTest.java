package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.BatchProblems.Case;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CpuBatchTest extends BatchContract {
  @Override
  protected Backend open() {
    return new CpuBackend(1);
  }

  @Override
  protected int crowd() {
    return 7;
  }

  /** Which elements can be updated together follows from the indices, so those must be common. */
  @Test
  @Tag("long")
  void sweepsAreRightWhereTheDataSetsDifferInTheirIndices() {
    fitExactly(SETTINGS.sampler(Sampler.slice()), 6, BatchProblems::steered);
  }

  @Test
  @Tag("long")
  void shapesMayAlternateAndTheMetricAndChainsBeChosen() {
    Settings settings = SETTINGS.metric(Metric.diagonal()).chains(3);
    List<Case> cases =
        LongStream.range(0, 10)
            .mapToObj(id -> id % 2 == 0 ? BatchProblems.counts(id) : BatchProblems.steered(id))
            .toList();
    List<Summary> found =
        fit(settings, cases.stream().map(Case::task).toList(), BatchContract::summary);
    for (int i = 0; i < cases.size(); i++) {
      Summary summary = found.get(i);
      assertThat(summary.run().orElseThrow().metric()).isEqualTo("diagonal");
      assertThat(summary.run().orElseThrow().chains()).isEqualTo(3);
      cases
          .get(i)
          .exact()
          .forEach(
              (name, exact) ->
                  assertThat(Math.abs(summary.variable(name).mean() - exact.mean()))
                      .isLessThan(4.5 * summary.variable(name).mcseMean()));
    }
  }

  @Test
  @Tag("long")
  void samplingLongerCuresAMildPosteriorAndDoesNotHideAFunnel() {
    List<Summary> mild = schools("z ~ std_normal(); y ~ normal(mu + tau * z, s);");
    assertThat(mild).filteredOn(s -> !s.warnings().isEmpty()).hasSizeLessThanOrEqualTo(4);
    assertThat(mild).anyMatch(s -> s.run().orElseThrow().draws() > 200);
    assertThat(mild).filteredOn(s -> s.variable("tau").essTail() < 500).hasSizeLessThanOrEqualTo(4);
    assertThat(schools("z ~ normal(mu, tau); y ~ normal(z, s);"))
        .filteredOn(s -> s.warnings().isEmpty())
        .hasSizeLessThanOrEqualTo(5);
  }

  private List<Summary> schools(String effects) {
    String text =
        """
        data { vector[8] y; vector[8] s; }
        parameters { real mu; real<lower=0> tau; vector[8] z; }
        model { mu ~ normal(0, 5); tau ~ cauchy(0, 5);
        """;
    Model model =
        StanProgram.parse("schools.stan", text + effects + "}")
            .withData(
                DataSet.empty()
                    .with("y", new double[] {28, 8, -3, 7, -1, 1, 18, 12})
                    .with("s", new double[] {15, 10, 16, 11, 9, 11, 10, 18}));
    List<Task> tasks = LongStream.range(0, 32).mapToObj(id -> new Task(id, () -> model)).toList();
    return fit(SETTINGS, tasks, BatchContract::summary);
  }

  @Test
  void anInterruptEndsABatch() {
    Thread caller = Thread.currentThread();
    List<Task> tasks = Collections.nCopies(200, BatchProblems.steered(1).task());
    Function<Outcome, Outcome> interrupting =
        outcome -> {
          caller.interrupt();
          return outcome;
        };
    assertThatThrownBy(() -> fit(SETTINGS, tasks, interrupting))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
