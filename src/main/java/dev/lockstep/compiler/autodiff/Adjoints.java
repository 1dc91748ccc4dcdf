package dev.lockstep.compiler.autodiff;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the reverse pass keeps derivatives: a shadow of each buffer, a running expression for a
 * value used in its own block, and a cell for a value used in the blocks inside.
 */
final class Adjoints {
  private final Builder code;
  private final Variability variability;
  private final Set<Object> useful;
  private final IdentityHashMap<Statement, Integer> depths = new IdentityHashMap<>();
  private final Set<Value> usedInside = new HashSet<>();
  private final Map<Buffer, List<Counter>> loopsAtDeclaration = new HashMap<>();
  private final Map<Buffer, FirstWrite> firstWrites = new HashMap<>();
  private final Map<Buffer, Buffer> shadows = new HashMap<>();
  private final Set<Buffer> reached = new HashSet<>();
  private final Map<Value, Buffer> cells = new HashMap<>();
  private final Map<Value, Derivatives.Adjoint> running = new HashMap<>();

  /**
   * The first write of an active value to a buffer.
   *
   * @param loop the outermost loop around it in the buffer's life, if there is one
   * @param alone whether no write can reach one of its elements before it does
   */
  private record FirstWrite(Statement statement, @Nullable Counter loop, boolean alone) {}

  Adjoints(Builder code, Program program, Variability variability) {
    this.code = code;
    this.variability = variability;
    useful = Activity.leadingTo(program.body(), program.arguments().get(1));
    survey(program.body(), 0, List.of());
  }

  private void survey(List<Statement> block, int depth, List<Counter> loops) {
    for (Statement statement : block) {
      depths.put(statement, depth);
      for (Value operand : statement.operands()) {
        if (isActive(operand) && !inSameBlock(operand, statement)) {
          usedInside.add(operand);
        }
      }
      Buffer written = statement.written();
      if (statement instanceof Declare declaration) {
        loopsAtDeclaration.put(declaration.buffer(), loops);
      } else if (written != null
          && !(statement instanceof Store store && !isActive(store.value()))) {
        noteWrite(statement, written, loops);
      }
      List<Counter> inner = new ArrayList<>(loops);
      if (statement instanceof Loop loop) {
        inner.add(loop.counter());
      }
      statement.blocks().forEach(nested -> survey(nested, depth + 1, inner));
    }
  }

  private void noteWrite(Statement write, Buffer buffer, List<Counter> loops) {
    int outer = loopsAtDeclaration.getOrDefault(buffer, List.of()).size();
    Counter loop = loops.size() > outer ? loops.get(outer) : null;
    FirstWrite first = firstWrites.get(buffer);
    if (first == null) {
      boolean once =
          loop == null
              || (loops.size() == outer + 1
                  && write instanceof Store store
                  && loop.equals(Offset.of(store.index()).base()));
      firstWrites.put(buffer, new FirstWrite(write, loop, once));
    } else if (write.equals(first.statement()) || (loop != null && loop.equals(first.loop()))) {
      firstWrites.put(buffer, new FirstWrite(first.statement(), first.loop(), false));
    }
  }

  private boolean inSameBlock(Value value, Statement user) {
    return Objects.equals(depths.get((Statement) value), depths.get(user));
  }

  boolean isActive(Value value) {
    return useful.contains(value) && variability.isVarying(value);
  }

  boolean isActive(Buffer buffer) {
    return useful.contains(buffer) && variability.isVarying(buffer);
  }

  /** Whether no derivative passes through a loop or branch, which then needs no reversal. */
  boolean isPassive(Statement compound) {
    return compound.allWrites().stream().noneMatch(this::isActive);
  }

  /** Whether a store may replace an active value, so that its reversal must clear the shadow. */
  boolean mayHideAnother(Store store) {
    FirstWrite first = firstWrites.get(store.buffer());
    return first != null && !(first.alone() && first.statement().equals(store));
  }

  /** Makes the shadow of an input an argument, and clears it. */
  Buffer gradientOf(Buffer input) {
    Buffer gradient = Buffer.state("gradient", input.size());
    code.loop(gradient.size(), i -> code.store(gradient, i, Constant.real(0)));
    shadows.put(input, gradient);
    return gradient;
  }

  /** Gives an argument a shadow that nothing reads, so that the work of filling it is dropped. */
  void discard(Buffer input) {
    shadows.put(input, code.declare("unread", Type.REAL, input.size(), Constant.real(0)));
  }

  /** Declares the shadow or the cell for what a statement defines, if it needs one. */
  void open(Statement statement) {
    if (statement instanceof Declare declaration && isActive(declaration.buffer())) {
      Buffer buffer = declaration.buffer();
      shadows.put(
          buffer, code.declare("d_" + buffer.name(), Type.REAL, buffer.size(), Constant.real(0)));
    } else if (statement instanceof Value value && usedInside.contains(value)) {
      cells.put(value, code.accumulator("adjoint"));
    }
  }

  /** Whether any code so far has asked for a buffer's shadow, which is otherwise still zero. */
  boolean isReached(Buffer buffer) {
    return reached.contains(buffer);
  }

  Buffer of(Buffer buffer) {
    reached.add(buffer);
    return requireNonNull(shadows.get(buffer));
  }

  /** Adds the share of a value's adjoint that comes from one of its users. */
  void add(Value value, Statement user, Derivatives.Adjoint share) {
    if (!isActive(value)) {
      return;
    }
    if (inSameBlock(value, user)) {
      running.merge(value, share, (sum, more) -> sum.plus(code, more));
    } else {
      code.addTo(requireNonNull(cells.get(value)), 0, share.value());
    }
  }

  /** A value's whole adjoint, once all its users are reversed; null when it has none. */
  Derivatives.@Nullable Adjoint take(Value value) {
    Derivatives.Adjoint own = running.remove(value);
    Buffer cell = cells.remove(value);
    if (cell == null) {
      return own;
    }
    Derivatives.Adjoint inner = new Derivatives.Adjoint(code.load(cell, 0), true);
    return own == null ? inner : own.plus(code, inner);
  }
}
