package dev.lockstep.backend.cpu.x86.code;

/** The instructions on vectors, with their encodings from Intel's manual. */
public enum VectorOp {
  LOAD(Table.PLAIN, 0x10, Shape.FULL),
  STORE(Table.PLAIN, 0x11, Shape.FULL),
  BROADCAST(Table.OF_38, 0x19, Shape.ONE),
  /** Stores the first lane. */
  STORE_ONE(Table.SCALAR, 0x11, Shape.ONE),
  ADD(Table.PLAIN, 0x58, Shape.COMMUTING),
  SUB(Table.PLAIN, 0x5C, Shape.ORDERED),
  MUL(Table.PLAIN, 0x59, Shape.COMMUTING),
  DIV(Table.PLAIN, 0x5E, Shape.ORDERED),
  /** The first operand if it is the less, and otherwise the second. */
  MIN(Table.PLAIN, 0x5D, Shape.ORDERED),
  MAX(Table.PLAIN, 0x5F, Shape.ORDERED),
  /** Of AVX-512, as are the next two. */
  SCALE(Table.OF_38, 0x2C, Shape.ORDERED),
  EXPONENT(Table.OF_38, 0x42, Shape.ORDERED),
  FRACTION(Table.OF_3A, 0x26, Shape.ORDERED),
  SQRT(Table.PLAIN, 0x51, Shape.ORDERED),
  AND(Table.PLAIN, 0xDB, Shape.COMMUTING),
  OR(Table.PLAIN, 0xEB, Shape.COMMUTING),
  XOR(Table.PLAIN, 0xEF, Shape.COMMUTING),
  ADD_BITS(Table.PLAIN, 0xD4, Shape.COMMUTING),
  SUB_BITS(Table.PLAIN, 0xFB, Shape.ORDERED),
  MUL_LOW_WORDS(Table.PLAIN, 0xF4, Shape.COMMUTING),
  ADD_WORDS(Table.PLAIN, 0xFE, Shape.WORDS),
  /** The register field says how to shift, and the next one names the result. */
  SHIFT_BITS(Table.PLAIN, 0x73, Shape.FULL),
  SHIFT_WORDS(Table.PLAIN, 0x72, Shape.WORDS),
  /** {@code first = first * third + second}. */
  FMA_132(Table.OF_38, 0x98, Shape.ORDERED),
  /** {@code first = first * second + third}. */
  FMA_213(Table.OF_38, 0xA8, Shape.ORDERED),
  /** {@code first = second * third + first}. */
  FMA_231(Table.OF_38, 0xB8, Shape.ORDERED),
  /** Gives a vector in AVX2, and a mask register in AVX-512. */
  COMPARE(Table.PLAIN, 0xC2, Shape.ORDERED),
  /** Of AVX-512. */
  BLEND_BY_MASK(Table.OF_38, 0x65, Shape.ORDERED),
  /** Of AVX2. */
  BLEND_BY_VECTOR(Table.OF_3A, 0x4B, Shape.ORDERED),
  FROM_INT(Table.SCALAR, 0x2A, Shape.WORDS),
  /** To 64 bits, so that NaN leaves zero in the low 32, as Java's cast does. */
  TO_INT(Table.SCALAR, 0x2C, Shape.ONE);

  /** An opcode table, with the legacy prefix that is implied. */
  enum Table {
    PLAIN(1, 1),
    SCALAR(1, 3),
    OF_38(2, 1),
    OF_3A(3, 1);

    final int number;
    final int prefix;

    Table(int number, int prefix) {
      this.number = number;
      this.prefix = prefix;
    }
  }

  /** What the last operand may be. The last two take one double for every lane in AVX-512. */
  enum Shape {
    FULL,
    ONE,
    WORDS,
    ORDERED,
    COMMUTING
  }

  final Table table;
  final int opcode;
  final Shape shape;

  VectorOp(Table table, int opcode, Shape shape) {
    this.table = table;
    this.opcode = opcode;
    this.shape = shape;
  }

  boolean isFused() {
    return this == FMA_132 || this == FMA_213 || this == FMA_231;
  }
}
