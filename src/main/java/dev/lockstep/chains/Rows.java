package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Some rows of a field, as a field. They are copied only if they are not consecutive. */
public final class Rows {
  private final Field field;
  private final @Nullable Step gather;

  public Rows(Groups groups, Field source, BitSet chosen) {
    int count = chosen.cardinality();
    int first = Math.max(0, chosen.nextSetBit(0));
    if (chosen.length() - first == count) {
      field = source.slice(first, count);
      gather = null;
    } else {
      field = groups.field(count);
      Step.Writer writer = groups.writer("gather_rows");
      Buffer from = writer.reads(source);
      Buffer to = writer.writes(field);
      gather = writer.compile(code -> copy(code, chosen, from, to));
    }
  }

  private static void copy(Builder code, BitSet chosen, Buffer from, Buffer to) {
    int done = 0;
    for (int row = chosen.nextSetBit(0); row >= 0; row = chosen.nextSetBit(row)) {
      int source = row;
      int target = done;
      row = chosen.nextClearBit(row);
      code.loop(
          row - source,
          i -> code.store(to, code.add(i, target), code.load(from, code.add(i, source))));
      done += row - source;
    }
  }

  public Field field() {
    return field;
  }

  /** Brings a tile's part of the field up to date with the source. */
  public void refresh(Tile tile) {
    if (gather != null) {
      gather.run(tile);
    }
  }
}
