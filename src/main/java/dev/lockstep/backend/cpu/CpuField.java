package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Region;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A field laid out {@code [tile][row][lane]}, so that a tile's rows lie together. The last tile is
 * padded with lanes that compute like any other and are never read.
 *
 * @param regions each holds {@code 2^tileBits} tiles, since a field may be too large for one
 * @param start where a region's first tile's first row is
 * @param tileStride the distance between tiles
 */
record CpuField(
    CpuEnsemble owner, List<Region> regions, int tileBits, int start, int tileStride, int rows)
    implements Field {
  static CpuField allocate(CpuEnsemble owner, Arena arena, int tiles, int rows) {
    int stride = Arena.wholeLines((long) rows * owner.lanes());
    int together = Integer.highestOneBit(Arena.MOST_DOUBLES / Math.max(1, stride));
    List<Region> regions = new ArrayList<>();
    for (int first = 0; first < tiles; first += together) {
      regions.add(arena.allocate((long) Math.min(together, tiles - first) * stride));
    }
    return new CpuField(owner, regions, Integer.numberOfTrailingZeros(together), 0, stride, rows);
  }

  @Override
  public Field slice(int first, int count) {
    Objects.checkFromIndexSize(first, count, rows);
    return new CpuField(owner, regions, tileBits, offset(0, first), tileStride, count);
  }

  @Override
  public boolean overlaps(Field other) {
    return other instanceof CpuField that
        && regions.get(0).equals(that.regions.get(0))
        && Math.max(start, that.start) < Math.min(offset(0, rows), that.offset(0, that.rows));
  }

  Region region(int tile) {
    return regions.get(tile >> tileBits);
  }

  /** Where a row of a tile starts in its region. */
  int offset(int tile, int row) {
    return start + (tile & ((1 << tileBits) - 1)) * tileStride + row * owner.lanes();
  }
}
