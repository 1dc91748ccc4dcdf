package dev.lockstep.study;

import static dev.lockstep.model.Distributions.normal;
import static dev.lockstep.study.Studies.BRIEF;
import static dev.lockstep.study.Studies.observed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.Settings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.Real;
import dev.lockstep.study.ReplicateFit.Status;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StudyTest {
  private static final Study STUDY = Studies.of(Studies.MODEL, BRIEF);

  @TempDir Path directory;

  @Test
  void badLinesAreMarkedInTheirPlaceAndSpoilNoOthers() throws IOException {
    String lines =
        """
        {"N": 2, "y": [1, 2], "truth": {"mu": 0.5}}

        {"N": 2, "y": [1,
        {"id": "=cmd|x", "scenario": "a,b", "N": 1, "y": [3]}
        {"id": 9, "N": 2, "y": [1, null]}
        [1, 2]
        {"N": 2, "y": [1, 2], "truth": {"mu": [1, 2]}}
        {"y": [1, 2, 3]}
        {"id": 1, "data": {"y": [1, 2]}, "truth": {"mu": 0.5}}
        """;
    Path file = directory.resolve("data.jsonl");
    Files.writeString(file, lines.replace("\n", "\r\n"), StandardCharsets.UTF_16);

    List<String> table =
        Studies.table(STUDY.data(DataSet.empty().with("N", 2)), Replicates.read(file));

    assertThat(table).hasSize(9);
    assertThat(table.get(0)).startsWith("dataset,variable,status,mean,sd,median,mad,q5,q95,rhat,");
    assertThat(table.get(1)).startsWith("1,mu,").isEqualTo(table.get(8));
    assertThat(table.get(2)).startsWith("2,,failed,").contains("data.jsonl:3", "the line ends");
    assertThat(table.get(3)).startsWith("'=cmd|x,mu,").contains(",\"a,b\",");
    assertThat(table.get(4)).startsWith("9,,failed,").contains("data.jsonl:5: y[2]");
    assertThat(table.get(5)).startsWith("5,,failed,").contains("data.jsonl:6");
    assertThat(table.get(6)).contains("data.jsonl:7: in the truth, mu");
    assertThat(table.get(7)).contains("data.jsonl:8: y is declared as 2 values");
    assertThat(table.get(7).split("\"", -1)[0].split(",", -1))
        .hasSameSizeAs(table.get(0).split(",", -1));
  }

  @Test
  void anIdThatCannotBeDecodedIsNotAlteredSilently() throws IOException {
    Path file = directory.resolve("data.jsonl");
    Files.writeString(file, "{\"id\": \"b\u00e9\"}", StandardCharsets.ISO_8859_1);

    assertThat(Studies.fits(STUDY, Replicates.read(file)).get(0).message())
        .endsWith("data.jsonl:1: the id is in a legacy code page; save the file as UTF-8");
  }

  @Test
  void fitsDependOnNeitherOrderNorThreadsNorOtherStudies() {
    List<Replicate> mixed =
        Stream.of(observed(1), observed(1, 2), observed(3), observed(3, 4))
            .map(
                data ->
                    Replicate.of("y" + data.reals("N")[0] + new Digest().add(data).value(), data))
            .toList();
    Replicates backward = Replicates.of(List.of(mixed.get(3), mixed.get(2), mixed.get(0)));

    CompletableFuture<List<String>> other =
        CompletableFuture.supplyAsync(
            () -> Studies.table(STUDY.settings(BRIEF.threads(2)), backward));
    List<String> table = Studies.table(STUDY, Replicates.of(mixed));

    assertThat(other.join())
        .containsExactly(table.get(0), table.get(4), table.get(3), table.get(1));
  }

  @Test
  void aJavaModelThatThrowsFailsOneFitAndKeepChoosesVariables() {
    Study study =
        Study.of(
            data -> {
              double y = new double[] {0.5}[data.integers("i")[0]];
              return Model.define(
                  m -> {
                    Real mu = m.parameter("mu", normal(0, 1));
                    m.derived("twice", mu.times(2));
                    m.observe(y, normal(mu, 1));
                  });
            });
    Simulator simulator =
        Simulator.of(
            data -> Model.define(m -> m.generate(r -> m.derived("twice", r.real(normal(0, 2))))));

    List<ReplicateFit> fits =
        Studies.fits(
            study.settings(BRIEF.keep("twice")), simulator.vary("i", 1, 0).replications(1));

    assertThat(fits.get(0).status()).isEqualTo(Status.FAILED);
    assertThat(fits.get(0).message()).contains("ArrayIndexOutOfBounds");
    assertThat(fits.get(1).variables()).extracting(VariableFit::name).containsExactly("twice");
    assertThat(fits.get(1).variable("twice").rank()).isPresent();
  }

  @Test
  void anEndlessSourceIsReadABatchAtATime() {
    AtomicInteger read = new AtomicInteger();
    Iterable<Replicate> endless =
        () ->
            Stream.generate(() -> Replicate.failed("" + read.incrementAndGet(), "unread"))
                .iterator();

    try (Stream<ReplicateFit> fits = STUDY.stream(Replicates.of(endless))) {
      assertThat(fits.limit(3000).map(ReplicateFit::id).toList()).endsWith("2999", "3000");
    }
    assertThat(read).hasValueLessThan(4000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "parameters { real mu; } | a simulator has no parameters, but this has mu",
        "transformed data { real a = normal_rng(0, 1); } generated quantities { real y = a; } |"
            + " draw no random numbers",
        "data { int<upper=1> N; } generated quantities { real y = normal_rng(N, 1); } | in the"
            + " scenario N=2"
      })
  void aBadSimulatorIsRefusedBeforeAnyFit(String program, String message) {
    Replicates replicates = Studies.simulator(program).vary("N", 1, 2).replications(1);

    assertThatThrownBy(() -> STUDY.progress(p -> assertThat(p).isNull()).run(replicates))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void anUnwritableTableIsFoundBeforeAnyDataIsRead() {
    Study study = STUDY.table(directory.resolve("missing/fits.csv"));

    assertThatThrownBy(() -> study.run(Replicates.read(directory.resolve("absent"))))
        .hasMessageContaining("fits.csv: cannot be written");
  }

  @Test
  void aStudyCannotStreamItsFits() {
    Study study = STUDY.settings(Settings.defaults().streaming(true));

    assertThatThrownBy(() -> study.run(Replicates.of(List.of())))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot stream");
  }
}
