package dev.lockstep.backend.cpu.jvm.code;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.lanes.Lane.Binary;
import dev.lockstep.backend.cpu.lanes.Lane.Comparison;
import dev.lockstep.backend.cpu.lanes.Lane.Kind;
import dev.lockstep.backend.cpu.lanes.Lane.Unary;
import java.lang.reflect.Method;
import java.util.Locale;

/**
 * Lanes as calls of the Vector API. The API is found by name, so Lockstep compiles and loads
 * without its incubating module.
 */
final class VectorLanes extends Lanes {
  private final Class<?> doubles = api("DoubleVector");
  private final Class<?> longs = api("LongVector");
  private final Class<?> ints = api("IntVector");
  private final Class<?> vector = api("Vector");
  private final Class<?> masks = api("VectorMask");
  private final Class<?> species = api("VectorSpecies");
  private final Class<?> operators = api("VectorOperators");
  private final Class<?> binaries = api("VectorOperators$Binary");
  private final int width;

  VectorLanes(Code code, CpuTarget target) {
    super(code, target.fused());
    this.width = target.width();
  }

  static String shape(int width) {
    return "SPECIES_" + width * Double.SIZE;
  }

  static Class<?> api(String name) {
    try {
      return Class.forName("jdk.incubator.vector." + name);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("vector code needs the module jdk.incubator.vector", e);
    }
  }

  @Override
  Local spread(Kind kind, Object scalar) {
    Class<?> element = kind == Kind.REAL ? double.class : long.class;
    Method broadcast = Code.method(type(kind), "broadcast", species, element);
    return call(kind, broadcast, code.constant(type(kind), shape(width)), scalar);
  }

  @Override
  Local read(Local array, Local index) {
    Method fromArray = Code.method(doubles, "fromArray", species, double[].class, int.class);
    return call(Kind.REAL, fromArray, code.constant(doubles, shape(width)), array, index);
  }

  @Override
  void write(Local array, Local index, Local reals) {
    code.run(Code.method(doubles, "intoArray", double[].class, int.class), reals, array, index);
  }

  @Override
  Local binary(Kind kind, Binary operator, Local a, Local b) {
    if (kind == Kind.MASK) {
      return call(
          Kind.MASK, Code.method(masks, operator.name().toLowerCase(Locale.ROOT), masks), a, b);
    }
    Method lanewise = Code.method(type(kind), "lanewise", binaries, vector);
    return call(kind, lanewise, a, operator(operator.name()), b);
  }

  @Override
  Local unary(Unary operator, Local reals) {
    Method lanewise = Code.method(doubles, "lanewise", api("VectorOperators$Unary"));
    return call(Kind.REAL, lanewise, reals, operator(operator.name()));
  }

  @Override
  Local fusedMultiplyAdd(Local a, Local b, Local c) {
    Class<?> ternaries = api("VectorOperators$Ternary");
    Method lanewise = Code.method(doubles, "lanewise", ternaries, vector, vector);
    return call(Kind.REAL, lanewise, a, operator("FMA"), b, c);
  }

  @Override
  Local compare(Comparison comparison, Local a, Local b) {
    Method compare = Code.method(doubles, "compare", api("VectorOperators$Comparison"), vector);
    return call(Kind.MASK, compare, a, operator(comparison.name()), b);
  }

  @Override
  Local not(Local mask) {
    return call(Kind.MASK, Code.method(masks, "not"), mask);
  }

  @Override
  Local select(Local mask, Local then, Local otherwise) {
    return call(Kind.REAL, Code.method(doubles, "blend", vector, masks), otherwise, then, mask);
  }

  @Override
  Local shift(Local bits, int distance) {
    Method lanewise = Code.method(longs, "lanewise", binaries, long.class);
    Runnable direction = operator(distance < 0 ? "LSHR" : "LSHL");
    return call(Kind.BITS, lanewise, bits, direction, (long) Math.abs(distance));
  }

  @Override
  Local rotateLeft(Local words, int distance) {
    Method lanewise = Code.method(ints, "lanewise", binaries, int.class);
    return call(Kind.WORDS, lanewise, words, operator("ROL"), distance);
  }

  @Override
  Local reinterpret(Kind from, Kind to, Local value) {
    String elements = to == Kind.REAL ? "Doubles" : to == Kind.BITS ? "Longs" : "Ints";
    return call(to, Code.method(vector, "reinterpretAs" + elements), value);
  }

  /**
   * Calls the API, and tells C2 the exact class of the result. In a long method it otherwise
   * guesses from the profile, and once the JDK's own methods have been deoptimised a few times it
   * stops trusting its guesses, keeps a virtual call beside each, and allocates the vectors that
   * reach those calls. Masks and words are left alone, since there the casts themselves make C2
   * allocate.
   */
  private Local call(Kind result, Method method, Object... operands) {
    if (result == Kind.MASK || result == Kind.WORDS) {
      return code.call(method, operands);
    }

    return code.cast(
        code.call(method, operands),
        code.constant(VectorClasses.class, result + "_" + width),
        type(result));
  }

  private Class<?> type(Kind kind) {
    return switch (kind) {
      case REAL -> doubles;
      case BITS -> longs;
      case WORDS -> ints;
      case MASK -> masks;
    };
  }

  private Runnable operator(String name) {
    return code.constant(operators, name);
  }
}
