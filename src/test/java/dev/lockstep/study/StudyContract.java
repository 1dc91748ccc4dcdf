package dev.lockstep.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.Settings;
import dev.lockstep.access.SettingsAccess;
import dev.lockstep.diagnostics.Statistic;
import dev.lockstep.io.DataSet;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a study does on every backend. */
abstract class StudyContract {
  abstract Settings settings();

  List<Replicate> made(Replicates replicates) {
    try (Replicates.Cursor cursor = replicates.source.open(SettingsAccess.options(settings()))) {
      return Stream.generate(cursor::next)
          .takeWhile(next -> next.isPresent())
          .map(next -> next.orElseThrow())
          .toList();
    }
  }

  private static String describe(Replicate replicate) {
    return replicate.id + " " + new Digest().add(replicate.data).value();
  }

  @Test
  void aReplicationDependsOnItsIdAlone() {
    Simulator simulator = Studies.simulator(Studies.FROM_PRIOR);

    List<Replicate> all = made(simulator.vary("N", 1, 2).replications(1030));
    List<Replicate> few = made(simulator.vary("N", 2).replications(1023, 1026));

    assertThat(few)
        .extracting(StudyContract::describe)
        .isEqualTo(all.subList(2052, 2056).stream().map(StudyContract::describe).toList());
    assertThat(few.get(0).id).isEqualTo("N=2/1023");
    assertThat(all).extracting(each -> each.truth.reals("mu")[0]).doesNotHaveDuplicates();
  }

  @Test
  void simulatedArraysKeepTheirLayoutAndFailuresTheirPlace() {
    String program =
        """
        generated quantities {
          array[2] matrix[2, 3] a;
          for (i in 1:2) for (j in 1:2) for (k in 1:3) a[i, j, k] = 100 * i + 10 * j + k;
          real y = normal_rng(0, uniform_rng(-1, 1));
        }
        """;

    List<Replicate> all = made(Studies.simulator(program).replications(20));

    assertThat(all).hasSize(20);
    assertThat(
            all.stream()
                .filter(each -> each.fault == null)
                .findAny()
                .orElseThrow()
                .data
                .reals("a", 2, 2, 3))
        .containsExactly(111, 112, 113, 121, 122, 123, 211, 212, 213, 221, 222, 223);
    assertThat(all.stream().filter(each -> each.fault != null))
        .isNotEmpty()
        .allMatch(each -> each.fault.contains("simulator.stan:4"));
  }

  @Test
  void simulatedDataFeedTheModelAndGiveItsTruth() {
    Replicates replicates =
        Studies.simulator(Studies.FROM_PRIOR).data(DataSet.empty().with("N", 2)).replications(8);
    List<Replicate> data = made(replicates);
    List<ReplicateFit> fits = new ArrayList<>();

    StudySummary summary =
        Studies.of(Studies.MODEL, settings()).interval(0.5).run(replicates, fits::add);

    assertThat(summary.performance("", "mu").fits()).isEqualTo(8);
    for (int i = 0; i < data.size(); i++) {
      double[] y = data.get(i).data.reals("y", 2);
      VariableFit mu = fits.get(i).variable("mu");
      double exact = (y[0] + y[1]) / 3;
      assertThat(mu.truth()).isEqualTo(data.get(i).truth.reals("mu")[0]);
      assertThat(mu.mean()).isCloseTo(exact, within(4.5 * mu.get(Statistic.MCSE_MEAN)));
      // A quartile is estimated better than the 5% quantile is.
      double error = 4.5 * Math.max(mu.get(Statistic.MCSE_Q5), mu.get(Statistic.MCSE_Q95));
      assertThat(mu.lower()).isCloseTo(exact - 0.6745 / Math.sqrt(3), within(error));
      assertThat(mu.upper()).isCloseTo(exact + 0.6745 / Math.sqrt(3), within(error));
    }
  }
}
