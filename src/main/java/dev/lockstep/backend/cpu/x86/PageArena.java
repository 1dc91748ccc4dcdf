package dev.lockstep.backend.cpu.x86;

import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.x86.linux.Pages;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;

/** Cuts regions from pages outside the heap, which machine code can reach while Java collects. */
final class PageArena implements Arena {
  /** Pages that are never touched cost nothing. */
  private static final int SLAB = 1 << 19;

  private final List<Pages> mapped = new ArrayList<>();
  private DoubleBuffer slab = DoubleBuffer.allocate(0);
  private long slabAddress;
  private int used;

  @Override
  public synchronized Region allocate(long doubles) {
    int size = Arena.wholeLines(doubles);
    if (size > SLAB / 2) {
      Pages own = map(size);
      own.preferHuge();
      return new Region(own.doubles(), 0, own.address());
    }
    if (used + size > slab.capacity()) {
      Pages fresh = map(SLAB);
      slab = fresh.doubles();
      slabAddress = fresh.address();
      used = 0;
    }
    used += size;
    return new Region(slab, used - size, slabAddress);
  }

  @Override
  public Region holding(double[] values) {
    Region region = allocate(values.length);
    region.write(0, values, 0, values.length);
    return region;
  }

  @Override
  public synchronized void close() {
    mapped.forEach(Pages::discard);
  }

  private Pages map(int doubles) {
    Pages pages = new Pages(doubles * Double.BYTES);
    mapped.add(pages);
    return pages;
  }
}
