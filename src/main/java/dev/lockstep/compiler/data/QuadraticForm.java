package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.SpecialFunction;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Accesses;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One term of x'Sx for a symmetric S, given an element of x and that of Sx. The gradient of the
 * whole sum is 2Sx, so the product needs no reversing.
 */
enum QuadraticForm implements SpecialFunction {
  TERM;

  private static final int DEEPEST = 6;

  @Override
  public Value expand(Builder code, List<Value> arguments) {
    return code.mul(arguments.get(0), arguments.get(1));
  }

  @Override
  public Value partial(Builder code, List<Value> arguments, Value result, int position) {
    return position == 0 ? code.mul(arguments.get(1), 2) : Constant.real(0);
  }

  /**
   * Whether a term of a loop is an element of a product times the same element of its vector.
   *
   * @param writes all that writes the vector, among the outermost statements
   */
  static boolean isTerm(
      Compute term, Load element, Loop loop, Product product, List<Statement> writes) {
    Buffer vector = product.vector();
    if (!term.is(Op.MUL)
        || !element.index().equals(loop.counter())
        || !Constant.is(loop.count(), vector.size())
        || product.result().size() != vector.size()) {
      return false;
    }
    Value other = term.operand(term.operand(0).equals(element) ? 1 : 0);
    if (other instanceof Load load && load.buffer().equals(vector)) {
      return load.index().equals(loop.counter());
    }
    if (writes.isEmpty()
        || !(writes.get(writes.size() - 1) instanceof Loop filling)
        || filling.exit().isPresent()
        || !filling.count().equals(loop.count())) {
      return false;
    }
    List<Statement> accesses = Accesses.of(filling).to(vector);
    return accesses.size() == 1
        && accesses.get(0) instanceof Store store
        && filling.body().contains(store)
        && !store.adds()
        && store.index().equals(filling.counter())
        && match(store.value(), other, filling.counter(), loop.counter(), DEEPEST);
  }

  /** Whether two values are equal when the counters of their loops are. */
  private static boolean match(Value a, Value b, Counter ofA, Counter ofB, int depth) {
    if (a.equals(b) || (a.equals(ofA) && b.equals(ofB))) {
      return true;
    }
    boolean alike =
        (a instanceof Load x
                && b instanceof Load y
                && x.buffer().equals(y.buffer())
                && x.buffer().isReadOnly())
            || (a instanceof Compute first
                && b instanceof Compute second
                && first.is(second.operation()));
    if (!alike || depth == 0) {
      return false;
    }
    List<Value> left = ((Statement) a).operands();
    List<Value> right = ((Statement) b).operands();
    return left.size() == right.size()
        && IntStream.range(0, left.size())
            .allMatch(i -> match(left.get(i), right.get(i), ofA, ofB, depth - 1));
  }

  /** The symmetric part of a square matrix, which has the same quadratic form. */
  static double[] symmetric(double[] matrix, int size) {
    double[] part = new double[matrix.length];
    Arrays.setAll(part, at -> matrix[at] / 2 + matrix[at % size * size + at / size] / 2);
    return part;
  }
}
