package dev.lockstep.stan.library;

import dev.lockstep.model.function.Qr;
import dev.lockstep.model.function.SingularValues;
import dev.lockstep.model.function.SparseRows;
import dev.lockstep.model.function.SymmetricEigen;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The functions that give tuples, and those that rearrange arrays of them. */
final class TupleCalls {
  private TupleCalls() {}

  static void addTo(Table table) {
    decompositions(table);
    arrays(table);
  }

  private static void decompositions(Table table) {
    for (boolean thin : List.of(false, true)) {
      table.addLeaves(
          thin ? "qr_thin(matrix)" : "qr(matrix)",
          tuple("matrix", "matrix"),
          call -> {
            Qr qr = new Qr(call.get(0));
            return List.of(qr.orthogonal(thin), qr.triangular(thin));
          });
    }
    table.addLeaves(
        "eigendecompose_sym(matrix)",
        tuple("matrix", "vector"),
        call -> {
          SymmetricEigen eigen =
              new SymmetricEigen(call.trace(), SolverCalls.subject(call), call.get(0));
          return List.of(eigen.vectors(), eigen.values());
        });
    table.addLeaves(
        "svd(matrix)",
        tuple("matrix", "vector", "matrix"),
        call -> {
          SingularValues svd =
              new SingularValues(call.trace(), SolverCalls.subject(call), call.get(0));
          return List.of(svd.left(), svd.values(), svd.right());
        });
    table.addLeaves(
        "csr_extract(matrix)",
        tuple("vector", "array[] int", "array[] int"),
        call -> {
          SparseRows rows = SparseRows.of(call.trace(), call.get(0));
          return List.of(rows.values(), rows.columnOf(), rows.rowStarts());
        });
  }

  private static void arrays(Table table) {
    table.addScalar("size(array[] tuple): int", call -> call.get(0).size(0));
    Overload.Result same = types -> types.get(0);
    leafByLeaf(table, "reverse(array[] tuple)", same, 1, 0);
    leafByLeaf(table, "head(array[] tuple, int)", same, 1, 1);
    leafByLeaf(table, "tail(array[] tuple, int)", same, 1, 1);
    leafByLeaf(table, "segment(array[] tuple, int, int)", same, 1, 2);
    leafByLeaf(
        table,
        "append_array(array[] tuple, array[] tuple)",
        types -> types.get(0).unify(types.get(1)),
        2,
        0);
    for (int sizes : List.of(1, 2, 3)) {
      leafByLeaf(
          table,
          "rep_array(tuple" + ", int".repeat(sizes) + ")",
          types -> types.get(0).inArray(types.get(0).dimensions() + sizes),
          1,
          sizes);
    }
  }

  /** Applies the function of the same name to each leaf of some tuples, which integers follow. */
  private static void leafByLeaf(
      Table table, String head, Overload.Result result, int tuples, int integers) {
    table.addLeaves(
        head,
        result,
        call -> {
          int end = call.arguments().size();
          int leaves = (end - integers) / tuples;
          List<Tensor> results = new ArrayList<>();
          for (int leaf = 0; leaf < leaves; leaf++) {
            IntStream own = IntStream.iterate(leaf, i -> i + leaves).limit(tuples);
            List<Integer> positions =
                IntStream.concat(own, IntStream.range(end - integers, end)).boxed().toList();
            List<StanType> types = positions.stream().map(call.types()::get).toList();
            List<Tensor> arguments = positions.stream().map(call::get).toList();
            results.addAll(
                Library.resolve(call.name(), types)
                    .orElseThrow()
                    .emitter()
                    .emit(
                        new Invocation(
                            call.name(), call.trace(), arguments, types, call.settle(), null)));
          }
          return results;
        });
  }

  private static Overload.Result tuple(String... members) {
    StanType type = StanType.tuple(Stream.of(members).map(StanType::parse).toList());
    return arguments -> type;
  }
}
