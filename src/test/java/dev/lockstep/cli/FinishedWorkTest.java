package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.Device;
import dev.lockstep.Lockstep;
import dev.lockstep.Settings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.model.Model;
import dev.lockstep.stan.StanProgram;
import java.io.IOException;
import java.io.PipedWriter;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No finished work is lost to a failed output, a closed terminal or a second user of a file. */
@EnabledOnOs(OS.LINUX)
class FinishedWorkTest {
  private static final String SAMPLE = "sample @m.stan --data @one.json --chains 8 --draws 50";
  private static final String STUDY = "study @m.stan --datasets @sets.jsonl --draws 50";
  private static final String ENDLESS =
      "sample m.stan --data one.json --backend cpu --chains 8 --draws 2000000000 --stream"
          + " --checkpoint c --checkpoint-interval 0 --summary s.json";

  @TempDir Path directory;

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(
        directory.resolve("m.stan"),
        "data { real y; } parameters { real m; } model { y ~ normal(m, 1); }");
    Files.writeString(directory.resolve("one.json"), "{\"y\": 1}");
    Files.writeString(directory.resolve("sets.jsonl"), "{\"y\": 1}\n{\"y\": 2}\n");
  }

  private String[] words(String command) {
    return Stream.of((command + " --backend cpu --checkpoint @c").split(" "))
        .map(word -> word.startsWith("@") ? directory.resolve(word.substring(1)).toString() : word)
        .toArray(String[]::new);
  }

  private Call call(String command) {
    return Call.of((Object[]) words(command));
  }

  private void awaitDraws(Child child) throws IOException, InterruptedException {
    child.await("Sampling");
    while (true) {
      try (CheckpointFile in = CheckpointFile.open(directory.resolve("c"), "run", 1)) {
        if (in.integer("iterations") > 0) {
          return;
        }
      }
      Thread.sleep(10);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {SAMPLE, STUDY})
  void outputsThatFailedAreWrittenByRepeatingTheCommand(String command) throws IOException {
    Path output = Files.createSymbolicLink(directory.resolve("d.csv"), Path.of("/dev/full"));
    Call failed = call(command + " --seed 5 --output @d.csv");
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("Repeat the command");
    Files.delete(output);
    assertThat(call(command + " --seed 6").err()).contains("to start afresh, delete it");

    // Without the seed, only the checkpoint can give the same draws.
    assertThat(call(command + " --output @d.csv").status()).isZero();
    Call copy = call(command + " --resume @c --output @copy.csv");
    assertThat(copy.out()).isEqualTo(failed.out());
    assertThat(call(command + " --seed 5 --output @whole.csv").status()).isZero();
    assertThat(output).hasSameBinaryContentAs(directory.resolve("whole.csv"));

    assertThat(call(command + " --seed 6").status()).isZero();
    assertThat(directory.toFile().list()).noneMatch(name -> name.startsWith("."));
  }

  @ParameterizedTest
  @ValueSource(strings = {SAMPLE, STUDY + " --output @d.csv"})
  void aSummaryThatNobodySawCountsAsUnwritten(String command) {
    // A pipe without a reader fails only once it is written to.
    PrintWriter gone = new PrintWriter(new PipedWriter());
    assertThat(Main.run(gone, new PrintWriter(new StringWriter()), words(command + " --seed 5")))
        .isEqualTo(1);
    assertThat(call(command).out()).isEqualTo(call(command + " --seed 5").out());
  }

  @Test
  void aSecondRunOfThisProcessIsRefusedUnderAnyNameOfTheFile() throws IOException {
    Model model =
        StanProgram.read(directory.resolve("m.stan")).withData(DataSet.empty().with("y", 1));
    Settings settings = Settings.defaults().device(Device.CPU).chains(8).draws(50);
    Path link = Files.createSymbolicLink(directory.resolve("link"), Path.of("c"));
    AtomicInteger tries = new AtomicInteger();
    Settings first =
        settings
            .checkpoint(directory.resolve("c"))
            .progress(
                progress -> {
                  if (tries.getAndIncrement() == 0) {
                    assertThatThrownBy(() -> Lockstep.sample(model, settings.checkpoint(link)))
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining("in use by another run");
                    assertThat(call(STUDY).err()).contains("in use by another run");
                  }
                });
    Lockstep.sample(model, first.seed(1)).close();
    assertThat(tries).hasPositiveValue();
    // Java leaves no mark, so its finished checkpoint is replaced.
    Lockstep.sample(model, settings.checkpoint(link).seed(2)).close();
  }

  @Test
  @Tag("long")
  void aSecondProcessIsRefusedUntilTheFirstIsKilled() throws IOException, InterruptedException {
    try (Child first = new Child(directory, "", "256m", ENDLESS)) {
      awaitDraws(first);
      for (String command : new String[] {SAMPLE, STUDY}) {
        assertThat(call(command).status()).isEqualTo(2);
        assertThat(call(command).err()).contains("in use by another process");
      }
      first.signal("KILL");
      assertThat(first.finish().status()).isEqualTo(137);
    }
    Files.delete(directory.resolve("c"));
    assertThat(call(SAMPLE).status()).isZero();
    assertThat(directory.toFile().list()).noneMatch(name -> name.endsWith("lock"));
  }

  @Test
  @Tag("long")
  void hangUpsKeepTheDrawsSoFar() throws IOException, InterruptedException {
    try (Child child = new Child(directory, "", "256m", ENDLESS)) {
      awaitDraws(child);
      child.signal("HUP");
      child.await("Stopping");
      child.signal("HUP");
      assertThat(child.finish().status()).isEqualTo(129);
    }
    assertThat(directory.resolve("s.json")).content().contains("\"interrupted\": true");
  }

  @Test
  @Tag("long")
  void aHangUpIsIgnoredUnderNohup() throws IOException, InterruptedException {
    try (Child child = new Child(directory, "trap '' HUP", "256m", ENDLESS)) {
      awaitDraws(child);
      child.signal("HUP");
      child.signal();
      assertThat(child.finish().status()).isEqualTo(143);
    }
  }
}
