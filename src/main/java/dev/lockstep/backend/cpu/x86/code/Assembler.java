package dev.lockstep.backend.cpu.x86.code;

import dev.lockstep.backend.cpu.x86.code.Location.Address;
import dev.lockstep.backend.cpu.x86.code.Location.Literal;
import dev.lockstep.backend.cpu.x86.code.Location.Register;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The bytes of one function, and the instructions on general registers. */
public final class Assembler {
  /** An instruction on a register and a second operand. Only {@code STORE} writes the second. */
  public enum Dyadic {
    LOAD(0x8B),
    STORE(0x89),
    LOAD_ADDRESS(0x8D),
    ADD(0x03),
    SUB(0x2B),
    OR(0x0B),
    MUL(0x0FAF),
    COMPARE(0x3B);

    private final int opcode;

    Dyadic(int opcode) {
      this.opcode = opcode;
    }
  }

  /** An instruction on an operand and a 32-bit constant. */
  public enum Immediate {
    SET(0xC7, 0),
    ADD(0x81, 0),
    AND(0x81, 4),
    COMPARE(0x81, 7);

    private final int opcode;
    private final int extension;

    Immediate(int opcode, int extension) {
      this.opcode = opcode;
      this.extension = extension;
    }
  }

  /** When a jump is taken, after a comparison. */
  public enum Condition {
    /** As unsigned numbers, so that one test also catches a negative index. */
    NOT_BELOW(0x83),
    EQUAL(0x84),
    NOT_EQUAL(0x85),
    LESS(0x8C),
    NOT_GREATER(0x8E);

    private final int opcode;

    Condition(int opcode) {
      this.opcode = opcode;
    }
  }

  /** A place to jump to, before or after it is {@link #mark marked}. */
  public static final class Label {
    private final List<Integer> jumps = new ArrayList<>();
    private int position = -1;
  }

  private static final int NO_INDEX = 4;

  private ByteBuffer code = ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN);

  public byte[] bytes() {
    return Arrays.copyOf(code.array(), code.position());
  }

  /** On 32 bits. A register's upper half becomes zero. */
  public void onInt(Dyadic operation, Register register, Location other) {
    instruction(false, operation.opcode, register.number(), other);
  }

  public void onLong(Dyadic operation, Register register, Location other) {
    instruction(true, operation.opcode, register.number(), other);
  }

  public void onInt(Immediate operation, Location operand, int constant) {
    instruction(false, operation.opcode, operation.extension, operand);
    word(constant);
  }

  public void onLong(Immediate operation, Location operand, int constant) {
    instruction(true, operation.opcode, operation.extension, operand);
    word(constant);
  }

  public void shiftLeft(Register register, int distance) {
    instruction(true, 0xC1, 4, register);
    put(distance);
  }

  /** Divides RAX, which holds an int, as a long: that cannot overflow. RDX gets the remainder. */
  public void divideInts(Register divisor) {
    instruction(true, 0x63, Register.RAX.number(), Register.RAX);
    instruction(true, 0x63, divisor.number(), divisor);
    put(0x48, 0x99);
    instruction(true, 0xF7, 7, divisor);
  }

  public void push(Register register) {
    instruction(false, 0xFF, 6, register);
  }

  public void pop(Register register) {
    instruction(false, 0x8F, 0, register);
  }

  public void systemCall() {
    put(0x0F, 0x05);
  }

  public void returnToCaller() {
    put(0xC3);
  }

  /** Jumps to the address that an operand holds. */
  public void jumpThrough(Location pointer) {
    instruction(false, 0xFF, 4, pointer);
  }

  public void jump(Label target) {
    put(0xE9);
    distanceTo(target);
  }

  public void call(Label subroutine) {
    put(0xE8);
    distanceTo(subroutine);
  }

  public void jumpIf(Condition condition, Label target) {
    put(0x0F, condition.opcode);
    distanceTo(target);
  }

  public void mark(Label label) {
    label.position = code.position();
    for (int end : label.jumps) {
      code.putInt(end - Integer.BYTES, label.position - end);
    }
  }

  /**
   * Runs {@code body} a fixed number of times, counting down in a register that it leaves alone.
   */
  public void repeat(Register counter, int turns, Runnable body) {
    if (turns > 1) {
      Label top = new Label();
      onInt(Immediate.SET, counter, turns);
      mark(top);
      body.run();
      onInt(Immediate.ADD, counter, -1);
      jumpIf(Condition.NOT_EQUAL, top);
    } else if (turns == 1) {
      body.run();
    }
  }

  private void distanceTo(Label target) {
    int end = code.position() + Integer.BYTES;
    target.jumps.add(end);
    word(target.position - end);
  }

  private void instruction(boolean wide, int opcode, int register, Location other) {
    int prefix = (wide ? 8 : 0) | extensions(register, other);
    if (prefix != 0) {
      put(0x40 | prefix);
    }
    if (opcode > 0xFF) {
      put(opcode >> 8);
    }
    put(opcode);
    operands(register, other, 1, 0);
  }

  /** The fourth bits of the register, the index and the base: R, X and B of every prefix. */
  static int extensions(int register, Location other) {
    int bits = (register & 8) >> 1;
    if (other instanceof Register second) {
      return bits | (second.number() & 16) >> 3 | (second.number() & 8) >> 3;
    }
    if (other instanceof Address address) {
      Register index = address.index();
      return bits
          | (index == null ? 0 : (index.number() & 8) >> 2)
          | (address.base().number() & 8) >> 3;
    }
    return bits;
  }

  /**
   * Writes the ModRM byte and what follows it.
   *
   * @param unit what a one-byte displacement counts in
   * @param trailing the bytes of the instruction that are still to come
   */
  void operands(int register, Location other, int unit, int trailing) {
    int field = (register & 7) << 3;
    if (other instanceof Register second) {
      put(0xC0 | field | (second.number() & 7));
    } else if (other instanceof Literal literal) {
      put(field | 5);
      word(-literal.distance() - (code.position() + Integer.BYTES + trailing));
    } else {
      Address address = (Address) other;
      int units = address.displacement() / unit;
      boolean small = units * unit == address.displacement() && units == (byte) units;
      int mode = (small ? 0x40 : 0x80) | field;
      int base = address.base().number() & 7;
      Register index = address.index();
      if (index == null && base != NO_INDEX) {
        put(mode | base);
      } else {
        put(mode | NO_INDEX, (index == null ? NO_INDEX : index.number() & 7) << 3 | base);
      }
      if (small) {
        put(units);
      } else {
        word(address.displacement());
      }
    }
  }

  private void word(int value) {
    put(value, value >> 8, value >> 16, value >> 24);
  }

  void put(int... bytes) {
    if (code.remaining() < bytes.length) {
      code = ByteBuffer.allocate(2 * code.capacity()).order(code.order()).put(code.flip());
    }
    for (int each : bytes) {
      code.put((byte) each);
    }
  }
}
