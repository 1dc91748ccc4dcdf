package dev.lockstep.chains;

import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.lanes.WrittenProducts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A metric for each group, of which every lane holds a copy. All are stored in the richest form
 * that any has. The padding is zeros, which change no bit of a finite product.
 */
final class LaneMetric {
  private static final int DENSE = Integer.MAX_VALUE;

  private final Groups groups;
  private final int dimension;
  private final Factor[] factors;
  private final int[] ranks;
  private final Map<Integer, Form> forms = new HashMap<>();
  private Form form;

  /** Emits products by one stored matrix. */
  interface Matrix {
    /** The elements of the matrix, or of its transpose, times a vector. */
    UnaryOperator<Value> times(Builder code, Buffer vector, boolean transposed);
  }

  /** The factors and their inverses, laid out as a {@link Metric} of that rank is. */
  private record Form(int rank, HostValues forward, HostValues inverse) {}

  LaneMetric(Groups groups, int dimension) {
    this.groups = groups;
    this.dimension = dimension;
    factors = new Factor[groups.count()];
    Arrays.fill(factors, Factor.identity(dimension));
    ranks = new int[factors.length];
    form = forms.computeIfAbsent(0, this::allocate);
  }

  private Form allocate(int rank) {
    return new Form(rank, groups.values(size(rank)), groups.values(size(rank)));
  }

  private int size(int rank) {
    return Metric.size(dimension, rank == DENSE, rank);
  }

  void set(int group, Factor factor) {
    factors[group] = factor;
    int rank = factor.room() == MetricRoom.DENSE ? DENSE : factor.paddedRank();
    if (rank != ranks[group]) {
      ranks[group] = rank;
      int richest = Arrays.stream(ranks).max().orElseThrow();
      if (richest != form.rank) {
        form = forms.computeIfAbsent(richest, this::allocate);
        IntStream.range(0, factors.length).forEach(this::store);
      }
    }
    store(group);
  }

  private void store(int group) {
    form.forward.set(group, padded(factors[group].entries()));
    form.inverse.set(group, padded(factors[group].inverse().entries()));
  }

  private double[] padded(double[] own) {
    if (own.length == size(form.rank)) {
      return own;
    }
    double[] all = new double[size(form.rank)];
    if (form.rank == DENSE) {
      for (int i = 0; i < dimension; i++) {
        all[i * dimension + i] = own[i];
      }
    } else {
      int part = (own.length - dimension) / 2;
      System.arraycopy(own, 0, all, 0, dimension + part);
      System.arraycopy(own, dimension + part, all, (1 + form.rank) * dimension, part);
    }
    return all;
  }

  /** A step that multiplies by the factor or its inverse. It is compiled for each form in use. */
  Consumer<Tile> step(String name, boolean inverse, BiFunction<Step.Writer, Matrix, Step> body) {
    IdentityHashMap<Form, Step> steps = new IdentityHashMap<>();
    Function<Form, Step> compile =
        each -> {
          Step.Writer writer = groups.writer(name);
          Buffer entries = writer.reads(inverse ? each.inverse : each.forward);
          return body.apply(
              writer,
              (code, vector, transposed) -> times(code, entries, each.rank, vector, transposed));
        };
    // Groups that share lanes are driven by one thread, so the map needs no lock.
    return tile -> steps.computeIfAbsent(form, compile).run(tile);
  }

  private UnaryOperator<Value> times(
      Builder code, Buffer entries, int rank, Buffer vector, boolean transposed) {
    int n = dimension;
    if (rank == DENSE) {
      return i -> dot(code, entries, transposed ? i : code.mul(i, n), transposed ? n : 1, vector);
    }
    UnaryOperator<Value> diagonal = i -> code.mul(code.load(entries, i), code.load(vector, i));
    if (rank == 0) {
      return diagonal;
    }
    int left = transposed ? (1 + rank) * n : n;
    int right = transposed ? n : (1 + rank) * n;
    Buffer along = code.declare("along", Type.REAL, rank, null);
    code.loop(
        rank,
        k -> code.store(along, k, dot(code, entries, code.add(code.mul(k, n), right), 1, vector)));
    return i -> code.add(dot(code, entries, code.add(i, left), n, along), diagonal.apply(i));
  }

  private static Value dot(Builder code, Buffer entries, Value first, int stride, Buffer vector) {
    return WrittenProducts.sum(
        code,
        vector.size(),
        j ->
            code.mul(
                code.load(entries, code.add(first, code.mul(j, stride))), code.load(vector, j)));
  }
}
