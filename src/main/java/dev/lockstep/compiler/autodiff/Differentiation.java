package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.Accesses;
import dev.lockstep.compiler.optimize.Iteration;
import dev.lockstep.compiler.optimize.NanPropagation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * Reverse-mode differentiation at compile time.
 *
 * <p>A block is run forward and then backward. A loop or branch that only adds to the log density
 * is a block of its own: each iteration is reversed at once, and nothing is stored. Any other is
 * reversed later, from its last iteration to its first, with the help of the {@link Tape}.
 */
public final class Differentiation extends Rewriter {
  private final Buffer logDensity;
  private final Variability variability;
  private final NanPropagation contagion;
  private final Tape tape;
  private final Adjoints adjoints;

  private Differentiation(Program density, LoopBounds bounds) {
    logDensity = density.arguments().get(1);
    variability = Variability.of(density);
    contagion = new NanPropagation(density, logDensity);
    adjoints = new Adjoints(code, density, variability);
    tape = new Tape(bounds, variability, adjoints::isPassive);
  }

  /**
   * From a program over (position, log density) with uniform control flow, makes one over
   * (position, gradient, log density). Both only add to the log density. Any further arguments
   * follow, and are held fixed.
   */
  public static Program of(Program density, LoopBounds bounds) {
    Differentiation pass = new Differentiation(density, bounds);
    Buffer position = density.arguments().get(0);
    Buffer gradient = pass.adjoints.gradientOf(position);
    List<Buffer> arguments = new ArrayList<>(density.arguments());
    arguments.subList(2, arguments.size()).forEach(pass.adjoints::discard);
    arguments.add(1, gradient);
    pass.block(density.body());
    return pass.code.build("differentiated", arguments);
  }

  /** Emits a block forward and then backward. */
  @Override
  protected void block(List<Statement> block) {
    Map<Buffer, Integer> lastWrite = new HashMap<>();
    for (int i = 0; i < block.size(); i++) {
      for (Buffer buffer : block.get(i).allWrites()) {
        lastWrite.put(buffer, i);
      }
    }
    List<Statement> toReverse = new ArrayList<>();
    for (int i = 0; i < block.size(); i++) {
      Statement statement = block.get(i);
      int here = i;
      Predicate<Buffer> changes = buffer -> lastWrite.getOrDefault(buffer, -1) >= here;
      if (statement instanceof Exit) {
        reverse(toReverse, Iteration.ONCE);
        statement(statement);
        return;
      }
      if (statement.blocks().isEmpty()) {
        statement(statement);
        adjoints.open(statement);
        toReverse.add(statement);
      } else if (adjoints.isPassive(statement) || isSelfContained(statement, changes)) {
        statement(statement);
      } else {
        tape.reserve(code, statement, changes, buffer -> lastWrite.getOrDefault(buffer, -1) > here);
        record(statement, Iteration.ONCE);
        toReverse.add(statement);
      }
    }
    reverse(toReverse, Iteration.ONCE);
  }

  /** Whether only the log density depends on a statement, and what it reads is final. */
  private boolean isSelfContained(Statement statement, Predicate<Buffer> changes) {
    Accesses accesses = Accesses.of(statement);
    return accesses.buffers().stream()
        .filter(buffer -> adjoints.isActive(buffer) && !buffer.equals(logDensity))
        .allMatch(buffer -> accesses.declares(buffer) || !changes.test(buffer));
  }

  /** Emits a statement forward only, saving values for its reversal. */
  private void record(Statement statement, Iteration iteration) {
    if (statement.blocks().isEmpty()) {
      statement(statement);
      Buffer slot = statement instanceof Value value ? tape.slot(value) : null;
      if (slot != null) {
        code.store(slot, iteration.number(), copyOf((Value) statement));
      }
    } else if (adjoints.isPassive(statement)) {
      statement(statement);
    } else {
      enter(statement, iteration, false, (block, inner) -> block.forEach(s -> record(s, inner)));
    }
  }

  /** Emits the frame of a loop or branch, and has {@code body} fill each of its blocks. */
  private void enter(
      Statement compound,
      Iteration iteration,
      boolean backward,
      BiConsumer<List<Statement>, Iteration> body) {
    if (compound instanceof Branch branch) {
      code.branch(
          copyOf(branch.condition()),
          () -> body.accept(branch.then(), iteration),
          () -> body.accept(branch.otherwise(), iteration));
      return;
    }
    Loop loop = (Loop) compound;
    Buffer trips = tape.trips(loop);
    Value count =
        backward && trips != null ? code.load(trips, iteration.number()) : copyOf(loop.count());
    code.at(loop.counter().location());
    code.loop(
        count,
        step -> {
          if (!backward && trips != null) {
            code.store(trips, iteration.number(), code.add(step, 1));
          }
          Value counter = backward ? code.sub(code.add(count, -1), step) : step;
          bind(loop.counter(), counter);
          body.accept(loop.body(), tape.inside(code, iteration, loop, counter));
        });
  }

  /** Recovers the values of a block that has already run, and reverses it. */
  private void replay(List<Statement> block, Iteration iteration) {
    for (Statement statement : block) {
      if (statement instanceof Value value) {
        Buffer slot = tape.slot(value);
        if (slot == null) {
          statement(statement);
        } else {
          bind(value, code.load(slot, iteration.number()));
        }
      }
      adjoints.open(statement);
    }
    reverse(block, iteration);
  }

  private void reverse(List<Statement> block, Iteration iteration) {
    for (int i = block.size() - 1; i >= 0; i--) {
      Statement statement = block.get(i);
      if (statement instanceof Compute compute) {
        reverse(compute);
      } else if (statement instanceof Load load) {
        Derivatives.Adjoint adjoint = adjoints.take(load);
        if (adjoint != null && adjoints.isActive(load.buffer())) {
          code.addTo(adjoints.of(load.buffer()), copyOf(load.index()), adjoint.value());
        }
      } else if (statement instanceof Store store) {
        reverse(store);
      } else if (statement instanceof Product product) {
        if (!adjoints.isActive(product.result())
            || (iteration.equals(Iteration.ONCE) && !adjoints.isReached(product.result()))) {
          continue;
        }
        Buffer from = adjoints.of(product.result());
        Buffer to = adjoints.of(product.vector());
        code.product(new Product(to, product.matrix(), from, !product.transposed(), true));
      } else if (!statement.blocks().isEmpty() && !adjoints.isPassive(statement)) {
        enter(statement, iteration, carriesValues(statement), this::replay);
      }
    }
  }

  /** Without a recurrence the order is free, and upward suits prefetchers and later passes. */
  private static boolean carriesValues(Statement statement) {
    return statement instanceof Loop loop && !Accesses.of(loop).areIndependentAcross(loop);
  }

  private void reverse(Compute compute) {
    Derivatives.Adjoint adjoint = adjoints.take(compute);
    if (adjoint == null) {
      return;
    }
    List<Value> operands = copiesOf(compute.operands());
    for (int i = 0; i < operands.size(); i++) {
      if (adjoints.isActive(compute.operand(i))) {
        // Zero times a finite factor is zero without a guard.
        boolean safe = compute.is(Op.MUL) && contagion.isFinite(compute.operand(1 - i));
        Derivatives.Adjoint from = safe ? new Derivatives.Adjoint(adjoint.value(), false) : adjoint;
        Derivatives.Adjoint share =
            Derivatives.pull(code, compute.operation(), operands, copyOf(compute), i, from);
        if (share != null) {
          adjoints.add(
              compute.operand(i),
              compute,
              safe ? new Derivatives.Adjoint(share.value(), adjoint.maybeUnused()) : share);
        }
      }
    }
  }

  private void reverse(Store store) {
    Buffer buffer = store.buffer();
    if (buffer.equals(logDensity)) {
      adjoints.add(store.value(), store, new Derivatives.Adjoint(Constant.real(1), false));
    } else if (adjoints.isActive(buffer)) {
      Value index = copyOf(store.index());
      Value adjoint = code.load(adjoints.of(buffer), index);
      if (!store.adds() && adjoints.mayHideAnother(store)) {
        code.store(adjoints.of(buffer), index, Constant.real(0));
      }
      adjoints.add(store.value(), store, new Derivatives.Adjoint(adjoint, true));
    }
  }
}
