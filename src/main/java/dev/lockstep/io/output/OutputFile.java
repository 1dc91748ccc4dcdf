package dev.lockstep.io.output;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.LockstepException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/** Replaces a file in one step, so that a failure leaves the old one whole. */
public final class OutputFile {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MOST_LINKS = 40;
  private static final String DRAFT_SUFFIX = ".tmp";

  /** What goes into a file. It may close the stream, and need not. */
  public interface Contents {
    void writeTo(OutputStream out) throws IOException;
  }

  private OutputFile() {}

  /** Fails now if {@link #replace} would, as far as can be told without changing the file. */
  public static void check(Path file) {
    String problem;
    try {
      if (Files.isDirectory(file)) {
        problem = "it is a directory";
      } else if (Files.exists(file) && !Files.isWritable(file)) {
        problem = "permission is denied";
      } else if (isOwnLog(file)) {
        problem = "standard output or error goes there, and would be lost; name another file";
      } else {
        if (!isStream(file)) {
          Files.delete(createDraft(target(file)));
          requireNameable(target(file));
        }
        return;
      }
    } catch (IOException e) {
      problem = cause(e);
    }
    throw new InputException(new Location(file.toString(), 0, 0), "cannot be written: " + problem);
  }

  /** A draft has a short name of its own, so it does not show that the file's is too long. */
  static void requireNameable(Path target) throws IOException {
    try {
      Files.readAttributes(target, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      // The name is allowed, and free.
    }
  }

  public static void replace(Path file, byte[] contents) {
    replace(file, out -> out.write(contents));
  }

  /** Streams the contents to a draft, which takes the file's name once it is whole. */
  public static void replace(Path file, Contents contents) {
    check(file);
    try {
      if (isStream(file)) {
        write(file, contents, StandardOpenOption.APPEND);
        return;
      }
      Path target = target(file);
      Path draft = createDraft(target);
      Drafts.begin(draft);
      try {
        write(draft, contents, StandardOpenOption.WRITE);
        sync(draft);
        copyPermissions(target, draft);
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        syncDirectory(target.resolveSibling("."));
      } finally {
        Drafts.end(draft);
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new LockstepException(file + ": cannot be written: " + cause(e), e);
    }
  }

  static void write(Path file, Contents contents, StandardOpenOption mode) throws IOException {
    try (OutputStream out =
        new BufferedOutputStream(Files.newOutputStream(file, mode), BUFFER_BYTES)) {
      contents.writeTo(out);
    }
  }

  static void copyPermissions(Path target, Path draft) throws IOException {
    var permissions = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    if (permissions != null && Files.exists(target)) {
      permissions.setPermissions(Files.getPosixFilePermissions(target));
    }
  }

  /** Waits until a file is on the disk, so that a crash cannot leave its name without its bytes. */
  static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
  }

  /** Makes a renaming outlast a power cut. */
  static void syncDirectory(Path directory) {
    try (FileChannel channel = FileChannel.open(directory)) {
      channel.force(true);
    } catch (IOException e) {
      // Some systems cannot. A power cut then leaves the old file or the new, and either is whole.
    }
  }

  /** Deletes the drafts of a file that killed processes left behind, where it can. */
  public static void deleteDrafts(Path file) {
    try {
      Path target = target(file);
      try (var drafts = Files.newDirectoryStream(target.resolveSibling("."), draftGlob(target))) {
        for (Path draft : drafts) {
          Files.deleteIfExists(draft);
        }
      }
    } catch (IOException e) {
      // They only take up room.
    }
  }

  private static boolean isOwnLog(Path file) throws IOException {
    for (Path log : List.of(Path.of("/dev/stdout"), Path.of("/dev/stderr"))) {
      if (Files.isRegularFile(log) && Files.exists(file) && Files.isSameFile(file, log)) {
        return true;
      }
    }
    return false;
  }

  /** A pipe or a device is written to, never replaced. */
  private static boolean isStream(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file);
  }

  /** The file that a name stands for. A symbolic link stays a link, even to a new file. */
  public static Path target(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    for (int links = 0; !Files.exists(path) && Files.isSymbolicLink(path); links++) {
      if (links == MOST_LINKS) {
        throw new FileSystemException(file.toString(), null, "its links go round in a circle");
      }
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    return Files.exists(path) ? path.toRealPath() : path;
  }

  /** Unlike a temporary file, this gets the permissions of any new file. */
  private static Path createDraft(Path target) throws IOException {
    return Files.createFile(draftName(target));
  }

  static Path draftName(Path target) {
    String tag = Long.toHexString(ThreadLocalRandom.current().nextLong());
    return target.resolveSibling(draftPrefix(target) + tag + DRAFT_SUFFIX);
  }

  static String draftGlob(Path target) {
    return draftPrefix(target) + "*" + DRAFT_SUFFIX;
  }

  /** The hidden file beside a target whose lock stands for it. */
  public static Path lockName(Path target) {
    return target.resolveSibling(draftPrefix(target) + "lock");
  }

  /** The file's own name might be too long to add to. */
  private static String draftPrefix(Path target) {
    byte[] name = String.valueOf(target.getFileName()).getBytes(StandardCharsets.UTF_8);
    return ".lockstep-" + UUID.nameUUIDFromBytes(name) + "-";
  }

  static String cause(IOException e) {
    if (e instanceof NoSuchFileException missing) {
      boolean hasDirectory =
          missing.getFile() != null
              && Files.isDirectory(Path.of(missing.getFile()).resolveSibling("."));
      return hasDirectory ? "its directory takes no new files" : "its directory does not exist";
    }
    if (e instanceof AccessDeniedException) {
      return "permission is denied";
    }
    return String.valueOf(e instanceof FileSystemException f ? f.getReason() : e.getMessage());
  }
}
