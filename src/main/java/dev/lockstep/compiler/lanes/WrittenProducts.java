package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Writes out every product of a lowered program, for when no matrix is common to the chains. */
public final class WrittenProducts extends Rewriter {
  /** A row of up to this many terms is written out, so that a loop over rows has no inner one. */
  public static final int SHORT_ROW = 12;

  private WrittenProducts() {}

  static Program of(Program lowered) {
    return new WrittenProducts().rewrite(lowered);
  }

  /** Both ways go along the rows, so that they can fuse with the loop between them. */
  @Override
  protected void product(Product product) {
    Buffer matrix = product.matrix();
    Buffer vector = product.vector();
    Buffer result = product.result();
    if (product.transposed()) {
      int width = result.size();
      Buffer sums = code.declare("sums", Type.REAL, width, Constant.real(0));
      code.loop(
          vector.size(),
          i -> {
            Value factor = code.load(vector, i);
            each(
                width,
                j -> code.addTo(sums, j, code.mul(code.load(matrix, at(i, j, width)), factor)));
          });
      code.loop(width, j -> put(product, j, code.load(sums, j)));
    } else {
      int width = vector.size();
      code.loop(
          result.size(),
          i ->
              put(
                  product,
                  i,
                  sum(
                      code,
                      width,
                      j -> code.mul(code.load(matrix, at(i, j, width)), code.load(vector, j)))));
    }
  }

  private void put(Product product, Value index, Value value) {
    if (product.adds()) {
      code.addTo(product.result(), index, value);
    } else {
      code.store(product.result(), index, value);
    }
  }

  private Value at(Value row, Value column, int width) {
    return code.add(code.mul(row, width), column);
  }

  private void each(int count, Consumer<Value> body) {
    if (count > SHORT_ROW) {
      code.loop(count, body);
    } else {
      IntStream.range(0, count).mapToObj(Constant::integer).forEach(body);
    }
  }

  /** Emits a sum, without a loop if it is short. */
  public static Value sum(Builder code, int count, UnaryOperator<Value> term) {
    return count > SHORT_ROW
        ? code.sum(count, term)
        : IntStream.range(0, count)
            .mapToObj(j -> term.apply(Constant.integer(j)))
            .reduce(code::add)
            .orElse(Constant.real(0));
  }
}
