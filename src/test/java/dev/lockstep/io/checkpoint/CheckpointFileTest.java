package dev.lockstep.io.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.error.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFileTest {
  private static Path small(Path directory) {
    Path file = directory.resolve("small");
    CheckpointWriter.replace(file, "run", 2, out -> out.reals("x", 1, 2).text("name", "μ"));
    return file;
  }

  private static void assertRefused(Path file, String kind, int newest, String reason) {
    assertThatThrownBy(() -> CheckpointFile.open(file, kind, newest))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(file.toString(), reason);
  }

  @Test
  void entriesComeBackBitForBit(@TempDir Path directory) {
    Path file = directory.resolve("all");
    double[] reals = new SplittableRandom(1).doubles(20_000).toArray();
    reals[0] = -0.0;
    reals[1] = Double.NaN;
    long[] integers = new SplittableRandom(2).longs(10_000).toArray();
    List<String> texts = List.of("", "σ[1,2]\n");
    CheckpointWriter.replace(
        file, "run", 1, out -> out.reals("r", reals).integers("i", integers).texts("t", texts));
    try (CheckpointFile in = CheckpointFile.open(file, "run", 3)) {
      assertThat(in.integer(CheckpointFile.VERSION)).isEqualTo(1);
      assertThat(Arrays.equals(in.reals("r"), reals)).isTrue();
      assertThat(in.integers("i")).isEqualTo(integers);
      assertThat(in.texts("t")).isEqualTo(texts);
      assertThat(in.has("absent")).isFalse();
      assertThatThrownBy(() -> in.reals("r", 3)).hasMessageContaining("20000 values, not 3");
      assertThatThrownBy(() -> in.reals("i")).hasMessageContaining("wrong type");
      assertThatThrownBy(() -> in.text("absent")).hasMessageContaining("lacks the entry absent");
    }
  }

  @Test
  void otherFilesAreRefusedWithTheReason(@TempDir Path directory) throws IOException {
    assertRefused(small(directory), "study", 2, "not the checkpoint of a study");
    assertRefused(small(directory), "run", 1, "a newer Lockstep");
    assertRefused(directory.resolve("absent"), "run", 2, "no such file");
    assertRefused(directory, "run", 2, "not a file");
    assertRefused(Files.writeString(directory.resolve("json"), "{}"), "run", 2, "not a Lockstep");
  }

  @Test
  void everyCutAndEveryChangedByteIsFound(@TempDir Path directory) throws IOException {
    Path file = small(directory);
    byte[] whole = Files.readAllBytes(file);
    for (int i = 0; i < whole.length; i++) {
      assertRefused(Files.write(file, Arrays.copyOf(whole, i)), "run", 2, "damaged");
      byte[] changed = whole.clone();
      changed[i] ^= 4;
      assertRefused(Files.write(file, changed), "run", 2, i < 20 ? "not a Lockstep" : "damaged");
    }
  }

  @Test
  void nonsenseUnderASoundChecksumGivesOnlyCleanErrors(@TempDir Path directory) throws IOException {
    Path file = small(directory);
    byte[] whole = Files.readAllBytes(file);
    int end = whole.length - Integer.BYTES;
    int refused = 0;
    for (int i = 0; i < end; i++) {
      byte[] changed = whole.clone();
      changed[i] ^= (byte) 0xc1;
      CRC32C checksum = new CRC32C();
      checksum.update(changed, 0, end);
      Files.write(file, ByteBuffer.wrap(changed).putInt(end, (int) checksum.getValue()).array());
      try (CheckpointFile in = CheckpointFile.open(file, "run", 2)) {
        in.reals("x", 2);
        in.text("name");
      } catch (InputException e) {
        refused++;
      }
    }
    int valueBytes = 2 * Double.BYTES + 2;
    assertThat(refused).isEqualTo(end - valueBytes);
  }

  @Test
  void aWriteThatFailsLeavesTheOldCheckpoint(@TempDir Path directory) throws IOException {
    Path file = small(directory);
    byte[] before = Files.readAllBytes(file);
    assertThatThrownBy(
            () -> CheckpointWriter.replace(file, "run", 2, out -> out.real("x", 1).real("x", 2)))
        .hasMessageContaining("two entries");
    assertThat(file).hasBinaryContent(before);
    assertThat(directory.toFile().list()).containsExactly("small");
  }

  @Test
  void checkpointsWaitForTheirInterval() {
    assertThat(new CheckpointPace(Duration.ofDays(1)).isDue()).isFalse();
    assertThat(new CheckpointPace(Duration.ZERO).isDue()).isTrue();
  }
}
