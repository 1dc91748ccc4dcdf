package dev.lockstep.io.data;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.error.limit.Heap;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads a text file however an editor saved it. */
public final class TextFile {
  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final String DOS_END_OF_FILE = "\u001A";
  private static final String NOT_TEXT = "this is not a text file; save it as UTF-8";
  private static final int SURVEYED_BYTES = 512;
  private static final int SURVEYED_CHARACTERS = 1 << 16;
  private static final int CHUNK = 1 << 13;

  /** Within what a Java string can hold, whatever its characters. */
  private static final int LONGEST = 1_000_000_000;

  /** The text is held as it grows, and then as a string. */
  private static final int COPIES = 3;

  private TextFile() {}

  /**
   * The file's text, as {@link #clean} leaves it. Only ASCII has meaning in programs and data, so
   * the bytes of a legacy code page are replaced rather than refused: they may sit in a comment.
   */
  public static String read(Path file) {
    return read(file, open(file));
  }

  /** The same from a reader that {@link #open} gave, which it closes. */
  public static String read(Path file, BufferedReader reader) {
    try (reader) {
      requireRoom(file, Files.isRegularFile(file) ? Files.size(file) : 0);
      StringBuilder text = new StringBuilder();
      char[] chunk = new char[CHUNK];
      for (int count = reader.read(chunk); count >= 0; count = reader.read(chunk)) {
        Cancellation.check();
        // A pipe tells no size, and may never end.
        requireRoom(file, text.length() + count);
        text.append(chunk, 0, count);
      }
      if (text.indexOf("\0") >= 0) {
        throw fault(file, NOT_TEXT);
      }
      return clean(text.toString());
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /** The first characters of a reader, which are left to be read. A failure closes it. */
  public static String start(Path file, BufferedReader reader) {
    char[] start = new char[SURVEYED_CHARACTERS];
    try {
      reader.mark(start.length);
      int count = 0;
      for (int more = 0; more >= 0 && count < start.length; count += Math.max(0, more)) {
        more = reader.read(start, count, start.length - count);
      }
      reader.reset();
      return new String(start, 0, count);
    } catch (IOException e) {
      try (reader) {
        throw e;
      } catch (IOException failure) {
        throw unreadable(file, failure);
      }
    }
  }

  private static void requireRoom(Path file, long length) {
    if (length > LONGEST) {
      throw fault(
          file, "this file has more than 1 GB of text; split it, or leave out what is not used");
    }
    Heap.require(
        (double) COPIES * length, new Location(file.toString(), 0, 0), () -> "reading this file");
  }

  /** Streams a file's text, after any byte-order marks. Its line endings are left as they are. */
  public static BufferedReader open(Path file) {
    if (Files.isDirectory(file)) {
      throw fault(file, "this is a directory, not a file");
    }
    try {
      PushbackInputStream in = new PushbackInputStream(Files.newInputStream(file), SURVEYED_BYTES);
      try {
        return decode(file, in);
      } catch (IOException | RuntimeException e) {
        in.close();
        throw e;
      }
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static BufferedReader decode(Path file, PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(SURVEYED_BYTES);
    in.unread(start);
    if (startsWith(start, 0x1F, 0x8B) || startsWith(start, 'P', 'K', 3, 4)) {
      throw fault(
          file,
          "this is a compressed file; unpack it, or save a workbook as CSV and R data with dump()");
    }
    Charset encoding = encoding(start);
    if (new String(start, encoding).indexOf('\0') >= 0) {
      throw fault(file, NOT_TEXT);
    }
    BufferedReader reader = new BufferedReader(new InputStreamReader(in, encoding));
    do {
      reader.mark(1);
    } while (reader.read() == BYTE_ORDER_MARK.charAt(0));
    reader.reset();
    return reader;
  }

  /** Says why reading a file failed. */
  public static InputException unreadable(Path file, @Nullable IOException e) {
    if (e instanceof NoSuchFileException) {
      return fault(file, "no such file");
    }
    if (e instanceof AccessDeniedException) {
      return fault(file, "no permission to read this file");
    }
    return fault(file, "cannot read this file" + (e == null ? "" : ": " + e.getMessage()));
  }

  /** The text without marks at its ends, and with a line feed for each kind of line ending. */
  public static String clean(String text) {
    int start = 0;
    while (text.startsWith(BYTE_ORDER_MARK, start)) {
      start++;
    }
    int end = text.length() - (text.endsWith(DOS_END_OF_FILE) ? 1 : 0);
    return text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Whether a character shows as nothing, as no-break and zero-width spaces do too. */
  static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
  }

  /** A cell without the spaces at its ends. */
  public static String trim(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isSpace(cell.charAt(start))) {
      start++;
    }
    while (start < end && isSpace(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static InputException fault(Path file, String problem) {
    return new InputException(new Location(file.toString(), 0, 0), problem);
  }

  /** Goes by the byte-order mark or else, as the first character is ASCII, by where zeros are. */
  private static Charset encoding(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE, 0, 0) || (zeroAt(bytes, 1) && zeroAt(bytes, 2))) {
      return Charset.forName(zeroAt(bytes, 0) ? "UTF-32BE" : "UTF-32LE");
    }
    if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return Charset.forName("UTF-32BE");
    }
    if (startsWith(bytes, 0xFF, 0xFE) || zeroAt(bytes, 1)) {
      return UTF_16LE;
    }
    return startsWith(bytes, 0xFE, 0xFF) || zeroAt(bytes, 0) ? UTF_16BE : UTF_8;
  }

  private static boolean zeroAt(byte[] bytes, int index) {
    return index < bytes.length && bytes[index] == 0;
  }

  private static boolean startsWith(byte[] bytes, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }
}
