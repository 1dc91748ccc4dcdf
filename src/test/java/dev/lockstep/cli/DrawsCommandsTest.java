package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The output options of {@code sample}, and {@code diagnose}. */
class DrawsCommandsTest {
  private static final String TABLE = ".chain,.iteration,x\n1,1,0\n2,1,1\n";

  @TempDir Path directory;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(
        directory.resolve("model.stan"),
        "parameters { real x; } model { x ~ std_normal(); }"
            + " generated quantities { int sign = x > 0; real one = 1; }");
    Files.writeString(directory.resolve("data.csv"), TABLE);
    Files.createDirectory(directory.resolve("empty"));
    Files.createSymbolicLink(directory.resolve("link"), directory);
  }

  /** A word that starts with a slash is a path in the directory. */
  private Call call(String words) {
    return Call.of(
        Stream.of(words.split(" "))
            .map(word -> word.startsWith("/") ? directory + word : word)
            .toArray());
  }

  @Test
  void diagnosingARunsOwnOutputGivesItsSummary() throws IOException {
    Call run =
        call(
            "sample /model.stan --chains 64 --warmup 20 --draws 20 --thin 3 --seed 1 --backend cpu"
                + " --quiet --save-warmup --output /a.csv --output /a.nc --stan-csv /stan"
                + " --target-acceptance 0.9 --summary /run.json");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(Files.readAllLines(directory.resolve("a.csv")).get(1))
        .matches("1,1,1,[^,]+,[01],1\\.0,.*");
    assertThat(directory.resolve("stan/lockstep_64.csv"))
        .content()
        .contains("# lockstep_setting_target_acceptance = 0.9\n");
    String summary = Files.readString(directory.resolve("run.json"));
    for (String draws : List.of("/a.csv", "/a.nc", "/stan")) {
      Call diagnosis = call("diagnose " + draws + " --backend cpu --summary /found.json");
      assertThat(diagnosis.out())
          .startsWith("chees on cpu, seed 1: 64 chains of 7 draws in 16 superchains")
          .endsWith(run.out().substring(run.out().indexOf('\n')));
      assertThat(diagnosis.err()).isEqualTo(run.err());
      assertThat(directory.resolve("found.json"))
          .hasContent(summary.replaceFirst("(?s)\"run\": \\{.*?\"variables\"", "\"variables\""));
    }
    assertThat(call("diagnose /a.nc --superchains 4").out()).contains("in 4 superchains");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskCostsOnlyItsOwnOutput() throws IOException {
    Files.createSymbolicLink(directory.resolve("full.csv"), Path.of("/dev/full"));
    Call run =
        call(
            "sample /model.stan --chains 64 --warmup 1 --draws 4 --backend cpu --quiet"
                + " --output /full.csv --output /a.nc");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("full.csv: cannot be written");
    assertThat(call("diagnose /a.nc").out()).contains("64 chains of 4 draws");
  }

  /** The model is absent, so each refusal is shown to come before any work. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sample /none --output /a.txt                       | must end in .csv for a table, or in .nc
          sample /none --output /absent/a.nc                 | its directory does not exist
          sample /none --data /data.csv --output /link/data.csv | is an input of this run
          sample /none --output /a.csv --summary /link/a.csv | --summary and --output name the same file
          sample /none --output /a.nc --output /./a.nc       | --output and --output name the same file
          sample /none --stan-csv /empty --output /empty/a.nc | one lies in the other's directory
          sample /none --summary -                           | does not stand for standard output
          sample /none --stan-csv /                          | it would be replaced, and it holds
          sample /none --stan-csv .                          | it is the working directory
          sample /none --stan-csv /data.csv                  | it is not a directory
          sample /none --stan-csv /absent/stan               | its directory does not exist
          sample /none --output /a.csv --save-warmup         | a table holds no warm-up
          diagnose                                           | Missing required parameter
          diagnose /empty                                    | this directory has no .csv files
          diagnose /data.csv --summary /data.csv             | is an input of this run
          diagnose / --summary /data.csv                     | is an input of this run
          diagnose /data.csv --superchains 0                 | superchains must be at least 1
          diagnose /data.csv --superchains 3                 | 2 chains cannot form 3 superchains
          """)
  void aBadCallIsRefusedAndChangesNothing(String words, String message) {
    Call call = call(words);
    assertThat(call.err()).contains(message);
    assertThat(call.status()).isEqualTo(2);
    assertThat(directory.toFile().list()).hasSize(4);
    assertThat(directory.resolve("data.csv")).hasContent(TABLE);
  }
}
