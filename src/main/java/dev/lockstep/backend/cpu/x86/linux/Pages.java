package dev.lockstep.backend.cpu.x86.linux;

import dev.lockstep.error.LockstepException;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory from the kernel, all zero. It is unmapped only once nothing in Java can reach it, so no
 * mistake in closing can touch freed memory.
 */
public final class Pages {
  private static final int MMAP = 9;
  private static final int MPROTECT = 10;
  private static final int MUNMAP = 11;
  private static final int MADVISE = 28;
  private static final int READ_WRITE = 3;
  private static final int READ_EXECUTE = 5;
  private static final int NOT_NEEDED = 4;
  private static final int HUGE_PAGES = 14;

  private static final Cleaner CLEANER = Cleaner.create();
  private static final AtomicLong MAPPED = new AtomicLong();

  private final long address;
  private final ByteBuffer bytes;

  /** Maps at least one byte. */
  public Pages(int size) {
    long start = Bridge.systemCall(MMAP, 0, size, READ_WRITE);
    if (start < 0) {
      throw new LockstepException(
          "the system has no " + size + " bytes of memory to give: run fewer chains");
    }
    address = start;
    bytes = Bridge.wrap(start, size).order(ByteOrder.LITTLE_ENDIAN);
    MAPPED.addAndGet(size);
    CLEANER.register(bytes, () -> unmap(start, size));
  }

  private static void unmap(long start, int size) {
    if (Bridge.systemCall(MUNMAP, start, size, 0) == 0) {
      MAPPED.addAndGet(-size);
    }
  }

  /** The bytes that all pages take of the address space, which no tool of the JVM counts. */
  public static long mappedBytes() {
    return MAPPED.get();
  }

  /** Readies this class, once. It throws where the system does not let code be made and run. */
  public static void link() throws IOException {
    Bridge.link();
    ofCode(new byte[1]).discard();
  }

  /** Pages that can be run, and no longer written. */
  public static Pages ofCode(byte[] code) {
    Pages pages = new Pages(code.length);
    pages.bytes.put(0, code);
    if (pages.systemCall(MPROTECT, READ_EXECUTE) < 0) {
      throw new LockstepException("the system does not allow generated code to run");
    }
    return pages;
  }

  public long address() {
    return address;
  }

  /** A view, which keeps the memory mapped. */
  public DoubleBuffer doubles() {
    return bytes.asDoubleBuffer();
  }

  /** Calls the function that starts at an offset. */
  public int call(int entry, long argument) {
    try {
      return Bridge.call(address + entry, argument);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Asks for pages of 2 MB, which take fewer faults and lookups. It may go unheard. */
  public void preferHuge() {
    systemCall(MADVISE, HUGE_PAGES);
  }

  /** Gives the memory back at once. The addresses stay valid, and read as zeros. */
  public void discard() {
    systemCall(MADVISE, NOT_NEEDED);
  }

  private long systemCall(int number, int argument) {
    try {
      return Bridge.systemCall(number, address, bytes.capacity(), argument);
    } finally {
      Reference.reachabilityFence(this);
    }
  }
}
