package dev.lockstep.backend.cpu.x86.code;

import dev.lockstep.backend.cpu.lanes.Lane;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Straight-line work on the vectors of a tile. Each vector has a track of the same instructions.
 * Tracks are emitted in step, as many as the registers hold, so that none waits for a result.
 */
public final class Graph {
  /** Registers for constants and for operands on their way in. */
  private static final int SPARE_REGISTERS = 4;

  private final VectorAssembler vectors;
  private final List<List<Node>> tracks = new ArrayList<>();
  private final Map<Long, Node> literals = new HashMap<>();
  private final Map<Object, List<Node>> loadsSinceStore = new HashMap<>();
  private @Nullable Node lastComparison;

  public Graph(VectorAssembler vectors) {
    this.vectors = vectors;
  }

  /** Starts the work of the next vector, of at most four. */
  public void nextTrack() {
    tracks.add(new ArrayList<>());
    loadsSinceStore.clear();
  }

  public Lane real(double literal) {
    return new NodeLane(this, Lane.Kind.REAL, literal(Double.doubleToRawLongBits(literal)));
  }

  /** Eight bytes, in every lane. No store of this graph changes them, so tracks may share them. */
  public Lane spread(Lane.Kind kind, Location location) {
    return new NodeLane(this, kind, leaf(() -> location, true));
  }

  /**
   * Reads a vector, or one double for every lane.
   *
   * @param owner equal for any two accesses that may overlap
   * @param location is asked just before it is used, and may emit code on general registers
   */
  public Lane load(Object owner, Supplier<Location> location, boolean oneLane) {
    Node load = leaf(location, oneLane);
    loadsSinceStore.computeIfAbsent(owner, unused -> new ArrayList<>()).add(load);
    return new NodeLane(this, Lane.Kind.REAL, load);
  }

  /** The reverse of {@link #load}. */
  public void store(Object owner, Supplier<Location> location, boolean oneLane, Lane value) {
    Node store = add(oneLane ? VectorOp.STORE_ONE : VectorOp.STORE, NodeLane.node(value));
    store.memory = new Node.Memory(location, false);
    store.endangered = Objects.requireNonNullElse(loadsSinceStore.remove(owner), List.of());
    store.needed = true;
  }

  /** Emits the work. It may ask {@code spare} for memory to put a vector aside in. */
  public void emit(Supplier<Location> spare) {
    tracks.replaceAll(Graph::withoutDeadCode);
    int live = Math.max(1, mostLive(tracks.get(0)));
    int together = tracks.size();
    while (together > 1 && together * live > vectors.registers() - SPARE_REGISTERS) {
      together /= 2;
    }
    List<Node> order = new ArrayList<>();
    for (int first = 0; first < tracks.size(); first += together) {
      for (int i = 0; i < tracks.get(0).size(); i++) {
        for (int track = first; track < first + together; track++) {
          order.add(tracks.get(track).get(i));
        }
      }
    }
    new InstructionSelection(vectors, new Registers(vectors, order, spare)).emit(order);
  }

  boolean isWide() {
    return vectors.isWide();
  }

  /** Each track has a mask register of its own, since another's work may come in between. */
  int maskRegister() {
    return tracks.size();
  }

  Node compare(int predicate, Node left, Node right) {
    Node comparison = add(VectorOp.COMPARE, left, right);
    comparison.detail = predicate;
    comparison.selector = maskRegister();
    lastComparison = comparison;
    return comparison;
  }

  /** Whether the track's mask register still holds a comparison's result. */
  boolean maskHolds(Node comparison) {
    return comparison.equals(lastComparison);
  }

  Node literal(long bits) {
    Node literal = literals.get(bits);
    if (literal == null) {
      literal = leaf(() -> vectors.literal(bits), vectors.isWide());
      literals.put(bits, literal);
    }
    return literal;
  }

  Node add(VectorOp op, Node... inputs) {
    Node node = new Node(op, inputs);
    tracks.get(tracks.size() - 1).add(node);
    return node;
  }

  private static Node leaf(Supplier<Location> location, boolean spread) {
    Node leaf = new Node(spread ? VectorOp.BROADCAST : VectorOp.LOAD);
    leaf.memory = new Node.Memory(location, spread);
    return leaf;
  }

  private static List<Node> withoutDeadCode(List<Node> track) {
    List<Node> needed = new ArrayList<>();
    for (int i = track.size() - 1; i >= 0; i--) {
      Node node = track.get(i);
      if (node.needed) {
        needed.add(node);
        for (Node input : node.inputs) {
          input.needed = true;
        }
        if (node.condition != null) {
          node.condition.needed = true;
        }
      }
    }
    Collections.reverse(needed);
    return needed;
  }

  /** The most results that wait for a use at one time. */
  private static int mostLive(List<Node> track) {
    Set<Node> live = new HashSet<>();
    int most = 0;
    for (int i = track.size() - 1; i >= 0; i--) {
      live.remove(track.get(i));
      for (Node input : track.get(i).inputs) {
        if (input.memory == null) {
          live.add(input);
        }
      }
      most = Math.max(most, live.size());
    }
    return most;
  }
}
