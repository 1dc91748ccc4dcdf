package dev.lockstep.backend.cpu.x86.code;

import dev.lockstep.backend.cpu.lanes.Lane;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A lane whose operations join a {@link Graph}. In AVX2 a mask is all ones or all zeros. */
class NodeLane extends Lane {
  static final int NEGATED_TERM = 2;
  static final int NEGATED_PRODUCT = 4;

  // What the register field of a shift selects.
  private static final int ROTATE = 1;
  private static final int RIGHT = 2;
  private static final int LEFT = 6;

  final Graph graph;
  private final Kind kind;
  private final Node node;

  /** What this lane is the negative of, since a fused product takes either sign for free. */
  private @Nullable Node negative;

  NodeLane(Graph graph, Kind kind, Node node) {
    this.graph = graph;
    this.kind = kind;
    this.node = node;
  }

  static Node node(Lane lane) {
    return ((NodeLane) lane).node();
  }

  /** Every operation reads this, not the field: a {@link MaskLane} makes its node on demand. */
  Node node() {
    return node;
  }

  @Override
  public Lane real(double literal) {
    return graph.real(literal);
  }

  @Override
  public Lane bits(long literal) {
    return new NodeLane(graph, Kind.BITS, graph.literal(literal));
  }

  @Override
  public Lane mulAdd(Lane factor, Lane term) {
    NodeLane second = (NodeLane) factor;
    NodeLane third = (NodeLane) term;
    Node fused = graph.add(VectorOp.FMA_231, unsigned(), second.unsigned(), third.unsigned());
    fused.detail =
        ((negative == null) == (second.negative == null) ? 0 : NEGATED_PRODUCT)
            + (third.negative == null ? 0 : NEGATED_TERM);
    return like(fused);
  }

  private Node unsigned() {
    return negative == null ? node() : negative;
  }

  @Override
  public Lane not() {
    return like(graph.add(VectorOp.XOR, node(), graph.literal(-1)));
  }

  @Override
  public Lane select(Lane then, Lane otherwise) {
    Node mask = node();
    Node extreme =
        mask.op == VectorOp.COMPARE
            ? extreme(mask.detail, mask.inputs[0], mask.inputs[1], then, otherwise)
            : null;
    return ((NodeLane) then)
        .like(
            extreme != null
                ? extreme
                : graph.add(VectorOp.BLEND_BY_VECTOR, node(otherwise), node(then), mask));
  }

  /** A choice between the very values that were compared is one instruction, with the same bits. */
  final @Nullable Node extreme(int predicate, Node left, Node right, Lane then, Lane otherwise) {
    List<Node> arms = List.of(node(then), node(otherwise));
    if (predicate != predicate(Comparison.LT)) {
      return null;
    }
    if (arms.equals(List.of(left, right))) {
      return graph.add(VectorOp.MIN, left, right);
    }
    return arms.equals(List.of(right, left)) ? graph.add(VectorOp.MAX, right, left) : null;
  }

  @Override
  protected Optional<Parts> partsAtOnce() {
    return graph.isWide()
        ? Optional.of(
            new Parts(
                like(graph.add(VectorOp.FRACTION, node())),
                like(graph.add(VectorOp.EXPONENT, node()))))
        : Optional.empty();
  }

  @Override
  protected Optional<Lane> scaledAtOnce(Lane exponent) {
    return graph.isWide()
        ? Optional.of(like(graph.add(VectorOp.SCALE, node(), node(exponent))))
        : Optional.empty();
  }

  @Override
  protected Lane compare(Comparison comparison, Lane other) {
    return graph.isWide()
        ? new MaskLane(graph, comparison, node(), node(other))
        : new NodeLane(graph, Kind.MASK, graph.compare(predicate(comparison), node(), node(other)));
  }

  /** As in Java, only inequality holds for NaN. */
  static int predicate(Comparison comparison) {
    return switch (comparison) {
      case EQ -> 0x00;
      case NE -> 0x04;
      case LT -> 0x11;
      case LE -> 0x12;
    };
  }

  @Override
  protected Lane binary(Binary operator, Lane other) {
    boolean real = kind == Kind.REAL;
    VectorOp op =
        switch (operator) {
          case ADD ->
              real ? VectorOp.ADD : kind == Kind.WORDS ? VectorOp.ADD_WORDS : VectorOp.ADD_BITS;
          case SUB -> real ? VectorOp.SUB : VectorOp.SUB_BITS;
          case MUL -> real ? VectorOp.MUL : VectorOp.MUL_LOW_WORDS;
          case DIV -> VectorOp.DIV;
          case AND -> VectorOp.AND;
          case OR -> VectorOp.OR;
          case XOR -> VectorOp.XOR;
        };
    return like(graph.add(op, node(), node(other)));
  }

  @Override
  protected Lane unary(Unary operator) {
    return switch (operator) {
      case SQRT -> like(graph.add(VectorOp.SQRT, node()));
      case ABS -> like(graph.add(VectorOp.AND, node(), graph.literal(Long.MAX_VALUE)));
      case NEG -> {
        NodeLane result = like(graph.add(VectorOp.XOR, node(), graph.literal(Long.MIN_VALUE)));
        result.negative = node();
        yield result;
      }
    };
  }

  @Override
  protected Lane shift(int distance) {
    return like(shifted(VectorOp.SHIFT_BITS, distance < 0 ? RIGHT : LEFT, Math.abs(distance)));
  }

  @Override
  protected Lane rotateLeft(int distance) {
    VectorOp op = VectorOp.SHIFT_WORDS;
    return like(
        graph.isWide()
            ? shifted(op, ROTATE, distance)
            : graph.add(
                VectorOp.OR,
                shifted(op, LEFT, distance),
                shifted(op, RIGHT, Integer.SIZE - distance)));
  }

  private Node shifted(VectorOp op, int how, int distance) {
    Node shift = graph.add(op, node());
    shift.selector = how;
    shift.detail = distance;
    return shift;
  }

  @Override
  protected Lane as(Kind other) {
    return new NodeLane(graph, other, node());
  }

  NodeLane like(Node result) {
    return new NodeLane(graph, kind, result);
  }
}
