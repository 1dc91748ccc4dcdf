package dev.lockstep.stan.lower;

import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The text of a print, reject or fatal_error statement, around the leaves of its values. */
final class Wording {
  /** A leaf of a value, or a part of one. */
  interface Leaf {
    /** The length of its first dimension, or nothing if that is not to be written out. */
    OptionalInt length();

    Leaf row(int index);

    /** The text of a scalar. They are asked for in the order in which they are written. */
    String number();
  }

  final Stmt.Message statement;
  private final List<StanType> types;

  Wording(CheckedProgram program, Stmt.Message statement) {
    this.statement = statement;
    this.types = statement.values().stream().map(program::typeOf).toList();
  }

  /** The whole text, with each of the statement's own strings passed through {@code escape}. */
  String write(List<? extends Leaf> leaves, UnaryOperator<String> escape) {
    StringBuilder text = new StringBuilder(escape.apply(statement.texts().get(0)));
    int from = 0;
    for (int i = 0; i < types.size(); i++) {
      int to = from + types.get(i).leaves().size();
      text.append(show(types.get(i), 0, leaves.subList(from, to)))
          .append(escape.apply(statement.texts().get(i + 1)));
      from = to;
    }
    return text.toString();
  }

  private static String show(StanType type, int axis, List<? extends Leaf> leaves) {
    if (axis < type.rank()) {
      OptionalInt length = leaves.get(0).length();
      return length.isEmpty()
          ? "[...]"
          : IntStream.range(0, length.getAsInt())
              .mapToObj(
                  i -> show(type, axis + 1, leaves.stream().map(leaf -> leaf.row(i)).toList()))
              .collect(Collectors.joining(",", "[", "]"));
    }
    if (!type.holdsTuples()) {
      return leaves.get(0).number();
    }
    return IntStream.range(0, type.members().size())
        .mapToObj(
            i ->
                show(
                    type.members().get(i),
                    0,
                    leaves.subList(type.leavesBefore(i), type.leavesBefore(i + 1))))
        .collect(Collectors.joining(",", "(", ")"));
  }
}
