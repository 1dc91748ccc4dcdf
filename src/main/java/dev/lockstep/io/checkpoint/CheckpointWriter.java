package dev.lockstep.io.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lockstep.io.output.OutputFile;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Streams named entries into a {@link CheckpointFile}, which describes the layout. */
public final class CheckpointWriter {
  private final DataOutputStream out;
  private final ByteBuffer block = ByteBuffer.allocate(CheckpointFile.BLOCK);
  private final Set<String> names = new HashSet<>();

  private interface Payload {
    void write() throws IOException;
  }

  private CheckpointWriter(DataOutputStream out) {
    this.out = out;
  }

  /** Fails now if {@link #replace} would, and clears away what a killed writer left unfinished. */
  public static void prepare(Path file) {
    OutputFile.check(file);
    OutputFile.deleteDrafts(file);
  }

  /**
   * Replaces a file in one step, and returns when it is on the disk.
   *
   * @param kind what it is a checkpoint of, such as "run"
   * @param version that of the kind's entries, from 1
   */
  public static void replace(
      Path file, String kind, int version, Consumer<CheckpointWriter> entries) {
    Consumer<CheckpointWriter> all =
        CheckpointLock.isReserved(file) ? entries.andThen(Undelivered::mark) : entries;
    OutputFile.replace(file, stream -> write(stream, kind, version, all));
  }

  private static void write(
      OutputStream stream, String kind, int version, Consumer<CheckpointWriter> entries)
      throws IOException {
    CRC32C checksum = new CRC32C();
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(stream, checksum)));
    out.writeBytes(CheckpointFile.MAGIC);
    out.writeInt(CheckpointFile.LAYOUT);
    CheckpointWriter writer = new CheckpointWriter(out);
    try {
      entries.accept(
          writer.text(CheckpointFile.KIND, kind).integer(CheckpointFile.VERSION, version));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    out.flush();
    out.writeInt((int) checksum.getValue());
    out.flush();
  }

  public CheckpointWriter integer(String name, long value) {
    return integers(name, value);
  }

  public CheckpointWriter integers(String name, long... values) {
    return entry(
        CheckpointFile.INTEGERS,
        name,
        (long) Long.BYTES * values.length,
        () -> {
          for (long value : values) {
            out.writeLong(value);
          }
        });
  }

  public CheckpointWriter real(String name, double value) {
    return reals(name, value);
  }

  /** Keeps every bit of each value. */
  public CheckpointWriter reals(String name, double... values) {
    return entry(
        CheckpointFile.REALS,
        name,
        (long) Double.BYTES * values.length,
        () -> {
          for (int done = 0, count; done < values.length; done += count) {
            count = Math.min(values.length - done, block.capacity() / Double.BYTES);
            block.asDoubleBuffer().put(values, done, count);
            out.write(block.array(), 0, count * Double.BYTES);
          }
        });
  }

  public CheckpointWriter text(String name, String value) {
    return texts(name, List.of(value));
  }

  public CheckpointWriter texts(String name, List<String> values) {
    List<byte[]> encoded = values.stream().map(value -> value.getBytes(UTF_8)).toList();
    return entry(
        CheckpointFile.TEXTS,
        name,
        encoded.stream().mapToLong(bytes -> Integer.BYTES + (long) bytes.length).sum(),
        () -> {
          for (byte[] bytes : encoded) {
            counted(bytes);
          }
        });
  }

  private CheckpointWriter entry(char type, String name, long size, Payload payload) {
    if (!names.add(name)) {
      throw new IllegalArgumentException("two entries are named " + name);
    }
    try {
      out.writeByte(type);
      counted(name.getBytes(UTF_8));
      out.writeLong(size);
      payload.write();
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void counted(byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }
}
