package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.Summands;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An outermost loop that only adds terms to the log density, seen as a table with a row for each
 * iteration. What is the same for all chains makes the columns, which are worked out on the host.
 */
final class Rows {
  /** A shorter loop has little to save. */
  private static final int FEWEST = 32;

  /** These bound the host's memory and the depth of its recursion. */
  static final long MOST_ENTRIES = 1 << 24;

  private static final int MOST_STATEMENTS = 500;

  /** What any row costs, in multiply-adds, beside one for each of its columns. */
  private static final int WORK_PER_ROW = 4;

  final int count;
  final Data data;

  /** The terms that differ both by row and by chain, and the statements that they need. */
  final List<Summands.Term> terms = new ArrayList<>();

  final List<Value> work = new ArrayList<>();

  /** The columns that the work reads. */
  final Set<Value> inputs = new LinkedHashSet<>();

  private final Variability variability;
  private final Map<Buffer, Product> products;

  private final Set<Value> inside = new HashSet<>();
  private final Summands summands;
  private final Map<Value, double[]> columns = new HashMap<>();

  private Rows(
      Loop loop,
      Summands summands,
      Variability variability,
      Map<Buffer, Product> products,
      Data data) {
    this.summands = summands;
    this.variability = variability;
    this.products = products;
    this.data = data;

    count = ((Constant) loop.count()).intValue();
    inside.add(loop.counter());
    loop.body().stream().filter(Value.class::isInstance).forEach(v -> inside.add((Value) v));
    for (Value term : summands.values()) {
      if (isByRow(term) && isVarying(term)) {
        terms.add(new Summands.Term(term, summands.coefficient(term)));
      }
    }
    Set<Value> needed = new HashSet<>(terms.stream().map(Summands.Term::value).toList());
    for (int i = loop.body().size() - 1; i >= 0; i--) {
      Statement statement = loop.body().get(i);
      if (statement instanceof Value value && isVarying(value) && needed.contains(value)) {
        work.add(0, value);
        needed.addAll(statement.operands());
        statement.operands().stream()
            .filter(x -> isByRow(x) && !isVarying(x) && productOf(value) == null)
            .forEach(inputs::add);
      }
    }
  }

  /**
   * The rows of a loop, if it has that form.
   *
   * @param products by their results, those that this loop alone reads
   */
  static Optional<Rows> of(
      Loop loop,
      Buffer logDensity,
      Variability variability,
      Map<Buffer, Product> products,
      Data data) {
    if (!(loop.count() instanceof Constant count)
        || count.value() < FEWEST
        || loop.body().size() > MOST_STATEMENTS
        || !loop.body().stream()
            .allMatch(
                each ->
                    each instanceof Value
                        || (each instanceof Store && logDensity.equals(each.written())))) {
      return Optional.empty();
    }
    Rows rows =
        new Rows(
            loop, new Summands(loop.body(), logDensity, Map.of()), variability, products, data);
    List<Value> uniform = rows.inside.stream().filter(value -> !rows.isVarying(value)).toList();
    return !rows.terms.isEmpty()
            && count.value() * uniform.size() <= MOST_ENTRIES
            && uniform.stream().allMatch(rows::isKnown)
            && rows.work.stream()
                .noneMatch(
                    value ->
                        value instanceof Load load
                            && (rows.isVarying(load.index()) || !rows.isKnown(load.index())))
        ? Optional.of(rows)
        : Optional.empty();
  }

  boolean isByRow(Value value) {
    return inside.contains(value);
  }

  boolean isVarying(Value value) {
    return variability.isVarying(value);
  }

  /** The product of which a value is an element, if it is one. */
  @Nullable Product productOf(Value value) {
    return value instanceof Load load ? products.get(load.buffer()) : null;
  }

  /** The multiply-adds that one row costs, roughly. */
  long width() {
    return WORK_PER_ROW
        + inputs.size()
        + work.stream()
            .map(this::productOf)
            .filter(Objects::nonNull)
            .mapToLong(product -> product.vector().size())
            .sum();
  }

  /** Whether the host can work out a {@link #column}. */
  boolean isKnown(Value value) {
    if (value instanceof Load load) {
      return load.buffer().kind() == Buffer.Kind.DATA && isGiven(load.index());
    }
    return !(value instanceof Compute compute)
        || (compute.operation() instanceof Op
            && compute.operands().stream().allMatch(this::isGiven));
  }

  /** Every value of the loop is looked at in its own right. */
  private boolean isGiven(Value operand) {
    return isByRow(operand) || isKnown(operand);
  }

  /**
   * What a value that is the same for all chains is in each row. The array is not to be changed.
   */
  double[] column(Value value) {
    double[] column = columns.get(value);
    if (column == null) {
      column = new double[count];
      Arrays.setAll(column, entries(value));
      columns.put(value, column);
    }
    return column;
  }

  /** One column of a product's matrix, at the elements of its result that a load takes. */
  double[] column(Load element, Product product, int column) {
    double[] matrix = data.get(product.matrix());
    return Arrays.stream(column(element.index()))
        .map(row -> matrix[((int) row) * product.resultStride() + column * product.vectorStride()])
        .toArray();
  }

  private IntToDoubleFunction entries(Value value) {
    if (value instanceof Constant constant) {
      return row -> constant.value();
    }
    if (value instanceof Load load) {
      double[] contents = data.get(load.buffer());
      double[] index = column(load.index());
      return row -> contents[(int) index[row]];
    }
    if (value instanceof Compute compute) {
      double[][] x = compute.operands().stream().map(this::column).toArray(double[][]::new);
      double[] second = x[Math.min(1, x.length - 1)];
      return row ->
          ((Op) compute.operation())
              .apply(compute.type(), x[0][row], second[row], x[x.length - 1][row]);
    }
    return row -> row;
  }

  /** Emits the sum over all rows of what is not among the {@link #terms}. */
  Value rest(Builder code, UnaryOperator<Value> copy) {
    Value sum = Constant.real(0);
    for (Value term : summands.values()) {
      double coefficient = summands.coefficient(term);
      if (!isByRow(term)) {
        sum = code.add(sum, code.mul(copy.apply(term), coefficient * count));
      } else if (!isVarying(term)) {
        sum = code.add(sum, coefficient * Arrays.stream(column(term)).sum());
      }
    }
    return sum;
  }
}
