package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where each chain has its own index into a few elements, as a mixture's labels are, reads them all
 * and chooses. That works on whole vectors, where a gather goes lane by lane. A loop that takes a
 * costly function of the chosen element then chooses among results that it has found beforehand.
 */
public final class SmallTables extends Rewriter {
  private static final int LARGEST = 8;

  private static final Set<Op> COSTLY =
      EnumSet.of(Op.DIV, Op.SQRT, Op.EXP, Op.EXPM1, Op.LOG, Op.LOG1P);

  private final Variability variability;

  /** What a value of the old program is at each index, where that is the same in every turn. */
  private Map<Value, Table> tables = new HashMap<>();

  private Predicate<Buffer> worthTabulating = buffer -> false;

  private record Table(Value index, List<Value> entries) {
    Table(Value index, int size, IntFunction<Value> entry) {
      this(index, IntStream.range(0, size).mapToObj(entry).toList());
    }
  }

  private SmallTables(Variability variability) {
    this.variability = variability;
  }

  /** Takes a masked program of primitives, whose indices are therefore in range. */
  public static Program of(Program program) {
    SmallTables pass = new SmallTables(Variability.of(program));
    boolean[] applies = {false};
    program.walk(statement -> applies[0] |= pass.suits(statement));
    return applies[0] ? pass.rewrite(program) : program;
  }

  private boolean suits(Statement statement) {
    Buffer buffer =
        statement instanceof Load load
            ? load.buffer()
            : statement instanceof Store store ? store.buffer() : null;
    return buffer != null
        && buffer.size() > 0
        && buffer.size() <= LARGEST
        && variability.isVarying(statement.operands().get(0));
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Load load && suits(load)) {
      Buffer buffer = load.buffer();
      Table table = new Table(copyOf(load.index()), buffer.size(), i -> code.load(buffer, i));
      bind(load, choose(table));
      if (worthTabulating.test(buffer)) {
        tables.put(load, table);
      }
      return;
    }
    super.statement(statement);
    if (statement instanceof Compute compute) {
      Table table = tabulate(compute);
      if (table != null) {
        tables.put(compute, table);
        if (COSTLY.contains(compute.operation())) {
          bind(compute, choose(table));
        }
      }
    }
  }

  /** A real function of constants and of tables that share their index. */
  private @Nullable Table tabulate(Compute compute) {
    List<Table> inputs =
        compute.operands().stream().filter(x -> !(x instanceof Constant)).map(tables::get).toList();
    if (compute.type() != Type.REAL || inputs.isEmpty() || inputs.contains(null)) {
      return null;
    }
    Value index = inputs.get(0).index();
    int size = inputs.get(0).entries().size();
    if (!inputs.stream().allMatch(t -> t.index().equals(index) && t.entries().size() == size)) {
      return null;
    }
    return new Table(
        index,
        size,
        i -> compute(compute.operation(), compute.operands().stream().map(x -> at(x, i)).toList()));
  }

  private Value at(Value old, int index) {
    Table table = tables.get(old);
    return table == null ? old : table.entries().get(index);
  }

  private Value choose(Table table) {
    Value chosen = table.entries().get(0);
    for (int i = 1; i < table.entries().size(); i++) {
      chosen = code.select(code.eq(table.index(), i), table.entries().get(i), chosen);
    }
    return chosen;
  }

  @Override
  protected void store(Store store) {
    if (!suits(store)) {
      super.store(store);
      return;
    }
    Buffer buffer = store.buffer();
    Value value = copyOf(store.value());
    for (int i = 0; i < buffer.size(); i++) {
      Value here = code.eq(copyOf(store.index()), i);
      if (store.adds()) {
        code.addTo(buffer, i, code.select(here, value, 0));
      } else {
        code.store(buffer, i, code.select(here, value, code.load(buffer, i)));
      }
    }
  }

  @Override
  protected void loop(Loop loop) {
    Predicate<Buffer> outer = worthTabulating;
    Set<Buffer> written = loop.allWrites();
    int turns = loop.exit().isEmpty() && loop.count() instanceof Constant n ? n.intValue() : 0;
    worthTabulating = buffer -> turns > buffer.size() && !written.contains(buffer);
    super.loop(loop);
    worthTabulating = outer;
  }

  /** Nothing moves out of a branch, so a table made there would be made in every turn. */
  @Override
  protected void branch(Branch branch) {
    Predicate<Buffer> outer = worthTabulating;
    Map<Value, Table> outerTables = tables;
    worthTabulating = buffer -> false;
    tables = new HashMap<>();
    super.branch(branch);
    tables = outerTables;
    worthTabulating = outer;
  }

  @Override
  protected Predicate<Buffer> writesOf(Loop loop) {
    return loop.allWrites()::contains;
  }
}
