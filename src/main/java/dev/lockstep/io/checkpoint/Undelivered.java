package dev.lockstep.io.checkpoint;

import dev.lockstep.io.output.OutputFile;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/**
 * The mark on a checkpoint whose command has yet to write its outputs. A finished checkpoint with
 * the mark is resumed rather than replaced. It is the file's last entry, so it is written in the
 * same step as the work, and goes wherever the file is copied.
 */
public final class Undelivered {
  private static final String ENTRY = "undelivered";
  private static final int ENTRY_BYTES = 1 + Integer.BYTES + ENTRY.length() + 2 * Long.BYTES;

  private Undelivered() {}

  public static boolean marks(CheckpointFile in) {
    return in.has(ENTRY);
  }

  static void mark(CheckpointWriter out) {
    out.integer(ENTRY, 1);
  }

  /** Replaces a checkpoint by a copy without the mark, if it has one. */
  public static void clear(Path checkpoint) {
    try (CheckpointFile in = CheckpointFile.open(checkpoint)) {
      if (!marks(in)) {
        return;
      }
    }
    OutputFile.replace(checkpoint, out -> copyUnmarked(checkpoint, out));
  }

  private static void copyUnmarked(Path checkpoint, OutputStream stream) throws IOException {
    CRC32C checksum = new CRC32C();
    DataOutputStream out = new DataOutputStream(new CheckedOutputStream(stream, checksum));
    byte[] block = new byte[CheckpointFile.BLOCK];
    try (DataInputStream in = new DataInputStream(Files.newInputStream(checkpoint))) {
      for (long left = Files.size(checkpoint) - ENTRY_BYTES - Integer.BYTES; left > 0; ) {
        int count = (int) Math.min(left, block.length);
        in.readFully(block, 0, count);
        out.write(block, 0, count);
        left -= count;
      }
    }
    out.writeInt((int) checksum.getValue());
  }
}
