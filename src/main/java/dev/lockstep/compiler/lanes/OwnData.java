package dev.lockstep.compiler.lanes;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes a lowered program without products read its data from one more argument, of which each
 * chain has its own. Whatever that data steers is then masked.
 */
public final class OwnData extends Rewriter {
  private final Map<Buffer, Integer> offsets = new HashMap<>();
  private final Buffer packed;

  private OwnData(List<Buffer> layout, Buffer.Kind kind) {
    int size = 0;
    for (Buffer buffer : layout) {
      offsets.put(buffer, size);
      size += buffer.size();
    }
    packed = new Buffer("data", kind, Type.REAL, Math.max(1, size));
  }

  /** The new argument holds the buffers of {@code layout}, one after another. */
  public static Program of(Program lowered, List<Buffer> layout) {
    Program own = new OwnData(layout, Buffer.Kind.INPUT).copy(lowered);
    Program common = new OwnData(layout, Buffer.Kind.SHARED).copy(lowered);
    // Masking anew what is masked already would be sound, but slow.
    return forks(own) == forks(common) ? own : DeadCode.withoutChecks(Masking.guarded(own));
  }

  private Program copy(Program program) {
    List<Buffer> arguments = new ArrayList<>(program.arguments());
    arguments.add(packed);
    return new Program(program.name(), arguments, rewrite(program).body());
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

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Load load && load.buffer().kind() == Buffer.Kind.DATA) {
      int offset = requireNonNull(offsets.get(load.buffer()));
      Value value = code.load(packed, code.add(copyOf(load.index()), offset));
      bind(load, load.type() == Type.INT ? code.apply(Op.TO_INT, value) : value);
    } else {
      super.statement(statement);
    }
  }
}
