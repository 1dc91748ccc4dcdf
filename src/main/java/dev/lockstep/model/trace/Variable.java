package dev.lockstep.model.trace;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Memory that a model assigns to. Reals start as NaN, and integers as the smallest integer. */
public final class Variable {
  private final Trace trace;
  private final Builder code;
  private final Shape shape;
  private final Buffer buffer;
  private final Set<Value> offsetsRead = new HashSet<>();
  private int writes;

  Variable(Trace trace, String name, Type type, Shape shape) {
    this.trace = trace;
    this.code = trace.code();
    this.shape = shape;
    Constant fill =
        type == Type.INT ? Constant.integer(Integer.MIN_VALUE) : Constant.real(Double.NaN);
    for (Value size : shape.dimensions()) {
      code.require(code.ge(size, 0), Fault.Effect.FATAL, name + " cannot have the size {}", size);
    }
    this.buffer = code.declare(name, type, shape.capacity(code, name), fill);
  }

  public Shape shape() {
    return shape;
  }

  /**
   * The contents, without a copy. Unless it is a scalar, the view and all that is lazily made of it
   * must be used up by the next assignment, in this block. Take {@link Tensor#copy} to keep it.
   */
  public Tensor view() {
    int writesSeen = writes;
    return Tensor.backed(
        code,
        buffer,
        shape,
        index -> {
          if (writes != writesSeen) {
            throw new IllegalStateException("a view of " + buffer + " outlived an assignment");
          }
          Value offset = shape.offset(code, index);
          offsetsRead.add(offset);
          return code.load(buffer, offset);
        });
  }

  public void assign(Tensor value) {
    assign(List.of(), value);
  }

  /** Assigns to the elements picked. The right side sees the old contents throughout. */
  public void assign(List<Subscript> subscripts, Tensor value) {
    IndexSelection target = new IndexSelection(trace, buffer.name(), shape, detached(subscripts));
    Shape picked = target.shape();
    trace.requireSameShape(
        "the left side, " + buffer.name() + ",", picked, "the right side", value.shape());
    Tensor source = buffer.type() == Type.REAL ? value.toReal() : value;
    if (picked.rank() == 0) {
      code.store(buffer, shape.offset(code, target.source(List.of())), source.at());
    } else {
      assignEach(target, source);
    }
    writes++;
  }

  /**
   * Adds to the elements picked, which must be distinct. A scalar is added to each of them, and any
   * other value must not read this variable.
   */
  public void addTo(List<Subscript> subscripts, Tensor value) {
    IndexSelection target = new IndexSelection(trace, buffer.name(), shape, subscripts);
    Shape picked = target.shape();
    if (value.rank() > 0) {
      trace.requireSameShape(
          "the left side, " + buffer.name() + ",", picked, "the right side", value.shape());
    }
    Tensor source = buffer.type() == Type.REAL ? value.toReal() : value;
    picked.forEach(
        code, i -> code.addTo(buffer, shape.offset(code, target.source(i)), source.broadcastAt(i)));
    writes++;
  }

  private void assignEach(IndexSelection target, Tensor source) {
    // A loop that assigns one row at a time must not pay for the whole variable each time.
    boolean compact = target.shape().isFixed();
    int capacity = compact ? target.shape().capacity(code, buffer.name()) : buffer.size();
    Function<List<Value>, Value> slot =
        i -> compact ? target.shape().offset(code, i) : shape.offset(code, target.source(i));
    // Whether the source overlaps the target shows only once its element has been emitted.
    Buffer staging = code.declare("staging", buffer.type(), capacity, null);
    boolean[] staged = {false};
    target
        .shape()
        .forEach(
            code,
            index -> {
              Value offset = shape.offset(code, target.source(index));
              offsetsRead.clear();
              Value element = source.at(index);
              if (!target.gathers()) {
                offsetsRead.remove(offset);
              }
              staged[0] = !offsetsRead.isEmpty();
              code.store(
                  staged[0] ? staging : buffer, staged[0] ? slot.apply(index) : offset, element);
            });
    if (staged[0]) {
      target
          .shape()
          .forEach(
              code,
              index -> {
                Value offset = shape.offset(code, target.source(index));
                code.store(buffer, offset, code.load(staging, slot.apply(index)));
              });
    }
  }

  /** Copies index arrays that are read from this very variable, as in {@code a[a] = b}. */
  private List<Subscript> detached(List<Subscript> subscripts) {
    List<Subscript> result = new ArrayList<>();
    for (Subscript subscript : subscripts) {
      if (buffer.type() == Type.INT && subscript instanceof Subscript.Many many) {
        offsetsRead.clear();
        code.loop(many.indices().size(0), i -> many.indices().at(i));
        result.add(offsetsRead.isEmpty() ? many : new Subscript.Many(many.indices().copy()));
      } else {
        result.add(subscript);
      }
    }
    return result;
  }
}
