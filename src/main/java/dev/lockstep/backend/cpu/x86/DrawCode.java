package dev.lockstep.backend.cpu.x86;

import static dev.lockstep.backend.cpu.x86.code.Location.Register.RAX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RCX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RDX;

import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.lanes.RandomLanes;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.backend.cpu.x86.code.Assembler;
import dev.lockstep.backend.cpu.x86.code.Assembler.Condition;
import dev.lockstep.backend.cpu.x86.code.Assembler.Dyadic;
import dev.lockstep.backend.cpu.x86.code.Assembler.Immediate;
import dev.lockstep.backend.cpu.x86.code.Assembler.Label;
import dev.lockstep.backend.cpu.x86.code.Graph;
import dev.lockstep.backend.cpu.x86.code.Location.Address;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The draws of one program. Threefry gives four uniforms at once, so they are kept in a pool, which
 * a subroutine refills when any chain asks for one that it lacks.
 */
final class DrawCode {
  /** No blocks have these bits, since the two numbers in them differ. */
  private static final int NONE = -1;

  private final FunctionCode function;
  private final Assembler code;
  private final Analysis analysis;
  private final Layout layout;
  private final Addresses addresses;
  private final Label refill = new Label();
  private final Address pool;

  /** Each chain's blocks in the pool. */
  private final Address blocks;

  /** Bits that are zero for a chain whose draw is in the pool. */
  private final Address misses;

  /** The number of the pool's first draw, if that is known to be the same for all chains. */
  private final Address first;

  /** Emits the subroutine, and the code that starts with an empty pool. */
  DrawCode(FunctionCode function, Analysis analysis, Layout layout, Addresses addresses) {
    this.function = function;
    this.code = function.code;
    this.analysis = analysis;
    this.layout = layout;
    this.addresses = addresses;
    pool = reserve(Layout.Space.ROWS, RandomCode.ROWS);
    blocks = reserve(Layout.Space.ROWS, 1);
    misses = reserve(Layout.Space.ROWS, 1);
    first = reserve(Layout.Space.REALS, 1);
    Label start = new Label();
    code.jump(start);
    code.mark(refill);
    emitRefill();
    code.returnToCaller();
    code.mark(start);
    code.onInt(Immediate.SET, first, NONE);
    onVectors(vector -> vector.store(blocks, vector.graph.real(0).bits(NONE)));
  }

  void emit(Compute draw) {
    Value number = draw.operand(0);
    if (analysis.isVarying(number)) {
      emitForEach(addresses.of(number), addresses.of(draw));
    } else {
      emitForAll(number, addresses.of(draw));
    }
  }

  private void emitForAll(Value number, Address result) {
    ScalarCode scalars = new ScalarCode(function, addresses);
    Label held = new Label();
    scalars.fetch(RAX, number);
    code.onInt(Immediate.AND, RAX, -RandomCode.ROWS);
    code.onInt(Dyadic.COMPARE, RAX, first);
    code.jumpIf(Condition.EQUAL, held);
    code.onInt(Dyadic.STORE, RAX, first);
    scalars.toReal(first, result);
    onVectors(vector -> vector.store(misses, vector.graph.spread(Lane.Kind.REAL, result)));
    refillFor(misses);
    code.mark(held);
    scalars.fetch(RDX, number);
    code.onInt(Immediate.AND, RDX, RandomCode.ROWS - 1);
    code.shiftLeft(RDX, Integer.numberOfTrailingZeros(function.rowBytes()));
    Address row = new Address(pool.base(), RDX, pool.displacement());
    onVectors(vector -> vector.store(result, vector.load(row)));
  }

  private void emitForEach(Address numbers, Address result) {
    Label held = new Label();
    onVectors(
        vector ->
            vector.store(misses, RandomLanes.misses(vector.load(numbers), vector.load(blocks))));
    code.onLong(Dyadic.LOAD, RCX, misses);
    for (int lane = 1; lane < function.target.chains(); lane++) {
      code.onLong(Dyadic.OR, RCX, misses.plus(lane * Long.BYTES));
    }
    code.onLong(Immediate.COMPARE, RCX, 0);
    code.jumpIf(Condition.EQUAL, held);
    code.onInt(Immediate.SET, first, NONE);
    refillFor(numbers);
    code.mark(held);
    onVectors(
        vector -> {
          List<Lane> rows = IntStream.range(0, RandomCode.ROWS).mapToObj(vector::inPool).toList();
          vector.store(result, RandomLanes.pick(vector.load(numbers), rows));
        });
  }

  private void refillFor(Address numbers) {
    onVectors(vector -> vector.store(blocks, RandomLanes.blocksOf(vector.load(numbers))));
    code.call(refill);
  }

  private void emitRefill() {
    onVectors(
        vector -> {
          RandomCode stream = new RandomCode(function, vector.graph);
          List<Lane> rows = stream.uniforms(vector.load(blocks).asBits(), vector.offset);
          for (int row = 0; row < rows.size(); row++) {
            vector.store(pool.plus(row * function.rowBytes()), rows.get(row));
          }
        });
  }

  private void onVectors(Consumer<Vector> work) {
    Graph graph = new Graph(function.vectors);
    for (int offset = 0; offset < function.rowBytes(); offset += function.vectors.vectorBytes()) {
      graph.nextTrack();
      work.accept(new Vector(graph, offset));
    }
    graph.emit(() -> reserve(Layout.Space.ROWS, 1));
  }

  private Address reserve(Layout.Space space, int size) {
    Object holder = new Object();
    layout.allocate(holder, space, size);
    return addresses.of(layout.place(holder));
  }

  /** The vector at an offset in each row. */
  private final class Vector {
    final Graph graph;
    final int offset;

    Vector(Graph graph, int offset) {
      this.graph = graph;
      this.offset = offset;
    }

    Lane load(Address row) {
      return graph.load(row, () -> row.plus(offset), false);
    }

    Lane inPool(int row) {
      return load(pool.plus(row * function.rowBytes()));
    }

    void store(Address row, Lane value) {
      graph.store(row, () -> row.plus(offset), false, value);
    }
  }
}
