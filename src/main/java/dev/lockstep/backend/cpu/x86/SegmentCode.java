package dev.lockstep.backend.cpu.x86;

import static dev.lockstep.backend.cpu.x86.code.Location.Register.RAX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RCX;

import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.LaneWork;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.backend.cpu.x86.code.Assembler;
import dev.lockstep.backend.cpu.x86.code.Assembler.Dyadic;
import dev.lockstep.backend.cpu.x86.code.Assembler.Immediate;
import dev.lockstep.backend.cpu.x86.code.Graph;
import dev.lockstep.backend.cpu.x86.code.Location;
import dev.lockstep.backend.cpu.x86.code.Location.Address;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Emits straight-line statements, once. Nothing uniform depends on anything varying, so the uniform
 * statements go first, and the varying ones follow for all the vectors of the tile.
 */
final class SegmentCode {
  private final FunctionCode function;
  private final Assembler code;
  private final Analysis analysis;
  private final Layout layout;
  private final Addresses addresses;
  private final ScalarCode scalars;

  /** What has a place for the length of this segment only. */
  private final List<Object> temporary = new ArrayList<>();

  /** Where uniform integers and truths have been left as doubles. */
  private final Map<Value, Address> asReals = new HashMap<>();

  SegmentCode(FunctionCode function, Analysis analysis, Layout layout, Addresses addresses) {
    this.function = function;
    this.code = function.code;
    this.analysis = analysis;
    this.layout = layout;
    this.addresses = addresses;
    this.scalars = new ScalarCode(function, addresses);
  }

  void onVectors(List<Statement> statements) {
    uniformPart(statements);
    Graph graph = new Graph(function.vectors);
    Map<Value, Lane> uniforms = new HashMap<>();
    for (int offset = 0; offset < function.rowBytes(); offset += function.vectors.vectorBytes()) {
      new Track(graph, uniforms, offset).run(statements);
    }
    emit(graph);
    temporary.forEach(layout::release);
  }

  /** Each statement is a loop of its own, since lanes have nothing to do with each other. */
  void laneByLane(List<Statement> statements) {
    uniformPart(statements);
    for (Statement statement : statements) {
      if (analysis.isLaneWork(statement)) {
        givePlace(statement);
        Graph graph = oneLane(statement);
        code.onInt(Immediate.SET, Addresses.LANE, 0);
        code.repeat(
            RCX,
            function.target.chains(),
            () -> {
              addresses.forget();
              emit(graph);
              code.onInt(Immediate.ADD, Addresses.LANE, Double.BYTES);
            });
      }
    }
    temporary.forEach(layout::release);
  }

  private void uniformPart(List<Statement> statements) {
    for (Statement statement : statements) {
      if (statement instanceof Declare declaration) {
        fill(declaration.buffer(), declaration.fill());
      } else if (!analysis.differs(statement)) {
        givePlace(statement);
        if (!scalars.emits(statement)) {
          emit(oneLane(statement));
          if (statement instanceof Value value && value.type() != Type.REAL) {
            scalars.toInt(addresses.of(value), addresses.of(value));
          }
        }
      }
    }
  }

  private void fill(Buffer buffer, @Nullable Constant fill) {
    if (fill == null) {
      return;
    }
    boolean uniform = !analysis.isVarying(buffer);
    int stride = uniform ? Double.BYTES : function.rowBytes();
    Graph graph = new Graph(function.vectors);
    graph.nextTrack();
    for (int offset = 0; offset < stride; offset += function.vectors.vectorBytes()) {
      Address to = new Address(RAX, offset);
      graph.store(buffer, () -> to, uniform, graph.real(fill.value()));
    }
    code.onLong(Dyadic.LOAD_ADDRESS, RAX, addresses.of(buffer));
    code.repeat(
        RCX,
        buffer.size(),
        () -> {
          emit(graph);
          code.onLong(Immediate.ADD, RAX, stride);
        });
  }

  private Graph oneLane(Statement statement) {
    Graph graph = new Graph(function.vectors);
    new Track(graph, new HashMap<>(), Track.ONE_LANE).emit(statement);
    return graph;
  }

  private void emit(Graph graph) {
    graph.emit(() -> spare(Layout.Space.ROWS));
  }

  private void givePlace(Statement statement) {
    if (statement instanceof Value value && !layout.holds(value)) {
      layout.allocate(value);
      temporary.add(value);
    }
  }

  private Address spare(Layout.Space space) {
    Object holder = new Object();
    layout.allocate(holder, space, 1);
    temporary.add(holder);
    return addresses.of(layout.place(holder));
  }

  /**
   * A uniform value as a double. Its conversion is emitted now, ahead of the graph that needs it.
   */
  private Address asReal(Value value) {
    if (value.type() == Type.REAL) {
      return addresses.of(value);
    }
    Address real = asReals.get(value);
    if (real == null) {
      real = spare(Layout.Space.REALS);
      scalars.toReal(addresses.of(value), real);
      asReals.put(value, real);
    }
    return real;
  }

  /** The work on the vector at an offset in the tile, or on one lane. */
  private final class Track extends LaneWork {
    static final int ONE_LANE = -1;

    private final Graph graph;
    private final Map<Value, Lane> uniforms;
    private final int offset;

    Track(Graph graph, Map<Value, Lane> uniforms, int offset) {
      super(analysis, layout);
      this.graph = graph;
      this.uniforms = uniforms;
      this.offset = offset;
      graph.nextTrack();
    }

    @Override
    protected Lane literal(double value) {
      return graph.real(value);
    }

    @Override
    protected Lane fetch(Value value) {
      if (analysis.isVarying(value)) {
        return graph.load(value, () -> inTrack(addresses.of(value), true), offset == ONE_LANE);
      }
      return uniforms.computeIfAbsent(value, unused -> graph.spread(Lane.Kind.REAL, asReal(value)));
    }

    @Override
    protected void keep(Value value, Lane real) {
      boolean varying = analysis.isVarying(value);
      graph.store(value, () -> inTrack(addresses.of(value), varying), offset == ONE_LANE, real);
    }

    @Override
    protected Lane read(Buffer buffer, Value index) {
      return graph.load(buffer, element(buffer, index), offset == ONE_LANE);
    }

    @Override
    protected void write(Buffer buffer, Value index, Lane value) {
      graph.store(buffer, element(buffer, index), offset == ONE_LANE, value);
    }

    private Supplier<Location> element(Buffer buffer, Value index) {
      return () -> inTrack(addresses.of(buffer, index), analysis.isVarying(buffer));
    }

    private Address inTrack(Address start, boolean varying) {
      if (!varying) {
        return start;
      }
      return offset == ONE_LANE ? Addresses.inLane(start) : start.plus(offset);
    }
  }
}
