package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where in a block each buffer is touched, so that a pass need not search the block each time. */
public final class Users {
  private final List<Accesses> accesses;
  private final Map<Buffer, List<Integer>> all = new HashMap<>();
  private final Map<Buffer, List<Integer>> writers = new HashMap<>();
  private final Map<Buffer, List<Integer>> notJustAdding = new HashMap<>();

  public Users(List<Statement> block) {
    accesses = block.stream().map(Accesses::of).toList();
    for (int position = 0; position < block.size(); position++) {
      for (Buffer buffer : at(position).buffers()) {
        note(all, buffer, position);
        if (at(position).writes(buffer)) {
          note(writers, buffer, position);
        }
        if (!at(position).onlyAddsTo(buffer)) {
          note(notJustAdding, buffer, position);
        }
      }
    }
  }

  private static void note(Map<Buffer, List<Integer>> users, Buffer buffer, int position) {
    users.computeIfAbsent(buffer, unused -> new ArrayList<>()).add(position);
  }

  public Accesses at(int position) {
    return accesses.get(position);
  }

  /** The positions of the statements that touch a buffer, in order. */
  public List<Integer> of(Buffer buffer) {
    return all.getOrDefault(buffer, List.of());
  }

  /** The later statements that one may not pass, because of a buffer that it touches. */
  public List<Integer> dependents(int position, Buffer buffer) {
    Accesses own = at(position);
    Map<Buffer, List<Integer>> rivals =
        own.onlyAddsTo(buffer) ? notJustAdding : own.writes(buffer) ? all : writers;
    List<Integer> positions = rivals.getOrDefault(buffer, List.of());
    int found = Collections.binarySearch(positions, position);
    return positions.subList(found >= 0 ? found + 1 : -found - 1, positions.size());
  }
}
