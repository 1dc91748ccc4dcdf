package dev.lockstep.compiler.data;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Summands;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Works out one weighted row for each group of equal rows. The rows of a group may differ in one
 * column, the outcome, if the terms are at most quadratic in it. Their sum is then the group's size
 * times the terms at its mean, plus its scatter times the coefficient of the square.
 */
final class MergedRows {
  /** Trying each column as the outcome takes time with the square of their number. */
  private static final int MOST_CANDIDATES = 32;

  private final Rows rows;
  private final Grouping groups;
  private final @Nullable Value outcome;

  private MergedRows(Rows rows, Grouping groups, @Nullable Value outcome) {
    this.rows = rows;
    this.groups = groups;
    this.outcome = outcome;
  }

  /** The merger that leaves the fewest rows, if any halves them. */
  static Optional<MergedRows> of(Rows rows) {
    Optional<MergedRows> best = by(rows, null, rows.count / 2);
    for (Value column : rows.inputs.stream().limit(MOST_CANDIDATES).toList()) {
      if (column.type() == Type.REAL
          && new Degrees(rows, column).areAtMostQuadratic()
          && DataRewrites.isModerate(rows.column(column))) {
        Optional<MergedRows> better =
            by(rows, column, best.map(merged -> merged.groups.count() - 1).orElse(rows.count / 2));
        best = better.isPresent() ? better : best;
      }
    }
    return best;
  }

  private static Optional<MergedRows> by(Rows rows, @Nullable Value outcome, int most) {
    Optional<Grouping> groups = Optional.of(Grouping.whole(rows.count));
    for (Value column : rows.inputs) {
      if (!column.equals(outcome)) {
        groups = groups.flatMap(coarse -> coarse.splitBy(rows.column(column), most));
      }
    }
    for (Value value : rows.work) {
      Product product = rows.productOf(value);
      for (int k = 0; product != null && k < product.vector().size(); k++) {
        int column = k;
        groups =
            groups.flatMap(
                coarse -> coarse.splitBy(rows.column((Load) value, product, column), most));
      }
    }
    return groups.map(found -> new MergedRows(rows, found, outcome));
  }

  int count() {
    return groups.count();
  }

  /** Emits the rows' terms, given the copy of each value from outside their loop. */
  void emit(Builder code, UnaryOperator<Value> outer, Buffer logDensity) {
    Map<Value, Buffer> tables = tables(code);
    Map<Value, Value> copies = new HashMap<>();
    UnaryOperator<Value> copy =
        x -> rows.isByRow(x) ? requireNonNull(copies.get(x)) : outer.apply(x);
    Buffer weights = rows.data.add("weights", Type.REAL, groups.sizes());
    code.loop(
        count(),
        group -> {
          tables.forEach(
              (value, table) -> {
                Value entry = code.load(table, group);
                copies.put(value, value.type() == Type.BOOL ? code.eq(entry, 1) : entry);
              });
          for (Value value : rows.work) {
            if (value instanceof Compute compute) {
              copies.put(
                  value,
                  code.apply(
                      compute.operation(),
                      compute.operands().stream().map(copy).toArray(Value[]::new)));
            } else if (value instanceof Load load && !tables.containsKey(load)) {
              copies.put(value, code.load(load.buffer(), copy.apply(load.index())));
            }
          }
          for (Summands.Term term : rows.terms) {
            Value weight = code.mul(code.load(weights, group), term.coefficient());
            code.addTo(logDensity, 0, code.mul(copy.apply(term.value()), weight));
          }
          code.addTo(logDensity, 0, scatterTerm(code, copy, group));
        });
    code.addTo(logDensity, 0, scatterTerm(code, outer, null));
  }

  /** For each column and each element of a product, a buffer with its value in each group. */
  private Map<Value, Buffer> tables(Builder code) {
    Map<Value, Buffer> tables = new LinkedHashMap<>();
    for (Value input : rows.inputs) {
      double[] column = rows.column(input);
      Type type = input.type() == Type.REAL ? Type.REAL : Type.INT;
      tables.put(
          input,
          rows.data.add(
              "merged",
              type,
              input.equals(outcome) ? groups.means(column) : groups.firsts(column)));
    }
    for (Value value : rows.work) {
      Product product = rows.productOf(value);
      if (product != null) {
        int width = product.vector().size();
        double[] matrix = new double[count() * width];
        for (int k = 0; k < width; k++) {
          double[] column = groups.firsts(rows.column((Load) value, product, k));
          for (int group = 0; group < column.length; group++) {
            matrix[group * width + k] = column[group];
          }
        }
        tables.put(
            value,
            code.product(
                rows.data.add("merged", Type.REAL, matrix), false, product.vector(), count()));
      }
    }
    return tables;
  }

  /** A group's term for its scatter. Where all have one curvature, it is one term after them. */
  private Value scatterTerm(Builder code, UnaryOperator<Value> copy, @Nullable Value group) {
    if (outcome == null) {
      return Constant.real(0);
    }
    Degrees degrees = new Degrees(rows, outcome);
    if (degrees.areEven() != (group == null)) {
      return Constant.real(0);
    }
    double[] scatter = groups.scatter(rows.column(outcome));
    Value factor =
        group == null
            ? Constant.real(Arrays.stream(scatter).sum())
            : code.load(rows.data.add("scatter", Type.REAL, scatter), group);
    return code.mul(degrees.curvature(code, copy), factor);
  }
}
