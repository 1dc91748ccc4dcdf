package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sees a value of some {@link Rows} as columns of data times unknowns that all rows share. */
final class LinearForms {
  private final Rows rows;
  private final int most;
  private final Map<Value, Optional<Map<Unknown, double[]>>> known = new HashMap<>();

  /** A product of values from outside the loop, and of one element of a buffer if there is one. */
  record Unknown(List<Value> factors, @Nullable Buffer buffer, int index) {
    static final Unknown ONE = new Unknown(List.of(), null, 0);

    Unknown times(Value factor) {
      return new Unknown(
          Stream.concat(factors.stream(), Stream.of(factor)).toList(), buffer, index);
    }

    Value emit(Builder code, UnaryOperator<Value> copy) {
      Value element = buffer == null ? Constant.real(1) : code.load(buffer, index);
      return factors.stream().map(copy).reduce(element, code::mul);
    }
  }

  /** Looks for forms with up to {@code most} unknowns. */
  LinearForms(Rows rows, int most) {
    this.rows = rows;
    this.most = most;
  }

  /** The column of each unknown, or nothing if the value has no such form. */
  Optional<Map<Unknown, double[]>> of(Value value) {
    Optional<Map<Unknown, double[]>> form = known.get(value);
    if (form == null) {
      form = find(value).filter(columns -> columns.size() <= most);
      known.put(value, form);
    }
    return form;
  }

  private Optional<Map<Unknown, double[]>> find(Value value) {
    if (isColumn(value)) {
      return Optional.of(Map.of(Unknown.ONE, rows.column(value)));
    }
    if (!rows.isByRow(value)) {
      return Optional.of(Map.of(Unknown.ONE.times(value), rows.column(Constant.real(1))));
    }
    if (value instanceof Load load) {
      return elements(load);
    }
    Compute compute = (Compute) value;
    if (compute.is(Op.NEG)) {
      return of(compute.operand(0)).map(form -> scaled(form, Op.MUL, Constant.real(-1)));
    }
    if (!(compute.operation() instanceof Op op) || compute.operands().size() != 2) {
      return Optional.empty();
    }
    Value a = compute.operand(0);
    Value b = compute.operand(1);
    return switch (op) {
      case ADD, SUB -> of(a).flatMap(first -> of(b).map(second -> combined(first, op, second)));
      case MUL -> times(a, b).or(() -> times(b, a));
      case DIV -> isColumn(b) ? of(a).map(form -> scaled(form, op, b)) : Optional.empty();
      default -> Optional.empty();
    };
  }

  private boolean isColumn(Value value) {
    return !rows.isVarying(value) && rows.isKnown(value);
  }

  private Optional<Map<Unknown, double[]>> times(Value value, Value factor) {
    if (isColumn(factor)) {
      return of(value).map(form -> scaled(form, Op.MUL, factor));
    }
    if (rows.isByRow(factor)) {
      return Optional.empty();
    }
    return of(value)
        .map(
            form -> {
              Map<Unknown, double[]> result = new LinkedHashMap<>();
              form.forEach((unknown, column) -> result.put(unknown.times(factor), column));
              return result;
            });
  }

  /** A product has its matrix's columns. A gather has an indicator for each element it takes. */
  private Optional<Map<Unknown, double[]>> elements(Load load) {
    Product product = rows.productOf(load);
    double[] index = rows.column(load.index());
    int[] taken =
        product != null
            ? IntStream.range(0, product.vector().size()).toArray()
            : Arrays.stream(index).mapToInt(i -> (int) i).distinct().limit(most + 1L).toArray();
    if (taken.length > most) {
      return Optional.empty();
    }
    Map<Unknown, double[]> form = new LinkedHashMap<>();
    for (int k : taken) {
      if (product != null) {
        form.put(new Unknown(List.of(), product.vector(), k), rows.column(load, product, k));
      } else {
        form.put(
            new Unknown(List.of(), load.buffer(), k),
            Arrays.stream(index).map(i -> i == k ? 1 : 0).toArray());
      }
    }
    return Optional.of(form);
  }

  private Map<Unknown, double[]> scaled(Map<Unknown, double[]> form, Op op, Value factor) {
    Map<Unknown, double[]> result = new LinkedHashMap<>();
    form.forEach((unknown, column) -> result.put(unknown, apply(op, column, rows.column(factor))));
    return result;
  }

  private Map<Unknown, double[]> combined(
      Map<Unknown, double[]> a, Op op, Map<Unknown, double[]> b) {
    Map<Unknown, double[]> result = new LinkedHashMap<>(a);
    double[] zeros = rows.column(Constant.real(0));
    b.forEach(
        (unknown, column) ->
            result.put(unknown, apply(op, a.getOrDefault(unknown, zeros), column)));
    return result;
  }

  private static double[] apply(Op op, double[] a, double[] b) {
    double[] result = new double[a.length];
    Arrays.setAll(result, row -> op.apply(Type.REAL, a[row], b[row], 0));
    return result;
  }
}
