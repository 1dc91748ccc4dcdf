package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Makes and keeps the vectors of one size that a solver works with.
 *
 * @param room the most that the size can be, and so the distance between vectors in one buffer
 */
record Vectors(Builder code, Value size, int room) {
  /** Up to this size, loops over the elements are written out, which keeps them in registers. */
  private static final int SHORT = 8;

  /** Those with the size of a vector that messages call {@code name}. */
  static Vectors like(String name, Tensor vector) {
    return new Vectors(vector.code(), vector.size(0), vector.shape().capacity(vector.code(), name));
  }

  /** A count of elements that stops at the largest int, which no memory holds. */
  static int times(int a, int b) {
    return (int) Math.min(Integer.MAX_VALUE, (long) a * b);
  }

  void each(Consumer<Value> body) {
    if (size instanceof Constant known && known.value() <= SHORT) {
      IntStream.range(0, known.intValue()).mapToObj(Constant::integer).forEach(body);
    } else {
      code.loop(size, body);
    }
  }

  /** A vector whose elements are worked out here. */
  Tensor of(UnaryOperator<Value> element) {
    Buffer buffer = code.declare("values", Type.REAL, room, null);
    each(i -> code.store(buffer, i, element.apply(i)));
    return over(buffer);
  }

  /** The vector in a buffer that nothing writes from here on. */
  Tensor over(Buffer buffer) {
    return Tensor.over(code, buffer, Shape.of(size));
  }

  /** Memory for some vectors, which start as zeros. */
  Buffer memory(String name, int count) {
    return code.declare(name, Type.REAL, times(room, count), Constant.real(0));
  }

  /** Where an element of one of several vectors lies. */
  Value place(Value vector, Value i) {
    return code.add(code.mul(vector, room), i);
  }

  Tensor load(Buffer memory, Value vector) {
    return of(i -> code.load(memory, place(vector, i)));
  }

  Tensor load(Buffer memory) {
    return load(memory, Constant.integer(0));
  }

  void store(Buffer memory, Value vector, UnaryOperator<Value> element) {
    each(i -> code.store(memory, place(vector, i), element.apply(i)));
  }

  void store(Buffer memory, UnaryOperator<Value> element) {
    store(memory, Constant.integer(0), element);
  }

  Value sum(UnaryOperator<Value> term) {
    return fold(code::add, term);
  }

  Value norm(UnaryOperator<Value> element) {
    return code.sqrt(sum(i -> code.square(element.apply(i))));
  }

  /** The largest of zero and the terms that are not NaN. */
  Value largest(UnaryOperator<Value> term) {
    return fold(code::max, term);
  }

  Value isFinite(Tensor vector) {
    return code.eq(sum(i -> code.toReal(code.not(code.isFinite(vector.at(i))))), 0);
  }

  private Value fold(BinaryOperator<Value> join, UnaryOperator<Value> term) {
    Buffer total = code.accumulator("total");
    each(
        i -> {
          Value next = term.apply(i);
          code.store(total, 0, join.apply(code.load(total, 0), next));
        });
    return code.load(total, 0);
  }
}
