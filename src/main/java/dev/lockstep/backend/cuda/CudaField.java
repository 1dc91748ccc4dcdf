package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import java.util.Objects;

/** A field laid out {@code [row][stride]}. The chains that pad a row are never read. */
record CudaField(DeviceMemory memory, int rows, int stride) implements Field {
  @Override
  public CudaField slice(int first, int count) {
    Objects.checkFromIndexSize(first, count, rows);
    return new CudaField(
        memory.doubles((long) first * stride, (long) count * stride), count, stride);
  }

  @Override
  public boolean overlaps(Field other) {
    return other instanceof CudaField that && memory.overlaps(that.memory);
  }
}
