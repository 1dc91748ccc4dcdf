package dev.lockstep.model.trace;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The elements that a user's subscripts pick. Making one emits the checks of their ranges. */
final class IndexSelection {
  private final Trace trace;
  private final Builder code;
  private final List<Value> kept = new ArrayList<>();
  private final List<Function<List<Value>, Value>> axes = new ArrayList<>();
  private boolean gathers;

  /** Dimensions beyond the last subscript are kept whole. */
  IndexSelection(Trace trace, String name, Shape source, List<Subscript> subscripts) {
    if (subscripts.size() > source.rank()) {
      throw new IllegalArgumentException("too many subscripts for " + name);
    }
    this.trace = trace;
    this.code = trace.code();
    for (int axis = 0; axis < source.rank(); axis++) {
      Subscript subscript = axis < subscripts.size() ? subscripts.get(axis) : new Subscript.All();
      String place = source.rank() == 1 ? name : "dimension " + (axis + 1) + " of " + name;
      add(subscript, source.get(axis), place);
    }
  }

  Shape shape() {
    return new Shape(kept);
  }

  /** Whether an element may be picked more than once. */
  boolean gathers() {
    return gathers;
  }

  List<Value> source(List<Value> index) {
    return axes.stream().map(axis -> axis.apply(index)).toList();
  }

  private void add(Subscript subscript, Value size, String place) {
    int slot = kept.size();
    if (subscript instanceof Subscript.Single single) {
      check(Constant.FALSE, single.index(), size, place);
      Value position = fromZero(single.index());
      axes.add(index -> position);
    } else if (subscript instanceof Subscript.Span span) {
      Value empty = code.lt(span.last(), span.first());
      check(empty, span.first(), size, place);
      check(empty, span.last(), size, place);
      Value length = code.add(code.sub(span.last(), span.first()), 1);
      kept.add(
          length instanceof Constant
              ? code.max(length, Constant.integer(0))
              : atMost(code.select(empty, Constant.integer(0), length), size));
      axes.add(index -> code.add(fromZero(span.first()), index.get(slot)));
    } else if (subscript instanceof Subscript.Many many) {
      Tensor indices = many.indices();
      code.loop(indices.size(0), i -> check(Constant.FALSE, indices.at(i), size, place));
      gathers = true;
      kept.add(indices.size(0));
      axes.add(index -> fromZero(indices.at(index.get(slot))));
    } else {
      kept.add(size);
      axes.add(index -> index.get(slot));
    }
  }

  /** This changes no length that passes its check, but shows how far a loop over it can go. */
  private Value atMost(Value length, Value size) {
    return size instanceof Constant ? code.min(length, size) : length;
  }

  private void check(Value excused, Value index, Value size, String place) {
    Value position = fromZero(index);
    code.require(
        code.or(excused, code.and(code.ge(position, 0), code.lt(position, size))),
        Fault.Effect.FATAL,
        "index {} is out of range for "
            + place
            + ": it must be from "
            + trace.firstIndex()
            + " to {}",
        index,
        code.add(size, trace.firstIndex() - 1));
  }

  private Value fromZero(Value index) {
    return code.add(index, -trace.firstIndex());
  }
}
