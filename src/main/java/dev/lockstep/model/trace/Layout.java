package dev.lockstep.model.trace;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lays named blocks end to end in one argument of the program. Its size is known only when tracing
 * ends, so until then each block is a buffer of its own.
 */
final class Layout {
  /** The place of a block in the argument. */
  record Place(Buffer argument, int start) {}

  private record Block(Buffer placeholder, int section, List<String> names) {}

  /** As many as a file of draws may have. */
  private static final int MOST_ELEMENTS = 1 << 22;

  /** An element's names, as a coordinate and as a column, and its row of the summary. */
  private static final int BYTES_EACH = 400;

  private final Buffer.Kind kind;
  private final List<Block> blocks = new ArrayList<>();
  private int size;

  Layout(Buffer.Kind kind) {
    this.kind = kind;
  }

  /** Refuses a block that would make too many elements, before any is named. */
  void requireRoom(String name, int elements, @Nullable Location at) {
    long total = (long) size + elements;
    Supplier<String> model =
        () ->
            String.format(
                Locale.ROOT,
                "with %s, the model has %,d parameters and reported values",
                name,
                total);
    if (total > MOST_ELEMENTS) {
      throw new InputException(
          at,
          String.format(
              Locale.ROOT,
              "%s, and the most is %,d; check the sizes, or make it a local variable",
              model.get(),
              MOST_ELEMENTS));
    }
    Heap.require((double) total * BYTES_EACH, at, () -> model.get() + ". That");
  }

  /** Adds a block after the others of its section, and before those of higher sections. */
  Buffer add(String name, int section, List<String> names) {
    Buffer placeholder = new Buffer(name, kind, Type.REAL, names.size());
    int place = blocks.size();
    while (place > 0 && blocks.get(place - 1).section() > section) {
      place--;
    }
    blocks.add(place, new Block(placeholder, section, names));
    size += names.size();
    return placeholder;
  }

  List<String> names() {
    return blocks.stream().flatMap(block -> block.names().stream()).toList();
  }

  int sizeBefore(int section) {
    return blocks.stream()
        .filter(block -> block.section() < section)
        .mapToInt(block -> block.names().size())
        .sum();
  }

  /** Makes the argument, and notes where each placeholder lies in it. */
  Buffer close(String name, Map<Buffer, Place> places) {
    Buffer argument = new Buffer(name, kind, Type.REAL, sizeBefore(Integer.MAX_VALUE));
    int start = 0;
    for (Block block : blocks) {
      places.put(block.placeholder(), new Place(argument, start));
      start += block.names().size();
    }
    return argument;
  }

  /**
   * Stan's names for the elements, which count from 1, or else a pattern with an index for each #.
   */
  static List<String> elementNames(
      String name, @Nullable String pattern, int[] sizes, boolean firstIndexFastest) {
    if (sizes.length == 0) {
      return List.of(name);
    }
    int count = Arrays.stream(sizes).reduce(1, (a, b) -> a * b);
    List<String> names = new ArrayList<>(count);
    String[] index = new String[sizes.length];
    for (int element = 0; element < count; element++) {
      int rest = element;
      for (int step = 0; step < sizes.length; step++) {
        int axis = firstIndexFastest ? step : sizes.length - 1 - step;
        index[axis] = Integer.toString(rest % sizes[axis] + 1);
        rest /= sizes[axis];
      }
      names.add(
          pattern == null
              ? name + "[" + String.join(",", index) + "]"
              : pattern.replace("#", "%s").formatted((Object[]) index));
    }
    return names;
  }
}
