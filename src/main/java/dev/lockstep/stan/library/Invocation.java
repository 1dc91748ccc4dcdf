package dev.lockstep.stan.library;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.solver.Callback;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A call that is being traced.
 *
 * @param arguments with each tuple as its {@link StanType#leaves}
 * @param types one for each of those
 * @param settle turns an integer into a literal, as far as it follows from the data
 * @param callback traces the user's function, for a {@link Functional}
 */
public record Invocation(
    String name,
    Trace trace,
    List<Tensor> arguments,
    List<StanType> types,
    UnaryOperator<Value> settle,
    @Nullable Function<List<Tensor>, Tensor> callback) {
  /** Traces the user's function here, once more. */
  Tensor function(List<Tensor> passed) {
    return Objects.requireNonNull(callback).apply(passed);
  }

  /** The user's function for a solver, with the arguments that follow the solver's own. */
  Function<List<Tensor>, Tensor> functionWith(List<Tensor> extras) {
    List<Tensor> passed = extras.stream().map(Callback::passedOn).toList();
    return own -> function(join(own, passed));
  }

  /** A solver's controls as reals: a stretch of the arguments, and then the defaults left out. */
  List<Value> controls(int from, int to, List<Double> defaults) {
    return IntStream.range(0, defaults.size())
        .mapToObj(k -> from + k < to ? reals(from + k).at() : Constant.real(defaults.get(k)))
        .toList();
  }

  /** The arguments from a position on. */
  List<Tensor> from(int position) {
    return arguments.subList(position, arguments.size());
  }

  static <T> List<T> join(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  Builder code() {
    return trace.code();
  }

  Tensor get(int position) {
    return arguments.get(position);
  }

  Tensor reals(int position) {
    return get(position).toReal();
  }

  /** A scalar argument. */
  Value value(int position) {
    return get(position).at();
  }

  /** An integer argument that decides the shape of the result. */
  Value settled(int position) {
    return settle.apply(value(position));
  }

  /** An argument that is a size, and so must not be negative. */
  Value size(int position) {
    Value size = settled(position);
    code()
        .require(
            code().ge(size, 0), Fault.Effect.FATAL, name + " was given the negative size {}", size);
    return size instanceof Constant ? code().max(size, Constant.integer(0)) : size;
  }

  Tensor scalar(Value value) {
    return trace.scalar(value);
  }

  /** A truth value as Stan has it: the integer 1 or 0. */
  Tensor truth(Value condition) {
    return scalar(code().select(condition, Constant.integer(1), 0));
  }
}
