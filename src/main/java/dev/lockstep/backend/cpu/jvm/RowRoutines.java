package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.code.Code;
import dev.lockstep.backend.cpu.jvm.code.GeneratedClass;
import dev.lockstep.backend.cpu.jvm.code.Lanes;
import dev.lockstep.backend.cpu.jvm.code.Local;
import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.lanes.Operations;
import dev.lockstep.backend.cpu.lanes.RandomLanes;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Work on whole rows of a tile that all programs share, so that the JIT compiles it once in a JVM.
 * A row is given as an array and the index of its first lane.
 */
abstract class RowRoutines {
  /** The rows that one call of {@link #uniforms} fills. */
  static final int RANDOM_ROWS = 4;

  static final List<Op> FUNCTIONS = List.of(Op.EXP, Op.EXPM1, Op.LOG, Op.LOG1P);

  private static final Map<CpuTarget, RowRoutines> GENERATED = new ConcurrentHashMap<>();

  RowRoutines() {}

  static RowRoutines of(CpuTarget target) {
    return GENERATED.computeIfAbsent(target, RowRoutines::generate);
  }

  abstract void exp(double[] from, int fromAt, double[] to, int toAt);

  abstract void expm1(double[] from, int fromAt, double[] to, int toAt);

  abstract void log(double[] from, int fromAt, double[] to, int toAt);

  abstract void log1p(double[] from, int fromAt, double[] to, int toAt);

  /**
   * Fills four rows with uniforms, for the chains whose numbers the first row holds on entry. Each
   * long is one word of the counter or the key, as {@link RandomLanes#uniforms} takes them.
   */
  abstract void uniforms(
      double[] rows,
      int at,
      long blocks,
      long iterationLow,
      long iterationHigh,
      long seedLow,
      long seedHigh,
      long purpose);

  /** Replaces a row of chains' numbers by the draws whose numbers are in the next row. */
  abstract void draws(
      double[] rows,
      int at,
      long iterationLow,
      long iterationHigh,
      long seedLow,
      long seedHigh,
      long purpose);

  /** Turns two rows of uniforms into normals. */
  abstract void normals(double[] rows, int at);

  /** Multiplies {@link MatrixProduct#blockRows} rows of a matrix by {@code depth} rows of lanes. */
  abstract void productBlock(
      double[] matrix,
      int matrixAt,
      int resultStride,
      int vectorStride,
      double[] vector,
      int vectorAt,
      int depth,
      double[] result,
      int resultAt,
      boolean adds);

  /** The same for one row of the matrix. */
  abstract void productRow(
      double[] matrix,
      int matrixAt,
      int resultStride,
      int vectorStride,
      double[] vector,
      int vectorAt,
      int depth,
      double[] result,
      int resultAt,
      boolean adds);

  static String methodName(Op function) {
    return function.name().toLowerCase(Locale.ROOT);
  }

  private static RowRoutines generate(CpuTarget target) {
    var generated =
        new GeneratedClass<>(RowRoutines.class, target.width() + "x" + target.vectors());
    for (Op function : FUNCTIONS) {
      generated.implement(
          methodName(function),
          target,
          code -> 1,
          (code, tier) -> emitFunction(code, tier, function));
    }
    // A lane of Threefry holds two blocks, which scalar code works out one after the other.
    generated.implement("uniforms", target, code -> 2, RowRoutines::emitUniforms);
    generated.implement("draws", target, code -> 2, RowRoutines::emitDraws);
    generated.implement("normals", target, code -> 1, RowRoutines::emitNormals);
    int blockRows = MatrixProduct.blockRows(target);
    Function<Code, Object> depth = code -> code.parameter(6);
    generated.implement(
        "productBlock", target, depth, (code, tier) -> MatrixProduct.emit(code, tier, blockRows));
    generated.implement(
        "productRow", target, depth, (code, tier) -> MatrixProduct.emit(code, tier, 1));
    return generated.instantiate(MethodHandles.lookup());
  }

  private static void emitFunction(Code code, CpuTarget target, Op function) {
    Lanes lanes = Lanes.of(code, target);
    code.loop(
        target.chains(),
        target.width(),
        lane -> {
          Lane x = lanes.load(code.parameter(0), code.add(code.parameter(1), lane));
          lanes.store(
              Operations.varying(function, Type.REAL, List.of(x)),
              code.parameter(2),
              code.add(code.parameter(3), lane));
        });
    code.preventInlining();
  }

  private static void emitUniforms(Code code, CpuTarget target) {
    Lanes lanes = Lanes.of(code, target);
    List<Lane> words =
        IntStream.range(2, 8).mapToObj(code::parameter).map(lanes::broadcast).toList();
    emitInPlace(
        code,
        target,
        1,
        in -> RandomLanes.uniforms(in.get(0), words.subList(0, 3), words.subList(3, 6)));
  }

  private static void emitDraws(Code code, CpuTarget target) {
    Lanes lanes = Lanes.of(code, target);
    List<Lane> words =
        IntStream.range(2, 7).mapToObj(code::parameter).map(lanes::broadcast).toList();
    emitInPlace(
        code,
        target,
        2,
        in -> {
          List<Lane> counter = List.of(RandomLanes.blocksOf(in.get(1)), words.get(0), words.get(1));
          return List.of(
              RandomLanes.pick(
                  in.get(1), RandomLanes.uniforms(in.get(0), counter, words.subList(2, 5))));
        });
  }

  private static void emitNormals(Code code, CpuTarget target) {
    emitInPlace(code, target, 2, in -> RandomLanes.normals(in.get(0), in.get(1)));
  }

  /** Replaces the rows at the first two parameters by a function of the first {@code inputs}. */
  private static void emitInPlace(
      Code code, CpuTarget target, int inputs, UnaryOperator<List<Lane>> function) {
    Lanes lanes = Lanes.of(code, target);
    Local rows = code.parameter(0);
    code.loop(
        target.chains(),
        target.width(),
        lane -> {
          Local first = code.add(code.parameter(1), lane);
          IntFunction<Local> index = row -> code.add(first, row * target.chains());
          List<Lane> results =
              function.apply(
                  IntStream.range(0, inputs)
                      .mapToObj(row -> lanes.load(rows, index.apply(row)))
                      .toList());
          for (int row = 0; row < results.size(); row++) {
            lanes.store(results.get(row), rows, index.apply(row));
          }
        });
    code.preventInlining();
  }
}
