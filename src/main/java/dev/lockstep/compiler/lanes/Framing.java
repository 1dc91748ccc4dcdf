package dev.lockstep.compiler.lanes;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a lowered program in the coordinates of a {@code LaneModel}'s frame, which becomes its last
 * argument. It also writes out every product, since no matrix will be common to the chains.
 */
public final class Framing extends Rewriter {
  /** A row of up to this many terms is written out, so that a loop over rows has no inner one. */
  public static final int SHORT_ROW = 12;

  private final Buffer position;
  private final @Nullable Buffer gradient;
  private final Buffer frame;
  private final boolean dense;
  private final int dimension;
  private final Map<Buffer, Buffer> inner = new HashMap<>();

  private Framing(Program program, boolean hasGradient, boolean dense) {
    this.dense = dense;
    position = program.arguments().get(0);
    gradient = hasGradient ? program.arguments().get(1) : null;
    dimension = position.size();
    frame = Buffer.input("frame", dimension * (1 + (dense ? dimension : 1)));
  }

  public static Program of(Program lowered, boolean hasGradient, boolean dense) {
    Framing pass = new Framing(lowered, hasGradient, dense);
    pass.begin();
    List<Buffer> arguments = new ArrayList<>(lowered.arguments());
    arguments.add(pass.frame);
    return new Program(lowered.name(), arguments, pass.rewrite(lowered).body());
  }

  private void begin() {
    Buffer x = code.declare("position", Type.REAL, dimension, null);
    inner.put(position, x);
    if (gradient != null) {
      inner.put(gradient, code.declare("gradient", Type.REAL, dimension, null));
    }
    code.loop(
        dimension, i -> code.store(x, i, code.add(code.load(frame, i), times(position, i, false))));
  }

  @Override
  protected void finish() {
    Buffer out = gradient;
    if (out != null) {
      code.loop(dimension, i -> code.store(out, i, times(renamed(out), i, true)));
    }
  }

  /** One element of L, or of its transpose, times a vector. */
  private Value times(Buffer vector, Value i, boolean transposed) {
    if (!dense) {
      return code.mul(code.load(frame, code.add(i, dimension)), code.load(vector, i));
    }
    return sum(
        dimension,
        j -> {
          Value entry = transposed ? at(j, i, dimension) : at(i, j, dimension);
          return code.mul(code.load(frame, code.add(entry, dimension)), code.load(vector, j));
        });
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Load load) {
      bind(load, code.load(renamed(load.buffer()), copyOf(load.index())));
    } else {
      super.statement(statement);
    }
  }

  @Override
  protected void store(Store old) {
    super.store(new Store(renamed(old.buffer()), old.index(), old.value(), old.adds()));
  }

  /** Both ways go along the rows, so that they can fuse with the loop between them. */
  @Override
  protected void product(Product product) {
    Buffer matrix = product.matrix();
    Buffer vector = renamed(product.vector());
    Buffer result = renamed(product.result());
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
                      width,
                      j -> code.mul(code.load(matrix, at(i, j, width)), code.load(vector, j)))));
    }
  }

  private void put(Product product, Value index, Value value) {
    if (product.adds()) {
      code.addTo(renamed(product.result()), index, value);
    } else {
      code.store(renamed(product.result()), index, value);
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

  private Value sum(int count, UnaryOperator<Value> term) {
    return count > SHORT_ROW
        ? code.sum(count, term)
        : IntStream.range(0, count)
            .mapToObj(j -> term.apply(Constant.integer(j)))
            .reduce(code::add)
            .orElse(Constant.real(0));
  }

  private Buffer renamed(Buffer buffer) {
    return inner.getOrDefault(buffer, buffer);
  }
}
