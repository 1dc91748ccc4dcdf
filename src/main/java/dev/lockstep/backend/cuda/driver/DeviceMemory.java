package dev.lockstep.backend.cuda.driver;

import java.util.Objects;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** A range of device memory. It lives as long as the arena that allocated it. */
public final class DeviceMemory {
  private final Arena owner;
  private final long address;
  private final long bytes;

  DeviceMemory(Arena owner, long address, long bytes) {
    this.owner = owner;
    this.address = address;
    this.bytes = bytes;
  }

  public long bytes() {
    return bytes;
  }

  /** A view of {@code length} bytes. */
  public DeviceMemory slice(long offset, long length) {
    Objects.checkFromIndexSize(offset, length, bytes);
    return new DeviceMemory(owner, length == 0 ? 0 : address + offset, length);
  }

  /** A view of {@code count} doubles. */
  public DeviceMemory doubles(long first, long count) {
    return slice(first * Double.BYTES, count * Double.BYTES);
  }

  public boolean overlaps(DeviceMemory other) {
    return Math.max(address, other.address)
        < Math.min(address + bytes, other.address + other.bytes);
  }

  public void zero() {
    if (bytes > 0) {
      owner.gpu().call("clear memory", () -> JCudaDriver.cuMemsetD8(pointer(0), (byte) 0, bytes));
    }
  }

  /** Copies all of {@code source}, which does not overlap this range, to its start. */
  public void copyFrom(DeviceMemory source) {
    Objects.checkFromIndexSize(0, source.bytes, bytes);
    if (source.bytes > 0) {
      owner
          .gpu()
          .call(
              "copy within the device",
              () -> JCudaDriver.cuMemcpyDtoD(pointer(0), source.pointer(0), source.bytes));
    }
  }

  /** Copies values to the start of this range. */
  public void write(double[] values) {
    write(values, 0, values.length);
  }

  public void write(double[] values, int from, int count) {
    staging()
        .upload(
            this,
            count,
            Double.BYTES,
            (chunk, done, size) -> chunk.asDoubleBuffer().put(values, from + done, size));
  }

  public void write(int[] values) {
    staging()
        .upload(
            this,
            values.length,
            Integer.BYTES,
            (chunk, done, size) -> chunk.asIntBuffer().put(values, done, size));
  }

  /** Copies this whole range to the host, after the launches before it have ended. */
  public double[] readDoubles() {
    double[] values = new double[Math.toIntExact(bytes / Double.BYTES)];
    read(values, 0, values.length);
    return values;
  }

  /** Copies the first {@code count} doubles to the host. */
  public void read(double[] values, int from, int count) {
    staging()
        .download(
            this,
            count,
            Double.BYTES,
            (chunk, done, size) -> chunk.asDoubleBuffer().get(values, from + done, size));
  }

  long address() {
    owner.checkOpen();
    return address;
  }

  CUdeviceptr pointer(long offset) {
    return new CUdeviceptr().withByteOffset(address() + offset);
  }

  private Staging staging() {
    return owner.gpu().staging();
  }
}
