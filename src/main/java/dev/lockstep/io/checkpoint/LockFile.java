package dev.lockstep.io.checkpoint;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * An empty file under the operating system's lock, which ends with its process however that ends. A
 * checkpoint cannot carry the lock itself, since each new one is another file.
 */
final class LockFile implements AutoCloseable {
  private final Path path;
  private final List<FileChannel> channels = new ArrayList<>();
  private boolean ownsName;

  private LockFile(Path path) {
    this.path = path;
  }

  /**
   * Gives nothing if another process holds the lock. Where no lock can be had, as in a read-only
   * directory or on a file system without locks, work goes on without one.
   */
  static Optional<LockFile> take(Path path) {
    LockFile file = new LockFile(path);
    try {
      while (!file.ownsName) {
        if (file.open().tryLock() == null) {
          file.close();
          return Optional.empty();
        }
        file.ownsName = file.isStillNamed();
      }
    } catch (OverlappingFileLockException heldByAnotherClassLoader) {
      file.close();
      return Optional.empty();
    } catch (IOException noLocks) {
      file.ownsName = !file.channels.isEmpty();
    }
    return Optional.of(file);
  }

  /** The last holder may have deleted the file between our opening and our locking it. */
  private boolean isStillNamed() throws IOException {
    try {
      open().tryLock();
    } catch (OverlappingFileLockException sameFile) {
      return true;
    }
    close();
    return false;
  }

  private FileChannel open() throws IOException {
    FileChannel channel = FileChannel.open(path, CREATE, WRITE, LinkOption.NOFOLLOW_LINKS);
    channels.add(channel);
    return channel;
  }

  @Override
  public void close() {
    try {
      if (ownsName) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      // Without its lock the file is in nobody's way.
    }
    ownsName = false;
    for (FileChannel channel : channels) {
      try {
        channel.close();
      } catch (IOException e) {
        // Nothing was written, and the lock goes with the descriptor.
      }
    }
    channels.clear();
  }
}
