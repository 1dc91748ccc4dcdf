package dev.lockstep.backend.cpu.x86.code;

import static dev.lockstep.backend.cpu.x86.code.VectorAssembler.UNUSED;
import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.cpu.x86.code.VectorAssembler.Extras;
import java.util.List;

/** Chooses each node's form of instruction, with an operand straight from memory where it pays. */
final class InstructionSelection {
  /** A value that is needed again this soon is worth a register. */
  private static final int SOON = 12;

  private static final int NO_RESULT = -1;
  private static final int NO_IMMEDIATE = -1;

  /** The control of a fraction: from 1 up to 2, and NaN for a negative number. */
  private static final int POSITIVE_OR_NAN = 0b1100;

  private final VectorAssembler vectors;
  private final Registers registers;

  InstructionSelection(VectorAssembler vectors, Registers registers) {
    this.vectors = vectors;
    this.registers = registers;
  }

  void emit(List<Node> order) {
    for (int i = 0; i < order.size(); i++) {
      Node node = order.get(i);
      registers.begin(i, node);
      registers.end(node, instruction(node));
    }
  }

  private int instruction(Node node) {
    return switch (node.op) {
      case STORE, STORE_ONE -> store(node);
      case SQRT, EXPONENT, FRACTION, SHIFT_BITS, SHIFT_WORDS -> unary(node);
      case FMA_231 -> fused(node);
      default -> binary(node);
    };
  }

  private int store(Node node) {
    int value = registers.fetch(node.inputs[0]);
    for (Node load : node.endangered) {
      registers.detach(load);
    }
    vectors.emit(node.op, value, UNUSED, requireNonNull(node.memory).location().get());
    return NO_RESULT;
  }

  private int unary(Node node) {
    Location input = new Location.Register(registers.fetch(node.inputs[0]));
    int result = registers.forResult(node);
    if (node.op == VectorOp.SQRT || node.op == VectorOp.EXPONENT) {
      vectors.emit(node.op, result, UNUSED, input);
    } else if (node.op == VectorOp.FRACTION) {
      vectors.emit(node.op, result, UNUSED, input, new Extras(0, false, 0, POSITIVE_OR_NAN));
    } else {
      vectors.emit(node.op, node.selector, result, input, new Extras(0, false, 0, node.detail));
    }
    return result;
  }

  private int binary(Node node) {
    boolean swaps =
        node.op.shape == VectorOp.Shape.COMMUTING && staysInMemory(node.inputs[0], node.op);
    int second = registers.fetch(node.inputs[swaps ? 1 : 0]);
    int immediate = node.op == VectorOp.COMPARE ? node.detail : NO_IMMEDIATE;
    if (node.op == VectorOp.BLEND_BY_VECTOR) {
      immediate = registers.fetch(node.inputs[2]) << 4;
    }
    Node last = node.inputs[swaps ? 0 : 1];
    prepare(last, node.op);
    boolean toMask = node.op == VectorOp.COMPARE && vectors.isWide();
    int first = toMask ? node.selector : registers.forResult(node);
    int mask = node.condition == null ? 0 : node.selector;
    finish(node.op, first, second, last, new Extras(0, false, mask, immediate));
    return toMask ? NO_RESULT : first;
  }

  /** The instruction overwrites one of its operands, so it takes one that is not needed again. */
  private int fused(Node node) {
    Node[] inputs = node.inputs;
    int term = 2;
    int overwritten = term;
    for (int i = 0; i < term && !isLastUseOfRegister(inputs[overwritten]); i++) {
      overwritten = isLastUseOfRegister(inputs[i]) ? i : term;
    }
    Node second = inputs[(overwritten + 1) % 3];
    Node third = inputs[(overwritten + 2) % 3];
    boolean termIsThird = overwritten == 0;
    if (staysInMemory(second, node.op)) {
      second = third;
      third = inputs[(overwritten + 1) % 3];
      termIsThird = overwritten == 1;
    }
    int secondRegister = registers.fetch(second);
    prepare(third, node.op);
    if (registers.distanceToNextUse(inputs[overwritten]) <= SOON) {
      registers.fetch(inputs[overwritten]);
    }
    int result = registers.disposable(inputs[overwritten]);
    VectorOp form =
        overwritten == term ? VectorOp.FMA_231 : termIsThird ? VectorOp.FMA_213 : VectorOp.FMA_132;
    finish(form, result, secondRegister, third, new Extras(node.detail, false, 0, NO_IMMEDIATE));
    return result;
  }

  private static boolean isLastUseOfRegister(Node node) {
    return node.register >= 0 && node.uses.isEmpty();
  }

  private boolean staysInMemory(Node node, VectorOp user) {
    return node.register < 0
        && registers.distanceToNextUse(node) > SOON
        && (!requireNonNull(node.memory).spread()
            || (vectors.isWide() && user.shape != VectorOp.Shape.WORDS));
  }

  private void prepare(Node last, VectorOp user) {
    if (!staysInMemory(last, user)) {
      registers.fetch(last);
    }
  }

  /** The last operand's address is worked out last, since other loads may reuse its register. */
  private void finish(VectorOp op, int first, int second, Node last, Extras extras) {
    if (last.register >= 0) {
      vectors.emit(op, first, second, new Location.Register(last.register), extras);
    } else {
      Node.Memory memory = requireNonNull(last.memory);
      Extras all = new Extras(extras.variant(), memory.spread(), extras.mask(), extras.immediate());
      vectors.emit(op, first, second, memory.location().get(), all);
    }
  }
}
