package dev.lockstep.backend.cpu.x86;

import static dev.lockstep.backend.cpu.x86.code.Location.Register.RAX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RDX;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.lanes.RandomLanes;
import dev.lockstep.backend.cpu.x86.code.Assembler;
import dev.lockstep.backend.cpu.x86.code.Assembler.Condition;
import dev.lockstep.backend.cpu.x86.code.Assembler.Dyadic;
import dev.lockstep.backend.cpu.x86.code.Assembler.Immediate;
import dev.lockstep.backend.cpu.x86.code.Assembler.Label;
import dev.lockstep.backend.cpu.x86.code.Graph;
import dev.lockstep.backend.cpu.x86.code.Location.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The random stream that the {@link Header} selects, as work on one graph. */
final class RandomCode {
  /** The rows that two blocks give. */
  static final int ROWS = 4;

  private static final Map<List<Object>, X86Routine> FILLS = new ConcurrentHashMap<>();

  private final FunctionCode function;
  private final Graph graph;
  private final List<Lane> iteration;
  private final List<Lane> key;

  RandomCode(FunctionCode function, Graph graph) {
    this.function = function;
    this.graph = graph;
    iteration = List.of(word(Header.ITERATION_LOW), word(Header.ITERATION_HIGH));
    key = List.of(word(Header.SEED_LOW), word(Header.SEED_HIGH), word(Header.PURPOSE));
  }

  /** The routine that fills its operand, so many rows in each of the header's turns. */
  static X86Routine fill(CpuTarget target, int rows, boolean normal) {
    return FILLS.computeIfAbsent(
        List.of(target, rows, normal), unused -> compileFill(target, rows, normal));
  }

  /** The four uniforms of each lane's two blocks, for the vector at an offset in the tile. */
  List<Lane> uniforms(Lane blocks, int offset) {
    return RandomLanes.uniforms(
        chainIds(offset), List.of(blocks, iteration.get(0), iteration.get(1)), key);
  }

  private static X86Routine compileFill(CpuTarget target, int rows, boolean normal) {
    FunctionCode function = new FunctionCode(target);
    Assembler code = function.code;
    Graph graph = new Graph(function.vectors);
    RandomCode stream = new RandomCode(function, graph);
    Lane blocks = stream.word(Header.BLOCKS);
    for (int offset = 0; offset < function.rowBytes(); offset += function.vectors.vectorBytes()) {
      graph.nextTrack();
      List<Lane> values = stream.rows(blocks, offset, normal);
      for (int row = 0; row < rows; row++) {
        Address to = new Address(RDX, row * function.rowBytes() + offset);
        graph.store(RDX, () -> to, false, values.get(row));
      }
    }

    Label top = new Label();
    int[] spareRows = {0};
    code.onLong(Dyadic.LOAD, RDX, Header.at(Header.depthOfOperand(0)));
    code.mark(top);
    graph.emit(() -> new Address(Header.FRAME, spareRows[0]++ * function.rowBytes()));
    code.onLong(Immediate.ADD, RDX, ROWS * function.rowBytes());
    code.onInt(Immediate.ADD, Header.BLOCKS.address(), 2);
    code.onInt(Immediate.ADD, Header.BLOCKS.address().plus(Integer.BYTES), 2);
    code.onInt(Immediate.ADD, Header.TURNS.address(), -1);
    code.jumpIf(Condition.NOT_EQUAL, top);
    return function.finish("fill", spareRows[0], Header.depthOfOperand(0));
  }

  private List<Lane> rows(Lane blocks, int offset, boolean normal) {
    List<Lane> uniforms = uniforms(blocks, offset);
    if (!normal) {
      return uniforms;
    }
    List<Lane> normals = new ArrayList<>(RandomLanes.normals(uniforms.get(0), uniforms.get(1)));
    normals.addAll(RandomLanes.normals(uniforms.get(2), uniforms.get(3)));
    return normals;
  }

  private Lane word(Header word) {
    return graph.spread(Lane.Kind.BITS, word.address());
  }

  private Lane chainIds(int offset) {
    return graph.load(
        Header.CHAIN_IDS,
        () -> {
          function.code.onLong(Dyadic.LOAD, RAX, Header.CHAIN_IDS.address());
          return new Address(RAX, offset);
        },
        false);
  }
}
