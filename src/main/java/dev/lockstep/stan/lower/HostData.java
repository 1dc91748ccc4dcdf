package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Type;
import dev.lockstep.stan.syntax.Names;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The data and transformed data, whose values are known before the model is traced. */
final class HostData {
  /** One variable. Its values are in row-major order, and never change. */
  static final class Entry {
    final Type type;
    final int[] sizes;
    final double[] values;

    Entry(Type type, int[] sizes, double[] values) {
      this.type = type;
      this.sizes = sizes;
      this.values = values;
    }
  }

  private final NavigableMap<String, Entry> entries = new TreeMap<>();

  @Nullable Entry get(String name) {
    return entries.get(name);
  }

  /** The names of the entries that hold a variable: one, or those of a tuple's leaves. */
  List<String> leavesOf(String variable) {
    return List.copyOf(Names.within(entries.navigableKeySet(), variable));
  }

  void put(String name, Entry entry) {
    entries.put(name, entry);
  }

  void remove(String name) {
    entries.remove(name);
  }
}
