package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.Memory.Address;
import dev.lockstep.backend.cpu.jvm.code.Code;
import dev.lockstep.backend.cpu.jvm.code.Lanes;
import dev.lockstep.backend.cpu.jvm.code.Local;
import dev.lockstep.backend.cpu.jvm.code.Scalars;
import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.lanes.Operations;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.LaneWork;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Emits the method of a segment or a leaf loop. Nothing uniform depends on anything varying, so the
 * uniform statements go first, once, and the varying ones follow for each vector of the tile.
 */
final class SegmentEmitter {
  private final Code code;
  private final Analysis analysis;
  private final Layout layout;
  private final CpuTarget target;
  private final List<Statement> statements;
  private final Memory memory;
  private final Lanes lanes;
  private final Map<Value, Local> scalars = new HashMap<>();

  /** An element of a buffer. */
  private record Cell(Buffer buffer, Value index) {}

  SegmentEmitter(
      Code code, Analysis analysis, Layout layout, CpuTarget target, List<Statement> statements) {
    this.code = code;
    this.analysis = analysis;
    this.layout = layout;
    this.target = target;
    this.statements = statements;
    this.memory = new Memory(code, analysis, layout, target);
    this.lanes = Lanes.of(code, target);
  }

  void segment() {
    prologue(Set.of());
    body();
    code.preventInlining();
  }

  /** Some turns of a leaf loop, at least one. The parameters give the first and their number. */
  void stretch(Counter counter, boolean unrolled) {
    prologue(Set.of(counter));
    if (unrolled) {
      unrolledLoop(counter);
    } else {
      repeat(counter, this::body);
    }
    code.preventInlining();
  }

  /** Reads the frame once: the JIT cannot tell that stores leave it alone. */
  private void prologue(Set<Value> counters) {
    for (Statement statement : statements) {
      statement.allReads().forEach(memory::of);
      statement.allWrites().forEach(memory::of);
      for (Value input : analysis.inputs(statement)) {
        if (isFromOutside(input) && !counters.contains(input)) {
          if (analysis.isVarying(input)) {
            memory.of(input);
          } else {
            scalars.computeIfAbsent(input, memory::read);
          }
        }
      }
    }
  }

  private boolean isFromOutside(Value value) {
    return !(value instanceof Statement statement && statements.contains(statement));
  }

  private void repeat(Counter counter, Runnable body) {
    code.repeat(
        code.parameter(2),
        turn -> {
          scalars.put(counter, code.add(code.parameter(1), turn));
          body.run();
        });
  }

  private void body() {
    uniformPart();
    if (statements.stream().anyMatch(analysis::isLaneWork)) {
      code.loop(target.chains(), target.width(), lane -> new OneVector(lane).run(statements));
    }
  }

  private void unrolledLoop(Counter counter) {
    List<Cell> cells = fixedCells(counter);
    List<OneVector> vectors = new ArrayList<>();
    for (int lane = 0; lane < target.chains(); lane += target.width()) {
      OneVector vector = new OneVector(lane);
      vector.hold(cells);
      vectors.add(vector);
    }
    repeat(
        counter,
        () -> {
          uniformPart();
          vectors.forEach(vector -> vector.run(statements));
        });
    vectors.forEach(OneVector::writeBack);
  }

  /** The varying elements that every turn of the loop changes, and that no other access can hit. */
  private List<Cell> fixedCells(Counter counter) {
    Map<Buffer, Set<Value>> indices = new LinkedHashMap<>();
    Set<Buffer> excluded = new HashSet<>();
    Set<Buffer> written = new HashSet<>();
    for (Statement statement : statements) {
      if (statement instanceof Store || statement instanceof Load) {
        Buffer buffer =
            statement instanceof Store store ? store.buffer() : ((Load) statement).buffer();
        Value index = statement.operands().get(0);
        indices.computeIfAbsent(buffer, unused -> new LinkedHashSet<>()).add(index);
        if (index.equals(counter) || !isFromOutside(index)) {
          excluded.add(buffer);
        }
        written.addAll(statement.allWrites());
      }
    }
    List<Cell> cells = new ArrayList<>();
    indices.forEach(
        (buffer, used) -> {
          if (analysis.isVarying(buffer)
              && written.contains(buffer)
              && !excluded.contains(buffer)
              && areDistinct(used)) {
            used.forEach(index -> cells.add(new Cell(buffer, index)));
          }
        });
    return cells;
  }

  private static boolean areDistinct(Set<Value> indices) {
    return indices.stream()
        .allMatch(
            a ->
                indices.stream()
                    .allMatch(b -> a.equals(b) || Offset.of(a).differsFrom(Offset.of(b))));
  }

  private void uniformPart() {
    for (Statement statement : statements) {
      if (statement instanceof Declare declaration) {
        fill(declaration.buffer(), declaration.fill());
      } else if (!analysis.differs(statement)) {
        uniform(statement);
      }
    }
  }

  private void uniform(Statement statement) {
    if (statement instanceof Store store) {
      Address address = address(store.buffer(), store.index());
      Local value = scalar(store.value());
      if (store.adds()) {
        value = code.add(memory.read(address, store.value().type()), value);
      }
      memory.write(address, value);
      return;
    }
    Local result =
        statement instanceof Load load
            ? memory.read(address(load.buffer(), load.index()), load.type())
            : operation((Compute) statement);
    Value value = (Value) statement;
    scalars.put(value, result);
    if (layout.holds(value)) {
      memory.write(memory.of(value), result);
    }
  }

  /** A uniform operation, on doubles and ints. Index arithmetic stays in integer registers. */
  private Local operation(Compute compute) {
    List<Local> operands = compute.operands().stream().map(this::scalar).toList();
    Op op = (Op) compute.operation();
    Local a = operands.get(0);
    Local b = operands.get(operands.size() - 1);
    if (compute.type() == Type.INT) {
      Local direct =
          switch (op) {
            case ADD -> code.add(a, b);
            case SUB -> code.apply(Opcodes.ISUB, a.type(), a, b);
            case MUL -> code.multiply(a, b);
            case NEG -> code.multiply(a, -1);
            case DIV -> code.call(Code.named(Scalars.class, "quotient"), a, b);
            case REMAINDER -> code.call(Code.named(Scalars.class, "remainder"), a, b);
            case TO_INT -> code.toInt(a);
            default -> null;
          };
      if (direct != null) {
        return direct;
      }
    }
    Lanes scalar = Lanes.scalar(code, target);
    List<Lane> inputs = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      Lane real = scalar.broadcast(code.toDouble(operands.get(i)));
      inputs.add(Operations.fromReal(real, compute.operand(i).type()));
    }
    Local result = Lanes.local(Operations.varying(op, compute.type(), inputs));
    return compute.type() == Type.REAL ? result : code.toInt(result);
  }

  private void fill(Buffer buffer, @Nullable Constant fill) {
    if (fill == null) {
      return;
    }
    Address start = memory.of(buffer);
    if (analysis.isVarying(buffer)) {
      Lane value = lanes.real(fill.value());
      code.loop(
          buffer.size() * target.chains(),
          target.width(),
          i -> lanes.store(value, start.array(), code.add(start.index(), i)));
    } else {
      Local value = memory.read(fill);
      code.loop(buffer.size(), 1, i -> memory.write(memory.of(buffer, i), value));
    }
  }

  private Local scalar(Value value) {
    return Objects.requireNonNull(scalars.get(value));
  }

  private Address address(Buffer buffer, Value index) {
    return memory.of(buffer, scalar(index));
  }

  /** The varying statements, for the vector that starts at one lane of the tile. */
  private final class OneVector extends LaneWork {
    private final Object lane;
    private final Map<Cell, Lane> registers = new LinkedHashMap<>();

    OneVector(Object lane) {
      super(analysis, layout);
      this.lane = lane;
    }

    /**
     * Loads the cells ahead of a loop. Invariants are left for the JIT to hoist: JDK 17 allocates
     * some of them when they are loaded here.
     */
    void hold(List<Cell> cells) {
      cells.forEach(cell -> registers.put(cell, lanes.variable(read(cell.buffer(), cell.index()))));
    }

    void writeBack() {
      registers.forEach((cell, value) -> store(address(cell.buffer(), cell.index()), value));
    }

    @Override
    protected Lane literal(double value) {
      return lanes.real(value);
    }

    @Override
    protected Lane fetch(Value value) {
      return analysis.isVarying(value)
          ? load(memory.of(value))
          : lanes.broadcast(code.toDouble(scalar(value)));
    }

    @Override
    protected void keep(Value value, Lane real) {
      store(memory.of(value), real);
    }

    @Override
    protected Lane read(Buffer buffer, Value index) {
      Lane register = registers.get(new Cell(buffer, index));
      if (register != null) {
        return lanes.variable(register);
      }
      Address address = locate(buffer, index);
      return analysis.isVarying(buffer)
          ? load(address)
          : lanes.broadcast(code.toDouble(code.element(address.array(), address.index())));
    }

    @Override
    protected void write(Buffer buffer, Value index, Lane value) {
      Lane register = registers.get(new Cell(buffer, index));
      if (register == null) {
        store(locate(buffer, index), value);
      } else {
        lanes.assign(register, value);
      }
    }

    /** An index that differs between chains occurs only where a vector is a single lane. */
    private Address locate(Buffer buffer, Value index) {
      return analysis.isVarying(index)
          ? memory.of(buffer, code.toInt(Lanes.local(get(index))))
          : address(buffer, index);
    }

    private Lane load(Address row) {
      return lanes.load(row.array(), code.add(row.index(), lane));
    }

    private void store(Address row, Lane value) {
      lanes.store(value, row.array(), code.add(row.index(), lane));
    }
  }
}
