package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.study.Studies;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StudyCommandTest {
  private static final String BRIEF = " --seed 1 --chains 4 --warmup 60 --draws 200 --backend cpu";

  @TempDir Path directory;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(directory.resolve("model"), Studies.MODEL);
    Files.writeString(directory.resolve("simulator"), Studies.FROM_PRIOR);
    Files.writeString(directory.resolve("lines"), "{\"N\": 2, \"y\": [1, 2]}\nnonsense\n");
    Files.writeString(directory.resolve("shared"), "{\"N\": 99}");
    Files.writeString(directory.resolve("grid"), "{\"scenario\": \"pairs\", \"N\": 2}");
    Files.writeString(directory.resolve("empty"), "\n");
  }

  /** A word that starts with @ names a file. */
  private Call study(String options) {
    return Call.of(
        Stream.of(("study @model " + options + BRIEF).split(" "))
            .map(word -> word.startsWith("@") ? directory.resolve(word.substring(1)) : word)
            .toArray());
  }

  @Test
  void standardOutputHoldsTheTableAlone() {
    Call call = study("--datasets @lines");

    assertThat(call.status()).isZero();
    assertThat(call.out().lines().map(line -> line.substring(0, 5)))
        .containsExactly("datas", "1,mu,", "2,,fa");
    assertThat(call.err()).contains("2 data sets, seed 1", "warning: 1 of 2 fits failed");
  }

  @Test
  void aSimulatedStudyWritesItsFilesAndPrintsItsSummary() {
    Call call =
        study(
            "--simulate @simulator --replications 20 --data @shared --scenarios @grid --interval"
                + " 0.95 --output @fits --performance @measures --report @page");

    assertThat(call.status()).isZero();
    assertThat(call.out()).contains("pairs", "central 95% intervals", "Calibration passed");
    assertThat(directory.resolve("fits")).content().hasLineCount(21).contains("\npairs/20,mu,");
    assertThat(directory.resolve("measures")).content().contains("\npairs,mu,20,");
    assertThat(directory.resolve("page")).content().contains("<svg");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--quiet | give either --datasets or --simulate",
        "--simulate @simulator | --simulate needs --replications",
        "--datasets @lines --vary N=1 | need --simulate",
        "--simulate @simulator --replications 0 --vary N=1 | must be at least 1",
        "--simulate @simulator --replications 1 --vary n=1 | the scenarios vary n, which neither",
        "--simulate @simulator --replications 1 --vary N=1,x | 'x' is not a number",
        "--simulate @simulator --replications 1 --vary N=1,1.0 | N=1 is given twice",
        "--simulate @simulator --replications 1 --scenarios @lines | lines:2",
        "--datasets @empty | the file is empty",
        "--datasets @shared | no data set could be fitted",
        "--datasets @lines --output @lines | is an input of this run",
        "--datasets @lines --report @no/page | cannot be written",
        "--datasets @lines --output @x --checkpoint @x | name the same file",
        "--datasets @lines --resume @shared | not a Lockstep checkpoint",
        "--datasets @lines --interval 95 | above 0 and below 1",
        "--datasets @lines --stream | Unknown option"
      })
  void aMistakeEndsWithItsCause(String options, String message) {
    Call call = study(options);

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).contains(message).doesNotContain("\tat ");
  }
}
