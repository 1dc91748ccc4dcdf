package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The type of an expression. Sizes and constraints are no part of it.
 *
 * @param dimensions how many array dimensions surround the kind
 * @param members those of a tuple, and otherwise none
 */
public record StanType(Kind kind, int dimensions, List<StanType> members) {
  public static final StanType INT = new StanType(Kind.INT, 0);
  public static final StanType REAL = new StanType(Kind.REAL, 0);
  public static final StanType VECTOR = new StanType(Kind.VECTOR, 0);
  public static final StanType ROW_VECTOR = new StanType(Kind.ROW_VECTOR, 0);
  public static final StanType MATRIX = new StanType(Kind.MATRIX, 0);

  /** What is left of a type without its array dimensions. */
  public enum Kind {
    INT(0),
    REAL(0),
    VECTOR(1),
    ROW_VECTOR(1),
    MATRIX(2),
    TUPLE(0);

    private final int rank;

    Kind(int rank) {
      this.rank = rank;
    }
  }

  private StanType(Kind kind, int dimensions) {
    this(kind, dimensions, List.of());
  }

  public static StanType tuple(List<StanType> members) {
    return new StanType(Kind.TUPLE, 0, List.copyOf(members));
  }

  /** Whether this is a tuple, or an array of them. */
  public boolean holdsTuples() {
    return kind == Kind.TUPLE;
  }

  /**
   * The types of the tensors that hold a value. There is one for each member of a tuple at any
   * depth, with the dimensions of the arrays around it first. Any other type is its own only leaf.
   */
  public List<StanType> leaves() {
    return holdsTuples()
        ? members.stream()
            .flatMap(member -> member.leaves().stream())
            .map(leaf -> leaf.inArray(dimensions + leaf.dimensions))
            .toList()
        : List.of(this);
  }

  /** The names of the {@link #leaves} of a variable. */
  public List<String> leafNames(String name) {
    List<String> names = new ArrayList<>();
    for (int i = 0; i < members.size(); i++) {
      names.addAll(members.get(i).leafNames(name + "." + (i + 1)));
    }
    return holdsTuples() ? names : List.of(name);
  }

  /** How many {@link #leaves} come before the member at a position from 0. */
  public int leavesBefore(int position) {
    return members.subList(0, position).stream().mapToInt(member -> member.leaves().size()).sum();
  }

  /** Whether it is or holds a container. */
  public boolean hasSizes() {
    return !leaves().stream().allMatch(StanType::isScalar);
  }

  /** Whether all of its numbers are integers. */
  public boolean isDiscrete() {
    return leaves().stream().allMatch(leaf -> leaf.kind == Kind.INT);
  }

  /** The inverse of {@link #toString}, for all but tuples. */
  static StanType parse(String text) {
    int close = text.indexOf(']');
    String kind = text.substring(close + 1).strip().toUpperCase(Locale.ROOT);
    return new StanType(Kind.valueOf(kind), close - text.indexOf('['));
  }

  /** How many indices pick out one number, or one tuple. */
  public int rank() {
    return dimensions + kind.rank;
  }

  public boolean isScalar() {
    return rank() == 0 && !holdsTuples();
  }

  public boolean isArray() {
    return dimensions > 0;
  }

  /** The IR's type for each number. */
  public Type numbers() {
    return kind == Kind.INT ? Type.INT : Type.REAL;
  }

  /** This type with reals for integers. */
  public StanType promoted() {
    return kind == Kind.INT ? new StanType(Kind.REAL, dimensions) : this;
  }

  /** The same kind in an array of another number of dimensions. */
  public StanType inArray(int count) {
    return new StanType(kind, count, members);
  }

  /** Whether a value of the other type can be assigned to a variable of this one. */
  public boolean accepts(StanType other) {
    return equals(unify(other));
  }

  /** The type that both promote to, if there is one. */
  public @Nullable StanType unify(StanType other) {
    if (equals(other)) {
      return this;
    }
    if (!holdsTuples()
        || dimensions != other.dimensions
        || members.size() != other.members.size()) {
      return promoted().equals(other.promoted()) ? promoted() : null;
    }
    List<StanType> unified = new ArrayList<>();
    for (int i = 0; i < members.size(); i++) {
      StanType member = members.get(i).unify(other.members.get(i));
      if (member == null) {
        return null;
      }
      unified.add(member);
    }
    return tuple(unified).inArray(dimensions);
  }

  @Override
  public String toString() {
    String name = kind.name().toLowerCase(Locale.ROOT);
    if (holdsTuples()) {
      String end = members.size() == 1 ? ",)" : ")";
      name += members.stream().map(StanType::toString).collect(Collectors.joining(", ", "(", end));
    }
    return dimensions == 0 ? name : "array[" + ",".repeat(dimensions - 1) + "] " + name;
  }
}
