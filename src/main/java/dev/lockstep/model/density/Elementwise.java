package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** A density of scalars. A subclass gives one element's terms, and this class vectorises. */
abstract class Elementwise extends Density {
  Elementwise(String name, Argument... arguments) {
    super(name, arguments);
  }

  /**
   * The terms that sum to the log density of one element, given each argument as a real. A term
   * that depends on scalar arguments alone is computed once, however many elements there are.
   */
  abstract List<Value> terms(Builder code, List<Value> arguments);

  /**
   * The same sum, for where no gradient pays for it. The plain terms of a count lose up to 10^-5
   * near the largest int. That cannot move a posterior, and the data rewrites need them.
   */
  List<Value> preciseTerms(Builder code, List<Value> arguments) {
    return terms(code, arguments);
  }

  /** Emits any check that relates the parameters of one element to each other. */
  void checkParameters(Trace trace, List<Value> parameters) {}

  /** Emits any check, for the density, that relates one variate to its parameters. */
  void checkTogether(Trace trace, List<Value> index, List<Value> arguments) {}

  @Override
  final void emit(Trace trace, List<Tensor> operands, Consumer<Value> sum) {
    addUp(
        trace,
        operands,
        0,
        (index, values) -> {
          checkTogether(trace, index, values);
          return trace.isDifferentiated()
              ? terms(trace.code(), values)
              : preciseTerms(trace.code(), values);
        },
        sum);
  }

  /** Checks and vectorises the draw of one element, which is a real. */
  final Tensor drawWith(
      Trace trace, List<Tensor> parameters, BiFunction<Builder, List<Value>, Value> variate) {
    Builder code = trace.code();
    List<Tensor> reals = asReals(trace, 1, parameters);
    Shape shape = commonShape(trace, reals);
    check(trace, reals, List.of());
    return drawEach(
        trace,
        shape,
        index -> {
          if (!index.isEmpty()) {
            check(trace, reals, index);
          }
          List<Value> values = valuesAt(reals, index);
          checkParameters(trace, values);
          Value x = variate.apply(code, values);
          if (!isDiscrete()) {
            return x;
          }
          trace.requireDomain(
              code.le(x, Integer.MAX_VALUE), "a draw from " + name() + " is too large for an int");
          return code.apply(Op.TO_INT, x);
        });
  }

  /** Sums over the elements, checking the operands from {@code firstChecked} on. */
  final void addUp(
      Trace trace,
      List<Tensor> operands,
      int firstChecked,
      BiFunction<List<Value>, List<Value>, List<Value>> termsOfElement,
      Consumer<Value> sum) {
    Builder code = trace.code();
    Shape shape = commonShape(trace, operands);
    List<Tensor> checked = operands.subList(firstChecked, operands.size());
    Function<List<Value>, List<Value>> termsAt =
        index -> {
          List<Value> values = valuesAt(operands, index);
          checkParameters(trace, values.subList(1, values.size()));
          return termsOfElement.apply(index, values);
        };
    check(trace, checked, List.of());
    if (shape.rank() == 0) {
      termsAt.apply(List.of()).forEach(sum);
      return;
    }
    Value count = shape.get(0);
    List<Value> scalars =
        operands.stream().filter(operand -> operand.rank() == 0).map(Tensor::at).toList();
    List<Value> invariant = new ArrayList<>();
    code.loop(
        count,
        i -> {
          check(trace, checked, List.of(i));
          for (Value term : termsAt.apply(List.of(i))) {
            if (followsFrom(term, scalars)) {
              invariant.add(term);
            } else {
              sum.accept(term);
            }
          }
        });
    Value each = invariant.stream().reduce(Constant.real(0), code::add);
    sum.accept(code.select(code.gt(count, 0), code.mul(each, code.toReal(count)), 0));
  }

  /** Whether a value is computed from the scalars alone, in which case it has left the loop. */
  private static boolean followsFrom(Value value, List<Value> scalars) {
    Set<Value> seen = new HashSet<>(scalars);
    List<Value> pending = new ArrayList<>(List.of(value));
    while (!pending.isEmpty()) {
      Value next = pending.remove(pending.size() - 1);
      if (!(next instanceof Constant) && seen.add(next)) {
        if (!(next instanceof Compute compute)) {
          return false;
        }
        pending.addAll(compute.operands());
      }
    }
    return true;
  }

  private static List<Value> valuesAt(List<Tensor> operands, List<Value> index) {
    return operands.stream().map(operand -> operand.broadcastAt(index)).toList();
  }

  /** Checks those of the last arguments that take an index of this length. */
  final void check(Trace trace, List<Tensor> last, List<Value> index) {
    int skipped = arguments().size() - last.size();
    for (int i = 0; i < last.size(); i++) {
      if (last.get(i).rank() == index.size()) {
        Domain domain = arguments().get(skipped + i).domain();
        domain.require(trace, label(skipped + i), index, last.get(i).at(index));
      }
    }
  }

  /** The shape that the last arguments share. */
  private Shape commonShape(Trace trace, List<Tensor> last) {
    int skipped = arguments().size() - last.size();
    int first = -1;
    for (int i = 0; i < last.size(); i++) {
      if (last.get(i).rank() > 0) {
        first = first < 0 ? i : first;
        String other = "its " + arguments().get(skipped + i).name();
        trace.requireSameShape(
            label(skipped + first), last.get(first).shape(), other, last.get(i).shape());
      }
    }
    return first < 0 ? Shape.SCALAR : last.get(first).shape();
  }
}
