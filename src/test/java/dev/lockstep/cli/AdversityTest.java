package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real processes with a small heap, a full disk or an impatient user. */
@Tag("long")
@EnabledOnOs(OS.LINUX)
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AdversityTest {
  private static final String ENDLESS =
      "real s = 0; while (s >= 0) { int i = 0; while (i < 10000000) { i += 1; s += 1; } }";

  @TempDir Path directory;
  private final List<Child> children = new ArrayList<>();

  @BeforeEach
  void writeModels() throws IOException {
    write("normal.stan", "parameters { vector[5] x; } model { x ~ normal(0, 1); }");
    write("early.stan", "transformed data { print(\"begun\"); " + ENDLESS + " }");
    write("late.stan", "parameters { real x; } model { " + ENDLESS + " target += s * x; }");
    write(
        "slow.stan",
        "parameters { real x; } model { x ~ normal(0, 1); } generated quantities { real s = x;"
            + " for (i in 1:100000) for (j in 1:100000) s = exp(-s); }");
    write("wide.stan", "parameters { vector[3000000] x; }");
    write("local.stan", "transformed data { matrix[30000, 30000] a; }");
    write("sets.jsonl", "{}\n");
  }

  @AfterEach
  void endChildren() {
    children.forEach(Child::close);
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(directory.resolve(name), text);
  }

  private Child start(String setUp, String arguments) throws IOException {
    return start(setUp, "64m", arguments);
  }

  private Child start(String setUp, String heap, String arguments) throws IOException {
    Child child = new Child(directory, setUp, heap, arguments + " --backend cpu --seed 1");
    children.add(child);
    return child;
  }

  @ParameterizedTest
  @CsvSource({
    "sample wide.stan, wide.stan:1:30: with x",
    "sample local.stan, local.stan:1:41: a",
    "sample normal.stan --data big.json, big.json: ",
    "study normal.stan --datasets big.json --quiet, big.json:1: "
  })
  void aSmallHeapGivesThePlaceAndTheRemedy(String arguments, String place)
      throws IOException, InterruptedException {
    write("big.json", "{\"y\": [" + "1,".repeat(20_000_000) + "1]}");
    Call call = start("", arguments).finish();
    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).startsWith("error: " + place).contains("-Xmx").hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource({"90m", "120m", "160m"})
  void aTargetBeyondTheHeapKeepsTheDrawsThatFit(String heap)
      throws IOException, InterruptedException {
    write("many.stan", "parameters { vector[140] x; } model { x ~ std_normal(); }");
    Call call = start("", heap, "sample many.stan --until-ess 2000000").finish();
    assertThat(call.err()).contains("more draws would not fit in memory", "x[1] ");
  }

  @ParameterizedTest
  @CsvSource({"1, /dev/stdout", "2, /dev/stderr", "1, log"})
  void anOutputNeverReplacesTheLog(int stream, String name)
      throws IOException, InterruptedException {
    write("log", "earlier\n");
    Call call = start("exec " + stream + ">>log", "sample normal.stan --summary " + name).finish();
    String log = Files.readString(directory.resolve("log"));
    assertThat(call.status()).isEqualTo(2);
    assertThat(log).startsWith("earlier");
    assertThat(call.err() + log).contains("standard output or error goes there");
  }

  @ParameterizedTest
  @CsvSource({
    "sample early.stan, begun",
    "sample late.stan, Compiling",
    "sample slow.stan --chains 1 --warmup 5, Sampling",
    "compare late.stan --samplers nuts, Timing",
    "study early.stan --datasets sets.jsonl, begun",
    "study normal.stan --simulate early.stan --replications 2, begun"
  })
  void oneSignalEndsWorkThatHasNoResults(String arguments, String cue)
      throws IOException, InterruptedException {
    Child child = start("", arguments);
    child.await(cue);
    child.signal();
    Call call = child.finish();
    assertThat(call.status()).isEqualTo(143);
    assertThat(call.err()).doesNotContain("Exception");
  }

  @Test
  void aSecondSignalEndsACommandThatIsStillWriting() throws IOException, InterruptedException {
    // Nobody reads this pipe, so writing the summary never ends.
    Child child =
        start("mkfifo s.json", "sample normal.stan --chains 4 --draws 50 --summary s.json");
    child.await("x[5]");
    child.signal();
    child.await("Interrupt again");
    child.signal();
    assertThat(child.finish().status()).isEqualTo(143);
  }

  @Test
  void aFullDiskSparesOldFilesAndTheOutputsThatFit() throws IOException, InterruptedException {
    write("d.csv", "old");
    write("d.nc", "old");
    Path chain = Files.createDirectory(directory.resolve("chains"));
    Call call =
        start(
                "ulimit -f 128",
                "sample normal.stan --chains 2 --draws 4000 --output d.csv --output d.nc --stan-csv chains --summary s.json --save-metric m.json")
            .finish();
    assertThat(call.status()).isEqualTo(1);
    assertThat(call.err())
        .contains(
            "x[5]",
            "d.csv: cannot be written",
            "d.nc: cannot be written",
            "chains: cannot be written");
    assertThat(directory.resolve("d.csv")).hasContent("old");
    assertThat(directory.resolve("d.nc")).hasContent("old");
    assertThat(chain).isEmptyDirectory();
    assertThat(directory.resolve("s.json")).content().contains("x[5]");
    assertThat(directory.resolve("m.json")).content().contains("inv_metric");
    assertThat(directory.toFile().list()).noneMatch(name -> name.endsWith(".tmp"));
  }
}
