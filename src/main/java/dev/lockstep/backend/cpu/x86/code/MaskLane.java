package dev.lockstep.backend.cpu.x86.code;

import dev.lockstep.backend.cpu.lanes.Lane;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A mask of AVX-512, kept as the comparisons that must all hold, or as the opposite of that. They
 * are made where it is used, each under the result of the last, so its logic costs no instruction.
 */
final class MaskLane extends NodeLane {
  /** More would keep too many operands in registers. */
  private static final int MOST_TESTS = 4;

  /** This bit of a predicate negates it, for NaN too. */
  private static final int NEGATION = 0x04;

  private final boolean inverted;
  private List<Test> tests;
  private @Nullable Node asVector;

  /** The last comparison of its latest use. */
  private @Nullable Node latest;

  private record Test(int predicate, Node left, Node right) {}

  MaskLane(Graph graph, Comparison comparison, Node left, Node right) {
    this(graph, List.of(new Test(predicate(comparison), left, right)), false);
  }

  private MaskLane(Graph graph, List<Test> tests, boolean inverted) {
    super(graph, Kind.MASK, graph.literal(0));
    this.tests = tests;
    this.inverted = inverted;
  }

  @Override
  Node node() {
    if (asVector == null) {
      asVector = blend(graph.literal(-1), graph.literal(0));
    }
    return asVector;
  }

  @Override
  public MaskLane not() {
    return new MaskLane(graph, tests, !inverted);
  }

  @Override
  public Lane select(Lane then, Lane otherwise) {
    Test first = tests.get(0);
    Node extreme =
        tests.size() == 1 && !inverted
            ? extreme(first.predicate, first.left, first.right, then, otherwise)
            : null;
    if (extreme != null) {
      return ((NodeLane) then).like(extreme);
    }
    if (tests.size() > 1 && latest != null && !graph.maskHolds(latest)) {
      // A mask that keeps coming back is cheaper to hold as a vector.
      tests = List.of(onVector(!inverted));
      latest = null;
    }
    return ((NodeLane) then).like(blend(node(then), node(otherwise)));
  }

  @Override
  protected Lane binary(Binary operator, Lane other) {
    MaskLane second = (MaskLane) other;
    return switch (operator) {
      case AND -> both(second);
      case OR -> not().both(second.not()).not();
      default -> throw new IllegalArgumentException("a mask cannot take " + operator);
    };
  }

  private MaskLane both(MaskLane other) {
    List<Test> others = other.conjunction(MOST_TESTS - 1);
    List<Test> own = conjunction(MOST_TESTS - others.size());
    return new MaskLane(graph, Stream.concat(own.stream(), others.stream()).toList(), false);
  }

  /** No more than so many tests, which all hold just where this mask does. */
  private List<Test> conjunction(int most) {
    if (!inverted && tests.size() <= most) {
      return tests;
    }
    Test first = tests.get(0);
    return List.of(
        tests.size() == 1
            ? new Test(first.predicate ^ NEGATION, first.left, first.right)
            : onVector(true));
  }

  private Test onVector(boolean set) {
    return new Test(predicate(set ? Comparison.NE : Comparison.EQ), node(), graph.literal(0));
  }

  private Node blend(Node then, Node otherwise) {
    if (latest == null || !graph.maskHolds(latest)) {
      latest = null;
      for (Test test : tests) {
        Node comparison = graph.compare(test.predicate, test.left, test.right);
        comparison.condition = latest;
        latest = comparison;
      }
    }
    Node blend =
        graph.add(VectorOp.BLEND_BY_MASK, inverted ? then : otherwise, inverted ? otherwise : then);
    blend.condition = latest;
    blend.selector = graph.maskRegister();
    return blend;
  }
}
