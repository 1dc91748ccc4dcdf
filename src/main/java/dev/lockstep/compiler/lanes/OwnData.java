package dev.lockstep.compiler.lanes;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.DeadCode;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The data of which each chain has its own, packed into one more argument of the programs that read
 * it. Whatever that data steers is then masked. Threads may share it.
 */
public final class OwnData {
  private final Map<Buffer, Integer> offsets = new LinkedHashMap<>();
  private final int rows;
  private final UnaryOperator<Program> lowering;
  private final IdentityHashMap<Program, Program> ready = new IdentityHashMap<>();

  /**
   * Lays the buffers out one after another, and rewrites a model's own programs once for all.
   *
   * @param lowering readies a rewritten program for a backend
   */
  public OwnData(List<Buffer> buffers, List<Program> ofModel, UnaryOperator<Program> lowering) {
    this.lowering = lowering;
    int size = 0;
    for (Buffer buffer : buffers) {
      offsets.put(buffer, size);
      size += buffer.size();
    }
    rows = Math.max(1, size);
    ofModel.forEach(program -> ready.put(program, of(program)));
  }

  public int rows() {
    return rows;
  }

  /** The contents of the further argument. */
  public double[] pack(Data data) {
    double[] packed = new double[rows];
    offsets.forEach(
        (buffer, at) -> System.arraycopy(data.get(buffer), 0, packed, at, buffer.size()));
    return packed;
  }

  /** A lowered program with the further argument, or the same one if it reads none of the data. */
  public Program of(Program lowered) {
    if (ready.containsKey(lowered)
        || lowered.buffers(Buffer.Kind.DATA).stream().noneMatch(offsets::containsKey)) {
      return ready.getOrDefault(lowered, lowered);
    }
    Program written = WrittenProducts.of(lowered);
    Program own = new Packing(Buffer.Kind.INPUT).copy(written);
    // Masking anew what is masked already would be sound, but slow.
    boolean steers = forks(own) != forks(new Packing(Buffer.Kind.SHARED).copy(written));
    return lowering.apply(steers ? DeadCode.withoutChecks(Masking.guarded(own)) : own);
  }

  /** How many indices, counts and conditions differ between chains. */
  private static int forks(Program program) {
    Variability variability = Variability.of(program);
    int[] count = {0};
    program.walk(
        statement -> {
          boolean steered = !(statement instanceof Compute || statement.operands().isEmpty());
          count[0] += steered && variability.isVarying(statement.operands().get(0)) ? 1 : 0;
        });
    return count[0];
  }

  private final class Packing extends Rewriter {
    private final Buffer packed;

    Packing(Buffer.Kind kind) {
      packed = new Buffer("data", kind, Type.REAL, rows);
    }

    Program copy(Program program) {
      List<Buffer> arguments = new ArrayList<>(program.arguments());
      arguments.add(packed);
      return new Program(program.name(), arguments, rewrite(program).body());
    }

    @Override
    protected void statement(Statement statement) {
      if (statement instanceof Load load && offsets.containsKey(load.buffer())) {
        int offset = requireNonNull(offsets.get(load.buffer()));
        Value value = code.load(packed, code.add(copyOf(load.index()), offset));
        bind(load, load.type() == Type.INT ? code.apply(Op.TO_INT, value) : value);
      } else {
        super.statement(statement);
      }
    }
  }
}
