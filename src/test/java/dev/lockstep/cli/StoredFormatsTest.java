package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lockstep.Lockstep;
import dev.lockstep.SavedDraws;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.io.checkpoint.Tampering;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the first release stored still opens, and what it wrote is still written. */
class StoredFormatsTest {
  private static final Path STORED = Path.of("src/test/resources/stored");
  private static final String MIXED = "sample @mixed/model.stan --data @mixed/data.json";
  private static final String GIVEN = "study @study/model.stan --datasets @study/datasets.jsonl";
  private static final String SIMULATED =
      "study @study/model.stan --simulate @study/simulator.stan --vary N=3 --replications 5";
  private static final String OTHER_VERSION = "from another version of Lockstep";

  @TempDir Path directory;

  /** A word that starts with {@code @} is a stored file, and one with {@code +} a new one. */
  private Call call(String line) {
    return Call.of(
        Stream.of((line + " --backend cpu --threads 1").split(" "))
            .map(
                word ->
                    word.startsWith("@")
                        ? STORED.resolve(word.substring(1))
                        : word.startsWith("+") ? directory.resolve(word.substring(1)) : word)
            .toArray());
  }

  private String succeed(String line) {
    Call call = call(line);
    assertThat(call.status()).as(call.err()).isZero();
    return call.err();
  }

  private void assertRefused(String line, String reason) {
    Call call = call(line);
    assertThat(call.err()).contains("cannot be resumed", reason);
    assertThat(call.status()).isEqualTo(2);
  }

  private Path checkpoint(String stored) throws IOException {
    return Files.write(directory.resolve("checkpoint"), Files.readAllBytes(STORED.resolve(stored)));
  }

  /** A command in which a stored program has given way to a changed copy. */
  private String edited(String line, String program, String before, String after)
      throws IOException {
    String text = Files.readString(STORED.resolve(program));
    assertThat(text).contains(before);
    Files.writeString(directory.resolve("edited.stan"), text.replace(before, after));
    return line.replace("@" + program, "+edited.stan");
  }

  /** Each number, text or null of a JSON file, by its path. */
  private static Map<String, Object> leaves(Path file) throws IOException {
    Map<String, Object> leaves = new LinkedHashMap<>();
    try (JsonParser json = new JsonFactory().createParser(file.toFile())) {
      for (JsonToken token; (token = json.nextToken()) != null; ) {
        if (token.isScalarValue()) {
          leaves.put(
              json.getParsingContext().pathAsPointer().toString(),
              token.isNumeric() ? (Object) json.getDoubleValue() : json.getText());
        }
      }
    }
    leaves.keySet().removeIf(path -> path.startsWith("/warnings/"));
    return leaves;
  }

  /** Every stored key is still there, and the values whose paths match are close. */
  private void assertKeeps(String stored, String paths, double tolerance) throws IOException {
    Map<String, Object> old = leaves(STORED.resolve(stored));
    Map<String, Object> now = leaves(directory.resolve("new.json"));
    assertThat(now.keySet()).containsAll(old.keySet());
    old.keySet().removeIf(path -> !path.matches(paths));
    assertThat(old).isNotEmpty();
    old.forEach(
        (path, value) -> {
          if (value instanceof Double before && now.get(path) instanceof Double after) {
            assertThat(after)
                .as(path)
                .isCloseTo(before, within(tolerance * (1 + Math.abs(before))));
          } else {
            assertThat(now).containsEntry(path, value);
          }
        });
  }

  /** Columns may be added at the end, so each of the first lines starts with the stored one. */
  private List<String> assertKeepsLines(String stored, String written, int count)
      throws IOException {
    List<String> old = Files.readAllLines(STORED.resolve(stored));
    List<String> now = Files.readAllLines(directory.resolve(written));
    for (int i = 0; i < count; i++) {
      assertThat(now.get(i) + ",").startsWith(old.get(i) + ",");
    }
    return now;
  }

  private void assertKeepsTheMixedDraws(int length) {
    try (Posterior old = Lockstep.diagnose(SavedDraws.of(STORED.resolve("mixed/draws.csv")));
        Posterior now = Lockstep.diagnose(SavedDraws.of(directory.resolve("draws.csv")))) {
      assertThat(now.variables()).isEqualTo(old.variables());
      assertThat(now.drawsPerChain()).isEqualTo(length);
      for (String name :
          Stream.concat(old.variables().stream(), old.samplerStatistics().stream()).toList()) {
        assertThat(Stream.of(now.draws(name)).map(chain -> Arrays.copyOf(chain, 12)))
            .as(name)
            .containsExactly(old.draws(name));
      }
    }
  }

  @Test
  void aFinishedRunGivesItsDrawsAndItsSummary() throws IOException {
    checkpoint("mixed/finished.v1");
    assertThat(succeed(MIXED + " --resume +checkpoint --output +draws.csv --summary +new.json"))
        .contains(OTHER_VERSION);
    assertKeepsTheMixedDraws(12);
    assertKeeps(
        "mixed/summary.json",
        "/format|/run/(?!lanes|seconds).*|/variables/.*/(mean|sd|median|mad|q5|q95)",
        1e-9);
  }

  @Test
  void aRunOutlastsItsGeneratorsButNotItsModel() throws IOException {
    Tampering.set(checkpoint("mixed/finished.v1"), "edition.generators", 0);
    String longer = MIXED + " --resume +checkpoint --draws 30 --output +draws.csv";

    assertRefused(
        edited(longer, "mixed/model.stan", "offset_drawn, 1)", "offset_drawn, 1.001)"),
        "another model");
    assertThat(
            succeed(
                edited(
                    longer, "mixed/model.stan", "normal_rng(mu, 1)", "2 * mu - normal_rng(mu, 1)")))
        .contains(OTHER_VERSION, "_rng");
    assertKeepsTheMixedDraws(15);
  }

  @Test
  void aStreamingRunKeepsItsTotalsUnderOtherArithmetic() throws IOException {
    checkpoint("small/streaming.v1");
    String resume = "sample @small/model.stan --resume +checkpoint --summary +new.json";
    succeed(edited(resume, "small/model.stan", "[[4, 1]", "[[4 + 4e-9, 1]"));
    assertKeeps("small/streaming.json", "/variables/.*/(mean|sd)", 1e-9);
  }

  @ParameterizedTest
  @ValueSource(strings = {"small/diagonal.json", "small/dense.json"})
  void aMetricIsUsedAsItWasSaved(String metric) throws IOException {
    succeed(
        "sample @small/model.stan --chains 4 --warmup 5 --draws 5 --save-metric +new.json --metric @"
            + metric);
    assertKeeps(metric, ".*", 1e-12);
  }

  @Test
  void laplaceAndComparisonFilesKeepTheirLayout() throws IOException {
    succeed("laplace @small/model.stan --seed 1 --summary +new.json");
    assertKeeps("small/laplace.json", "/format|/laplace/(?!pareto_k).*|.*/mode", 1e-4);
    succeed(
        "compare @small/model.stan --samplers hmc --seeds 1 --rehearsal 0 --chains 16 --output +new.csv --reference @small/laplace.json");
    assertKeepsLines("small/comparison.csv", "new.csv", 1);
  }

  @Test
  void aStudyOfGivenDataKeepsItsFitsAndGoesOn() throws IOException {
    checkpoint("study/given.v1");
    String resume = GIVEN + " --resume +checkpoint --output +new.csv";

    assertRefused(edited(resume, "study/model.stan", "(0, 1)", "(0, 1.001)"), "another model");
    assertRefused(edited(resume, "study/datasets.jsonl", "1.5]", "1.5001]"), "data set a has");
    assertThat(succeed(resume)).contains(OTHER_VERSION);
    assertThat(assertKeepsLines("study/given.csv", "new.csv", 5))
        .hasSize(6)
        .last()
        .asString()
        .startsWith("later,mu,");
  }

  @Test
  void aSimulatedStudyKeepsItsFitsAndGoesOn() throws IOException {
    checkpoint("study/simulated.v1");
    succeed(SIMULATED + " --resume +checkpoint --output +new.csv --performance +performance.csv");
    assertThat(assertKeepsLines("study/simulated.csv", "new.csv", 4)).hasSize(6);
    assertKeepsLines("study/performance.csv", "performance.csv", 1);
  }

  /** This sample's generators are the second edition, so while they last its data is checked. */
  @Test
  void aSimulatedStudyKnowsItsSimulatorInAnotherBuild() throws IOException {
    checkpoint("study/simulated-rng2.v1");
    String resume = SIMULATED + " --resume +checkpoint --output +new.csv";
    assertRefused(
        edited(resume, "study/simulator.stan", "= normal_rng(0", "= -normal_rng(0"), "N=3/1 has");
    assertThat(succeed(resume)).contains(OTHER_VERSION).doesNotContain("_rng");
    assertThat(assertKeepsLines("study/simulated-rng2.csv", "new.csv", 4)).hasSize(6);
  }

  @Test
  void aSimulatedStudyOutlastsItsGeneratorsButNotItsModelOrDesign() throws IOException {
    Tampering.set(checkpoint("study/simulated.v1"), "edition.generators", 0);
    String resume = SIMULATED + " --resume +checkpoint --output +new.csv";

    assertRefused(edited(resume, "study/model.stan", "(0, 1)", "(0, 2)"), "another model");
    assertRefused(resume.replace("N=3", "N=4"), "other data");
    String mirrored = edited(resume, "study/simulator.stan", "= normal_rng(0", "= -normal_rng(0");
    assertThat(succeed(mirrored)).contains(OTHER_VERSION, "_rng");
    assertThat(assertKeepsLines("study/simulated.csv", "new.csv", 4)).hasSize(6);
    // The checkpoint now has fits of both generators, and knows its simulator again.
    assertRefused(resume, "other data");
    assertThat(succeed(mirrored)).contains("now gives another fit");
  }

  @Test
  void aCheckpointOfANewerFormatIsRefused() throws IOException {
    Tampering.set(checkpoint("mixed/finished.v1"), "version", 1000);
    assertRefused(MIXED + " --resume +checkpoint", "a newer Lockstep wrote it, in format 1000");
    Tampering.set(checkpoint("study/given.v1"), "version", 1000);
    assertRefused(GIVEN + " --resume +checkpoint", "a newer Lockstep wrote it, in format 1000");
  }
}
