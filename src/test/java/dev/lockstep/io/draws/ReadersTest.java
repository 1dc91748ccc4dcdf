package dev.lockstep.io.draws;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.error.InputException;
import dev.lockstep.io.hdf5.ElementType;
import dev.lockstep.io.hdf5.NetCdfOutput;
import dev.lockstep.io.hdf5.Variable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadersTest {
  /** Five iterations thinned by 2 leave three rows, and three leave two. */
  private static final String CMDSTAN =
      """
      # stan_version_major = 2
      # method = sample (Default)
      #   sample
      #     num_samples = 3
      #     num_warmup = 5
      #     save_warmup = true
      #     thin = 2
      #     algorithm = hmc (Default)
      #             max_depth = 7
      # id = ID
      # data
      #   file = "it's, here.json
      lp__,treedepth__,beta.1.2,z.real,t.1:2
      -9,1,90,0,0
      -9,1,91,0,0
      -9,1,92,0,0
      # Adaptation terminated
      # Step size = 0.9
      # Diagonal elements of inverse mass matrix:
      # 1, 2
      -1,2,ID.5,inf,nan
      -2,3,1e-3,-inf,-nan
      #
      #  Elapsed Time: 0.1 seconds (Warm-up)
      """;

  @TempDir Path directory;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text);
  }

  private Path cmdStan(int id) throws IOException {
    return file("output_" + id + ".csv", CMDSTAN.replace("ID", Integer.toString(id)));
  }

  private Path ours(String format) {
    try (Posterior run = Examples.run(new CpuBackend(1))) {
      return Examples.write(run, directory.resolve(format));
    }
  }

  private void assertRefused(String message, Path... files) {
    assertThatThrownBy(() -> Examples.read(files))
        .isInstanceOf(InputException.class)
        .satisfies(
            e -> assertThat(e.getMessage().replace(directory + "/", "")).startsWith(message));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".chain,.iteration,\"S[1,2]\"~1,1,0.5~1,2,2~2,1,3~2,2,NaN~",
        "\"S[1,2]\",.iteration,.draw,.chain~NA,20,4,10~3,10,3,10~5e-1,10,1,9~2,20,2,9",
        "\"\",\".chain\",\".iteration\",\"S[1,2]\"~\"a\",1,1,.5~\"b\",1,2,2~\"c\",2,1,3~\"d\",2,2,",
        "\".chain\";\".iteration\";\"S[1,2]\"~1;1;0,5~1;2;2~2;1;3~2;2;NA",
        "\".chain\" \".iteration\" \"S[1,2]\"~\"1\" 1 1 0.5~\"2\" 1 2 2~\"3\" 2 1 3~\"4\" 2 2 NA",
        "S[1,2]\t.chain\t.iteration~0.5\t0\t0~2\t0\t1~3\t1\t0~nan\t1\t1",
        "\uFEFF# a, note~~.chain , .iteration , \"S[1,2]\",~1, 1, 0.5,~,,,~1.0,2,2,~2,1,3,~2,2,,~~",
        "sep=;~.Chain;.ITERATION;S[1,2]~1;1;5e\u22121~1;2;2~2;1;3~2;2;NA",
        "Draws, of May~~note\t.chain\t.iteration\tS[1,2]~\t1\t1\t0.5~odd\t1\t2\t2~NA\t2\t1\t3~ok\t2\t2\t",
        "chain__,iter__,draw__,\"S[1,2]\"~1,1,1,0.5~1,2,2,2~2,1,3,3~2,2,4,nan"
      })
  void aTableReadsHoweverItWasSaved(String text) throws IOException {
    Path plain = file("plain.csv", text.replace("~", "\n"));
    Path windows = directory.resolve("windows.csv");
    Files.writeString(windows, text.replace("~", "\r\n"), UTF_16);
    for (Path file : List.of(plain, windows)) {
      try (Posterior found = Examples.read(file)) {
        assertThat(found.variables()).containsExactly("S[1,2]");
        assertThat(found.draws("S[1,2]")).isEqualTo(new double[][] {{0.5, 2}, {3, Double.NaN}});
        assertThat(found.summary().run()).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                             | a.csv: there is no header
          .chain,.iteration,x                            | a.csv:1: there are no draws
          .chain,.iteration,lp__~1,1,0                   | a.csv:1: there are no variables
          chain,draw,lp__,x~1,1,0,0                      | a.csv:1: this header has no column .chain
          .chain,x~1,0                                   | a.csv:1: this header has no column .iteration
          .chain,.iteration,x,x~1,1,0,0                  | a.csv:1: two columns are named "x"
          .chain,.iteration,,x~1,1,0,0                   | a.csv:1: column 3 has no name
          .chain,.iteration,x,.log_weight~1,1,0,0        | a.csv:1: draws with a .log_weight
          .chain,.iteration,x~1,1,0~1,2                  | a.csv:3: this row has 2 cells, but the header on line 1 has 3; the file may
          .chain,.iteration,x~1,1,0,5                    | a.csv:2: this row has 4 cells
          .chain,.iteration,S[1,2]~1,1,0                 | a.csv:2: this row has 3 cells, but the header on line 1 has 4; put quotes
          .chain,.iteration,x~1,1,1f                     | a.csv:2: "x" is the text "1f", not a number
          .chain,.iteration,x~1,1,0x1p3                  | a.csv:2: "x" is the text "0x1p3"
          .chain,.iteration,x~1,1,1e-                    | a.csv:2: "x" is the text "1e-"
          .chain,.iteration,x,y~1,1,0,oops~1,2,0,1       | a.csv:2: "y" is the text "oops"
          .chain,.iteration,x,y~1,1,0,1~1,2,0,oops       | a.csv:3: "y" is the text "oops"
          .chain,.iteration,x,y~1,1,0,"1,5"              | a.csv:2: "y" is the text "1,5"
          .chain,.iteration,x~1.5,1,0                    | a.csv:2: .chain is "1.5", but must be a whole
          .chain,.iteration,x~1,,0                       | a.csv:2: .iteration is "", but must be a whole
          .chain;.iteration;x~1;1;0,5~1;2;1.234          | a.csv:3: the numbers have both decimal points and commas
          .chain,.iteration,x~1,1,0~1,2,0~1,1,0          | a.csv:4: iteration 1 of chain 1 is also on line 2
          .chain,.iteration,x~1,1,0~1,2,0~2,1,0          | a.csv:4: chain 2 ends here with 1 draws, but chain 1 has 2
          .chain,.iteration,.superchain#lockstep format=2 | a.csv:1: this file has format 2, and this Lockstep reads up to format 1
          .chain,.iteration,.superchain#lockstep format=1 | a.csv:1: Lockstep's note of the superchains is missing
          `# lockstep_format = 2~lp__,x~0,0`             | a.csv:1: this file has format 2
          `# method = variational~lp__,x~0,0`            | a.csv:2: this is the output of Stan's method "variational"
          `# thin = 0~# num_samples = 1~lp__,x~0,0~`     | a.csv:1: thin is "0", but must be a whole number from 1
          `# num_samples = 2~lp__,x~0,0~`                | a.csv:3: the file has 1 draws, but its settings promise 2; it was cut short
          `# num_samples = 1~lp__,x~0,0.12`              | a.csv:3: the file ends within this row
          """)
  void aFaultIsNamedWithItsLine(String text, String message) throws IOException {
    assertRefused(message, file("a.csv", text.replace('~', '\n')));
  }

  @Test
  void aNameInALegacyCodePageIsNotGuessedAt() throws IOException {
    Path file = directory.resolve("a.csv");
    Files.writeString(file, ".chain,.iteration,größe\n1,1,0\n", ISO_8859_1);
    assertRefused("a.csv:1: a name has bytes that are not UTF-8", file);
  }

  @Test
  void cmdStansChainsAreOrderedByIdAndLoseTheirWarmup() throws IOException {
    try (Posterior found = Examples.read(cmdStan(10), cmdStan(2))) {
      assertThat(found.variables()).containsExactly("beta[1,2]", "z[real]", "t[1].2");
      assertThat(found.samplerStatistics()).containsExactly("lp__", "treedepth__");
      assertThat(found.draws("beta[1,2]")).isEqualTo(new double[][] {{2.5, 1e-3}, {10.5, 1e-3}});
      assertThat(found.draws("z[real]")[0])
          .containsExactly(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);
      assertThat(found.warmupDraws("beta[1,2]")[1]).containsExactly(90, 91, 92);
      assertThat(found.maxTreeDepth()).hasValue(7);
      assertThat(found.superchains()).isEqualTo(2);
    }
  }

  @Test
  void aColumnOfTextIsNamed() throws IOException {
    try (Posterior found = Examples.read(file("a.csv", "lp__,who,x\n0,me,1\n0,you,2\n"))) {
      assertThat(found.draws("x")[0]).containsExactly(1, 2);
      assertThat(found.summary().warnings().get(0)).startsWith("\"who\" is left out");
    }
  }

  @Test
  void stansOtherFilesBesideItsChainsArePassedOver() throws IOException {
    cmdStan(1);
    cmdStan(2);
    file("d.csv", "lp__,treedepth__,u.1,v,p_u.1,p_v,g_u.1,g_v\n0,1,1,1,1,1,1,1\n");
    file("profile.csv", "name,thread_id,total_time,forward_time\nglm,1,0.5,0.4\n");
    try (Posterior found = Examples.read(directory)) {
      assertThat(found.draws("beta[1,2]")).isEqualTo(new double[][] {{1.5, 1e-3}, {2.5, 1e-3}});
    }
  }

  @Test
  void rStansLimitOnTreesIsKnown() throws IOException {
    try (Posterior found =
        Examples.read(file("a.csv", "# max_treedepth=3\nlp__,treedepth__,x\n0,3,1\n0,2,2\n"))) {
      assertThat(found.summary().warnings())
          .anyMatch(
              text -> text.startsWith("1 of 2 transitions reached the maximum tree depth of 3"));
    }
  }

  /** Two chains of four draws, in which every second tree is 3 deep and every fourth is flagged. */
  private Path netCdf(String statistic, Map<String, Object> attributes) throws IOException {
    Variable chain = Variable.dimension("chain", 2);
    Variable draw = Variable.dimension("draw", 4);
    Variable axis = Variable.dimension("axis", 3);
    List<Variable> posterior =
        List.of(
            chain,
            draw,
            axis,
            array("x", List.of(chain, draw), 8, i -> i),
            array("label", List.of(axis, axis), 9, i -> i),
            array("design", List.of(axis, axis), 9, i -> i));
    Variable ofChain = Variable.dimension("chain", 2);
    Variable ofDraw = Variable.dimension("draw", 4);
    IntUnaryOperator values = statistic.contains("reached") ? i -> i % 4 / 3 : i -> 2 + i % 2;
    List<Variable> statistics =
        List.of(ofChain, ofDraw, array(statistic, List.of(ofChain, ofDraw), 8, values));
    Path file = directory.resolve("a.nc");
    try (OutputStream out = Files.newOutputStream(file)) {
      NetCdfOutput.write(
          Map.of(),
          List.of(
              new NetCdfOutput.Group("posterior", Map.of("coordinates", "label"), posterior),
              new NetCdfOutput.Group("sample_stats", attributes, statistics)),
          out);
    }
    return file;
  }

  private static Variable array(
      String name, List<Variable> axes, int count, IntUnaryOperator values) {
    return Variable.array(
        name,
        ElementType.FLOAT64,
        axes,
        Map.of(),
        sink -> {
          for (int i = 0; i < count; i++) {
            sink.accept(values.applyAsInt(i));
          }
        });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          maxdepth_reached      | note      | none             | 2 of 8 transitions reached the maximum tree depth,
          reached_max_treedepth | max_depth | 3                | 2 of 8 transitions reached the maximum tree depth of 3
          tree_depth            | max_depth | 3 (Default)      | 4 of 8 transitions reached the maximum tree depth of 3
          depth | inference_library_settings | {"maxdepth": 3} | 4 of 8 transitions reached the maximum tree depth of 3
          """)
  void treesThatWereCutShortAreFoundAmongLabelsAndConstants(
      String statistic, String key, String value, String warning) throws IOException {
    try (Posterior found = Examples.read(netCdf(statistic, Map.of(key, value)))) {
      assertThat(found.variables()).containsExactly("x");
      assertThat(found.summary().warnings().get(0)).startsWith("\"design\" is left out");
      assertThat(found.summary().warnings()).anyMatch(text -> text.startsWith(warning));
    }
  }

  @Test
  void withoutAdaptationTheSettingsTellWhereWarmupEnds() throws IOException {
    String text = CMDSTAN.replace("ID", "1").replace("# Adaptation terminated\n", "");
    try (Posterior found = Examples.read(file("a.csv", text))) {
      assertThat(found.draws("beta[1,2]")[0]).containsExactly(1.5, 1e-3);
    }
  }

  @Test
  void filesMustAgreeOnTheirColumnsAndLengthsButNotOnTheirOrder() throws IOException {
    Path a = file("a.csv", "lp__,x,y\n0,1,2\n");
    try (Posterior found = Examples.read(a, file("b.csv", "lp__,y,x\n0,4,3\n"))) {
      assertThat(found.draws("x")).isEqualTo(new double[][] {{1}, {3}});
    }
    assertRefused(
        "b.csv:1: there is no column \"y\", which a.csv has", a, file("b.csv", "lp__,x\n"));
    assertRefused(
        "b.csv:1: there is a column \"z\", which a.csv lacks", a, file("b.csv", "lp__,x,y,z\n"));
    assertRefused(
        "a.csv:2: the chain ends here with 1 draws, but the chain of b.csv has 2",
        a,
        file("b.csv", "lp__,x,y\n0,1,2\n0,1,2\n"));
    assertRefused("./a.csv: this file is given twice", a, directory.resolve("./a.csv"));
    assertRefused("draws.nc: a NetCDF file holds a whole run", a, ours("draws.nc"));
    assertRefused("absent.csv: no such file", directory.resolve("absent.csv"));
  }

  @Test
  void aTableOfOursThatLostWholeChainsIsRefused() throws IOException {
    Path table = ours("draws.csv");
    Files.write(table, Files.readAllLines(table).subList(0, 11));
    assertRefused(
        "draws.csv:11: the file ends after 10 rows, but was written with 6 chains", table);
  }

  @Test
  void someChainsOfARunAreNotTakenForTheRun() throws IOException {
    Path stan = ours("stan");
    Path first = stan.resolve("lockstep_1.csv");
    try (Posterior found = Examples.read(first, stan.resolve("lockstep_2.csv"))) {
      assertThat(found.summary().run()).isEmpty();
      assertThat(found.summary().warnings())
          .contains(Examples.WARNING)
          .anyMatch(warning -> warning.startsWith("These are not the draws of exactly one run"));
    }
    assertRefused(
        "copy.csv: this file has the same chain of the same run as stan/lockstep_1.csv",
        first,
        Files.copy(first, directory.resolve("copy.csv")));
  }

  @Test
  void aNetCdfFileThatWasCutShortIsRefused() throws IOException {
    Path file = ours("draws.nc");
    byte[] whole = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(whole, whole.length - 1));
    assertRefused("draws.nc: the file has " + (whole.length - 1) + " of its", file);
  }

  @Test
  void aNetCdfHeaderThatClaimsTwoGigabytesIsRefused() throws IOException {
    Path file = ours("draws.nc");
    byte[] bytes = Files.readAllBytes(file);
    bytes[new String(bytes, ISO_8859_1).indexOf("OHDR") + 9] = 0x7F;
    assertRefused("draws.nc: this NetCDF file", Files.write(file, bytes));
  }

  /**
   * ArviZ 0.23.4 saved this, compressed, from {@code theta[c,d,i,j] = 1000 c + 100 d + 10 i + j} as
   * floats, with labels along its first axis.
   */
  @Test
  void arvizsOwnFileReads() {
    try (Posterior found = Examples.read(Examples.FIXTURES.resolve("arviz.nc"))) {
      assertThat(found.variables()).hasSize(6);
      assertThat(found.draws("theta[2,3]"))
          .isEqualTo(new double[][] {{12, 112, 212, 312}, {1012, 1112, 1212, 1312}});
      assertThat(found.draws("divergent__")[1]).containsExactly(0, 0, 1, 0);
    }
  }
}
