package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.code.Code;
import dev.lockstep.backend.cpu.jvm.code.Local;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/** Emits one method's accesses to its {@link Frame}. */
final class Memory {
  private final Code code;
  private final Analysis analysis;
  private final Layout layout;
  private final CpuTarget target;

  /** An element of an array, or the first lane of a row. */
  record Address(Local array, Local index) {}

  Memory(Code code, Analysis analysis, Layout layout, CpuTarget target) {
    this.code = code;
    this.analysis = analysis;
    this.layout = layout;
    this.target = target;
  }

  Local frame() {
    return code.parameter(0);
  }

  /** The start of a buffer. */
  Address of(Buffer buffer) {
    if (buffer.kind() == Buffer.Kind.LOCAL) {
      return of(layout.place(buffer));
    }
    int operand = layout.operand(buffer);
    Local array = code.once(buffer, () -> code.element(field("arrays", double[][].class), operand));
    if (buffer.kind() == Buffer.Kind.DATA) {
      return new Address(array, code.literal(0));
    }
    Local start =
        code.once(
            List.of(buffer),
            () -> code.element(field("integers", int[].class), Frame.MARGIN + operand));
    return new Address(array, start);
  }

  Address of(Buffer buffer, Local index) {
    Address start = of(buffer);
    Local distance = analysis.isVarying(buffer) ? code.multiply(index, target.chains()) : index;
    return new Address(start.array(), code.add(start.index(), distance));
  }

  /** Where a value from another method is found, or is left for one. */
  Address of(Value value) {
    if (analysis.isInputElement(value)) {
      Load load = (Load) value;
      Address start = of(load.buffer());
      int distance = ((Constant) load.index()).intValue() * target.chains();
      return new Address(start.array(), code.once(load, () -> code.add(start.index(), distance)));
    }
    return of(layout.place(value));
  }

  /** A uniform literal, or a uniform value from another method: a double, or else an int. */
  Local read(Value value) {
    if (value instanceof Constant constant) {
      return constant.type() == Type.REAL
          ? code.literal(constant.value())
          : code.literal(constant.intValue());
    }
    return read(of(value), value.type());
  }

  Local read(Address address, Type type) {
    Local element = code.element(address.array(), address.index());
    // Data holds its integers as doubles.
    return type == Type.REAL ? element : code.toInt(element);
  }

  void write(Address address, Local scalar) {
    code.setElement(address.array(), address.index(), scalar);
  }

  Local field(String name, Class<?> type) {
    return code.once(name, () -> code.field(frame(), name, type));
  }

  private Address of(Layout.Place place) {
    return switch (place.space()) {
      case REALS -> new Address(field("reals", double[].class), code.literal(place.first()));
      case INTEGERS -> new Address(field("integers", int[].class), code.literal(place.first()));
      case ROWS ->
          new Address(
              field("work", double[].class),
              code.once(
                  place,
                  () -> code.add(field("workStart", int.class), place.first() * target.chains())));
    };
  }
}
