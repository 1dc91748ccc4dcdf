package dev.lockstep.compiler.ir;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The contents of data buffers. Integers are held as doubles, which is exact. */
public final class Data {
  private final Map<Buffer, double[]> contents = new LinkedHashMap<>();

  /** Makes a data buffer. The array is kept, not copied. */
  public Buffer add(String name, Type type, double[] values) {
    Buffer buffer = new Buffer(name, Buffer.Kind.DATA, type, values.length);
    contents.put(buffer, values);
    return buffer;
  }

  /** Gives an existing buffer its contents. The array is kept, not copied. */
  public void put(Buffer buffer, double[] values) {
    if (values.length != buffer.size()) {
      throw new IllegalArgumentException(buffer + " cannot hold " + values.length + " values");
    }
    contents.put(buffer, values);
  }

  public boolean has(Buffer buffer) {
    return contents.containsKey(buffer);
  }

  public double[] get(Buffer buffer) {
    double[] values = buffer.equals(Limit.DEFAULTS) ? Limit.defaults() : contents.get(buffer);
    if (values == null) {
      throw new IllegalArgumentException("no contents for " + buffer);
    }
    return values;
  }

  /** The buffers that have contents, in the order in which they got them. */
  public List<Buffer> buffers() {
    return List.copyOf(contents.keySet());
  }

  /** A set with the same arrays, to which more can be added. */
  public Data copy() {
    Data copy = new Data();
    copy.contents.putAll(contents);
    return copy;
  }
}
