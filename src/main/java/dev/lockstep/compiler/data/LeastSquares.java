package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Summands;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Replaces rows that sum the square of a linear form by its triangular factor: if A = QR, then Ax
 * and Rx have one length. The outcome is a column of A like any other, so the residual sum of
 * squares is kept. No normal equations are formed, and a design may be collinear or on any scale.
 */
final class LeastSquares {
  /** This bounds the host's time: the rows times the square of the columns. */
  private static final long MOST_WORK = 1L << 29;

  /** A factor up to this size is written out, which spares a GPU two matrix products. */
  private static final int WRITTEN_OUT = 12;

  private final Rows rows;
  private final List<Square> squares = new ArrayList<>();

  /** The term {@code coefficient * weights * (scales * form)^2}, where lists are multiplied out. */
  private record Square(
      double coefficient,
      List<Value> weights,
      List<Value> scales,
      Map<LinearForms.Unknown, double[]> form) {}

  private LeastSquares(Rows rows) {
    this.rows = rows;
  }

  /**
   * The collapse of rows whose terms all have that form, if it takes at most so many multiply-adds.
   */
  static Optional<LeastSquares> of(Rows rows, long budget) {
    long entries = Math.min(budget / rows.terms.size(), MOST_WORK / rows.count);
    int most = (int) Math.min((long) Math.sqrt((double) entries), Rows.MOST_ENTRIES / rows.count);
    LinearForms forms = new LinearForms(rows, most);
    LeastSquares result = new LeastSquares(rows);
    for (Summands.Term term : rows.terms) {
      List<Value> weights = new ArrayList<>();
      List<Value> scales = new ArrayList<>();
      if (!(result.withoutFactors(term.value(), weights) instanceof Compute square
          && square.is(Op.MUL)
          && square.operand(0).equals(square.operand(1)))) {
        return Optional.empty();
      }
      Optional<Map<LinearForms.Unknown, double[]>> form =
          forms.of(result.withoutFactors(square.operand(0), scales));
      if (form.isEmpty() || !form.get().values().stream().allMatch(DataRewrites::isModerate)) {
        return Optional.empty();
      }
      result.squares.add(new Square(term.coefficient(), weights, scales, form.get()));
    }
    return Optional.of(result);
  }

  /** Takes off the factors that all rows share, and adds them to a list. */
  private Value withoutFactors(Value value, List<Value> factors) {
    if (value instanceof Compute product && product.is(Op.MUL) && rows.isByRow(product)) {
      for (int i = 0; i < 2; i++) {
        if (!rows.isByRow(product.operand(i))) {
          factors.add(product.operand(i));
          return withoutFactors(product.operand(1 - i), factors);
        }
      }
    }
    return value;
  }

  /** Emits the rows' terms, given the copy of each value from outside their loop. */
  void emit(Builder code, UnaryOperator<Value> copy, Buffer logDensity) {
    for (Square square : squares) {
      List<Value> unknowns = square.form().keySet().stream().map(x -> x.emit(code, copy)).toList();
      Buffer factor = rows.data.add("factor", Type.REAL, factor(square.form().values()));
      forEachRow(
          code,
          factor,
          unknowns,
          row -> {
            Value z = square.scales().stream().map(copy).reduce(row, code::mul);
            Value term = square.weights().stream().map(copy).reduce(code.square(z), code::mul);
            code.addTo(logDensity, 0, code.mul(term, square.coefficient()));
          });
    }
  }

  private static void forEachRow(Builder code, Buffer factor, List<Value> x, Consumer<Value> use) {
    int size = x.size();
    if (size <= WRITTEN_OUT) {
      for (int i = 0; i < size; i++) {
        Value row = Constant.real(0);
        for (int j = i; j < size; j++) {
          row = code.add(row, code.mul(code.load(factor, i * size + j), x.get(j)));
        }
        use.accept(row);
      }
      return;
    }
    Buffer vector = code.declare("unknowns", Type.REAL, size, null);
    for (int j = 0; j < size; j++) {
      code.store(vector, j, x.get(j));
    }
    Buffer product = code.product(factor, false, vector, size);
    code.loop(size, i -> use.accept(code.load(product, i)));
  }

  /** R, row by row. Modified Gram-Schmidt gives it as stably as reflections do. */
  private static double[] factor(Collection<double[]> columns) {
    double[][] rest = columns.stream().map(double[]::clone).toArray(double[][]::new);
    int size = rest.length;
    double[] factor = new double[size * size];
    for (int i = 0; i < size; i++) {
      double[] unit = rest[i];
      double length = Math.sqrt(dot(unit, unit));
      if (length < DataRewrites.SMALLEST * DataRewrites.SMALLEST) {
        continue;
      }
      factor[i * size + i] = length;
      Arrays.setAll(unit, row -> unit[row] / length);
      for (int j = i + 1; j < size; j++) {
        double along = dot(unit, rest[j]);
        factor[i * size + j] = along;
        for (int row = 0; row < unit.length; row++) {
          rest[j][row] -= along * unit[row];
        }
      }
    }
    return factor;
  }

  /** A compensated sum, whose error does not grow with the rows. */
  private static double dot(double[] a, double[] b) {
    double sum = 0;
    double lost = 0;
    for (int row = 0; row < a.length; row++) {
      double term = a[row] * b[row] - lost;
      double next = sum + term;
      lost = (next - sum) - term;
      sum = next;
    }
    return sum;
  }
}
