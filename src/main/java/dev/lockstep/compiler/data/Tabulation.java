package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.HostProgram;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.DeadCode;
import dev.lockstep.compiler.optimize.Iteration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Does on the host, once, the work that depends on data alone. It runs the data's checks, and
 * replaces each costly value with a look-up in a table, which joins the data.
 */
public final class Tabulation {
  /** Past this many entries, working a value out again is cheaper than the memory. */
  private static final int LARGEST_TABLE = 1 << 22;

  private final Variability variability;
  private final Set<Value> costly = new HashSet<>();

  /** The table for a value, or the copy of the matrix of a product. */
  private final IdentityHashMap<Statement, Buffer> tables = new IdentityHashMap<>();

  private Tabulation(Program program) {
    variability = Variability.of(program);
    plan(program.body(), 1);
  }

  /**
   * A program in two parts, which serve any data of its shape.
   *
   * @param rest the program less its data-only work
   * @param filling checks the data, and takes an argument for each of the tables
   */
  public record Split(Program rest, HostProgram filling, List<Buffer> tables) {
    /** Runs the checks, and adds the tables to {@code data}. */
    public void fill(Data data) {
      double[][] contents = filling.results(data);
      for (int i = 0; i < contents.length; i++) {
        data.put(tables.get(i), contents[i]);
      }
    }
  }

  /** The program less its data-only work. Its tables are added to {@code data}. */
  public static Program of(Program program, Data data) {
    Split split = split(program);
    split.fill(data);
    return split.rest();
  }

  public static Split split(Program masked) {
    Program program = Workload.ofModel(masked);
    Tabulation pass = new Tabulation(program);
    Program rest = DeadCode.remove(pass.new LookUps().rewrite(program));
    pass.tables.values().retainAll(new HashSet<>(rest.buffers(Buffer.Kind.DATA)));
    Filling filling = pass.new Filling();
    Program slice = filling.slice(program, filling.results.keySet());
    return new Split(rest, new HostProgram(slice), List.copyOf(filling.results.values()));
  }

  private void plan(List<Statement> block, int executions) {
    for (Statement statement : block) {
      if (statement instanceof Loop loop) {
        plan(loop.body(), Iteration.times(executions, bound(loop)));
      } else if (statement instanceof Branch branch) {
        branch.blocks().forEach(arm -> plan(arm, executions));
      } else if (statement instanceof Product product) {
        Buffer matrix = product.matrix();
        if (executions == 1 && !matrix.isReadOnly()) {
          tables.put(product, table(Type.REAL, matrix.size()));
        }
      } else if (statement instanceof Value value && isCostly(statement)) {
        costly.add(value);
        if (executions <= LARGEST_TABLE && value.type() != Type.BOOL) {
          tables.put(statement, table(value.type(), executions));
        }
      }
    }
  }

  private boolean isCostly(Statement statement) {
    if (variability.differs(statement)) {
      return false;
    }
    if (statement instanceof Load load) {
      return !load.buffer().isReadOnly();
    }
    Compute compute = (Compute) statement;
    // One look-up beats a chain of two or more operations on reals.
    boolean chained =
        compute.type() == Type.REAL
            && compute.operands().stream().anyMatch(Compute.class::isInstance);
    return compute.isCostly() || chained || compute.operands().stream().anyMatch(costly::contains);
  }

  private static Buffer table(Type type, int size) {
    return new Buffer("table", Buffer.Kind.DATA, type, size);
  }

  private static int bound(Loop loop) {
    return loop.count() instanceof Constant count ? count.intValue() : Iteration.TOO_MANY;
  }

  /** The number of the current execution of a statement, given the loops around it. */
  private static Value number(Builder code, Deque<Loop> loops, UnaryOperator<Value> copy) {
    Iteration iteration = Iteration.ONCE;
    for (Loop loop : loops) {
      iteration = iteration.inside(code, copy.apply(loop.counter()), bound(loop));
    }
    return iteration.number();
  }

  private final class LookUps extends Rewriter {
    private final Deque<Loop> loops = new ArrayDeque<>();

    @Override
    protected void statement(Statement statement) {
      Buffer table = tables.get(statement);
      if (statement instanceof Require check && !variability.isVarying(check.condition())) {
        return;
      }
      if (table == null) {
        super.statement(statement);
      } else if (statement instanceof Product old) {
        code.product(new Product(old.result(), table, old.vector(), old.transposed(), old.adds()));
      } else {
        bind((Value) statement, code.load(table, number(code, loops, this::copyOf)));
      }
    }

    @Override
    protected void loop(Loop loop) {
      loops.addLast(loop);
      super.loop(loop);
      loops.removeLast();
    }
  }

  private final class Filling extends UniformSlice {
    private final Deque<Loop> loops = new ArrayDeque<>();

    /** For each argument of the slice, the table that it becomes. */
    private final Map<Buffer, Buffer> results = new LinkedHashMap<>();

    Filling() {
      super(Tabulation.this.variability);
    }

    @Override
    protected void statement(Statement statement) {
      if (statement instanceof Require check && !variability.isVarying(check.condition())) {
        require(check);
        return;
      }
      super.statement(statement);
      Buffer table = tables.get(statement);
      if (table == null) {
        return;
      }
      Buffer result = new Buffer(table.name(), Buffer.Kind.STATE, table.type(), table.size());
      results.put(result, table);
      if (statement instanceof Product product) {
        code.loop(result.size(), i -> code.store(result, i, code.load(product.matrix(), i)));
      } else {
        code.store(result, number(code, loops, this::copyOf), copyOf((Value) statement));
      }
    }

    /** A message may quote a parameter, which has no value yet. */
    @Override
    protected void require(Require check) {
      List<Value> details =
          check.details().stream()
              .map(
                  detail ->
                      variability.isVarying(detail) ? Constant.real(Double.NaN) : copyOf(detail))
              .toList();
      code.require(new Require(copyOf(check.condition()), check.fault(), details));
    }

    @Override
    protected void loop(Loop loop) {
      loops.addLast(loop);
      super.loop(loop);
      loops.removeLast();
    }
  }
}
