package dev.lockstep.io.checkpoint;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * An open checkpoint, of a run or a study: named arrays of integers, reals or texts, each read when
 * it is asked for. Whatever is wrong with the file is an {@link InputException} that names it.
 *
 * <p>The layout is big-endian: the 20 bytes {@code "LOCKSTEP CHECKPOINT\n"}; the layout's number,
 * in 4 bytes; the entries; and the CRC-32C of all that, in 4 bytes. An entry is its type ({@code
 * I}, {@code R} or {@code T}), its name as a text, the size of its values in 8 bytes, and the
 * values. An integer or a real takes 8 bytes. A text is its size in 4 bytes, then UTF-8. The
 * entries {@code kind} and {@code version} say what the others mean.
 */
public final class CheckpointFile implements AutoCloseable {
  static final String MAGIC = "LOCKSTEP CHECKPOINT\n";
  static final int LAYOUT = 1;
  static final String KIND = "kind";
  static final String VERSION = "version";
  static final char INTEGERS = 'I';
  static final char REALS = 'R';
  static final char TEXTS = 'T';
  static final int BLOCK = 1 << 16;
  private static final int HEADER = MAGIC.length() + Integer.BYTES;

  private final Path path;
  private final RandomAccessFile file;
  private final Map<String, Entry> entries = new HashMap<>();

  private record Entry(int type, long start, long size) {}

  private CheckpointFile(Path path, RandomAccessFile file) {
    this.path = path;
    this.file = file;
  }

  /**
   * Opens a file and checks all of it. It stays readable if a new checkpoint replaces it.
   *
   * @param kind what it must be a checkpoint of
   * @param newest the latest version of that kind that the caller reads
   */
  public static CheckpointFile open(Path path, String kind, int newest) {
    CheckpointFile opened = open(path);
    try {
      if (!opened.text(KIND).equals(kind)) {
        throw opened.refusal("it is not the checkpoint of a " + kind);
      }
      opened.requireKnown(opened.integer(VERSION), newest);
      return opened;
    } catch (RuntimeException | Error failure) {
      opened.close();
      throw failure;
    }
  }

  /** Opens a checkpoint of any kind. */
  static CheckpointFile open(Path path) {
    if (!Files.isRegularFile(path)) {
      throw refusal(path, Files.exists(path) ? "it is not a file" : "there is no such file");
    }
    try {
      CheckpointFile opened = new CheckpointFile(path, new RandomAccessFile(path.toFile(), "r"));
      try {
        opened.verify();
        return opened;
      } catch (IOException | RuntimeException | Error failure) {
        opened.close();
        throw failure;
      }
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }

  private void verify() throws IOException {
    long end = file.length() - Integer.BYTES;
    ByteBuffer start = read(0, (int) Math.min(MAGIC.length(), file.length()));
    if (!MAGIC.startsWith(ISO_8859_1.decode(start).toString())) {
      throw refusal("it is not a Lockstep checkpoint");
    }
    if (end < HEADER) {
      throw damaged("it is cut short");
    }
    CRC32C checksum = new CRC32C();
    for (long at = 0; at < end; at += BLOCK) {
      checksum.update(read(at, (int) Math.min(BLOCK, end - at)));
    }
    if ((int) checksum.getValue() != read(end, Integer.BYTES).getInt()) {
      throw damaged("its checksum does not match, so it was cut short or changed");
    }
    requireKnown(read(MAGIC.length(), Integer.BYTES).getInt(), LAYOUT);
    index(end);
  }

  private void requireKnown(long version, int newest) {
    if (version < 1) {
      throw damaged("its format is " + version);
    }
    if (version > newest) {
      throw refusal(
          "a newer Lockstep wrote it, in format " + version + ", and this reads up to " + newest);
    }
  }

  private void index(long end) throws IOException {
    int fixed = 1 + Integer.BYTES + Long.BYTES;
    for (long at = HEADER; at < end; ) {
      ByteBuffer head = read(at, 1 + Integer.BYTES);
      int type = head.get();
      int nameSize = head.getInt();
      if (nameSize < 0 || nameSize > Math.min(BLOCK, end - at - fixed)) {
        throw damaged("the name of an entry runs past its end");
      }
      ByteBuffer rest = read(at + head.capacity(), nameSize + Long.BYTES);
      String name = UTF_8.decode(rest.slice(0, nameSize)).toString();
      Entry entry = new Entry(type, at + fixed + nameSize, rest.getLong(nameSize));
      if (entry.size() < 0 || entry.size() > end - entry.start()) {
        throw damaged("an entry runs past its end");
      }
      if (entries.put(name, entry) != null) {
        throw damaged("two entries have one name");
      }
      at = entry.start() + entry.size();
    }
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public long integer(String name) {
    long[] values = integers(name);
    requireCount(name, values.length, 1);
    return values[0];
  }

  /** An integer that must lie in a range, ends included. */
  public int integer(String name, int least, int most) {
    long value = integer(name);
    if (value < least || value > most) {
      throw damaged("its entry " + name + " is out of range");
    }
    return (int) value;
  }

  public long[] integers(String name) {
    Entry entry = entry(name, INTEGERS, Long.BYTES);
    long[] values = new long[(int) (entry.size() / Long.BYTES)];
    for (int done = 0, count; done < values.length; done += count) {
      count = Math.min(values.length - done, BLOCK / Long.BYTES);
      part(entry, done, count, Long.BYTES).asLongBuffer().get(values, done, count);
    }
    return values;
  }

  public double real(String name) {
    return reals(name, 1)[0];
  }

  /** Reals of which there must be {@code count}. */
  public double[] reals(String name, long count) {
    requireCount(name, entry(name, REALS, Double.BYTES).size() / Double.BYTES, count);
    return reals(name);
  }

  public double[] reals(String name) {
    Entry entry = entry(name, REALS, Double.BYTES);
    double[] values = new double[(int) (entry.size() / Double.BYTES)];
    for (int done = 0, count; done < values.length; done += count) {
      count = Math.min(values.length - done, BLOCK / Double.BYTES);
      part(entry, done, count, Double.BYTES).asDoubleBuffer().get(values, done, count);
    }
    return values;
  }

  public String text(String name) {
    List<String> values = texts(name);
    requireCount(name, values.size(), 1);
    return values.get(0);
  }

  public List<String> texts(String name) {
    Entry entry = entry(name, TEXTS, 1);
    ByteBuffer bytes = part(entry, 0, (int) entry.size(), 1);
    List<String> values = new ArrayList<>();
    while (bytes.hasRemaining()) {
      int size = bytes.remaining() < Integer.BYTES ? -1 : bytes.getInt();
      if (size < 0 || size > bytes.remaining()) {
        throw damaged("a text runs past the end of its entry " + name);
      }
      values.add(UTF_8.decode(bytes.slice(bytes.position(), size)).toString());
      bytes.position(bytes.position() + size);
    }
    return List.copyOf(values);
  }

  /** The error for a sound file that cannot be used, such as "it is from another model". */
  public InputException refusal(String reason) {
    return refusal(path, reason);
  }

  /** The error for contents that no Lockstep writes. */
  public InputException damaged(String how) {
    return refusal("it is damaged: " + how);
  }

  private static InputException refusal(Path path, String reason) {
    return new InputException(new Location(path.toString(), 0, 0), "cannot be resumed: " + reason);
  }

  private static InputException unreadable(Path path, IOException cause) {
    return refusal(path, Files.isReadable(path) ? cause.toString() : "permission is denied");
  }

  private Entry entry(String name, char type, int width) {
    Entry entry = entries.get(name);
    if (entry == null) {
      throw damaged("it lacks the entry " + name);
    }
    if (entry.type() != type
        || entry.size() % width != 0
        || entry.size() / width > Integer.MAX_VALUE - Long.BYTES) {
      throw damaged("its entry " + name + " has the wrong type or size");
    }
    return entry;
  }

  private void requireCount(String name, long count, long expected) {
    if (count != expected) {
      throw damaged("its entry " + name + " has " + count + " values, not " + expected);
    }
  }

  private ByteBuffer part(Entry entry, int first, int count, int width) {
    try {
      return read(entry.start() + (long) first * width, count * width);
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }

  // A channel would be closed by an interrupt of the reading thread.
  private synchronized ByteBuffer read(long at, int size) throws IOException {
    byte[] bytes = new byte[size];
    file.seek(at);
    file.readFully(bytes);
    return ByteBuffer.wrap(bytes);
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }
}
