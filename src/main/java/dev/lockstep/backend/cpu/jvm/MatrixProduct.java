package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.code.Code;
import dev.lockstep.backend.cpu.jvm.code.Lanes;
import dev.lockstep.backend.cpu.jvm.code.Local;
import dev.lockstep.backend.cpu.lanes.Lane;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * A uniform matrix times a vector in each lane. Every result is summed in the order of the vector's
 * elements, so the blocking leaves no trace in its bits.
 */
final class MatrixProduct {
  /** The vector's rows are taken this many at a time, which stay in the first-level cache. */
  private static final int DEPTH = 64;

  /** The most vectors side by side in a block. */
  private static final int MOST_VECTORS = 4;

  private final RowRoutines routines;
  private final int chains;
  private final int blockRows;

  MatrixProduct(CpuTarget target) {
    this.routines = RowRoutines.of(target);
    this.chains = target.chains();
    this.blockRows = blockRows(target);
  }

  /**
   * Computes a {@link Product} whose vector has {@code depth} rows and whose result has {@code
   * rows}.
   */
  void multiply(
      double[] matrix,
      int matrixAt,
      boolean transposed,
      double[] vector,
      int vectorAt,
      int depth,
      double[] result,
      int resultAt,
      int rows,
      boolean adds) {
    int resultStride = transposed ? 1 : depth;
    int vectorStride = transposed ? rows : 1;
    int done = 0;
    do {
      int count = Math.min(DEPTH, depth - done);
      int from = vectorAt + done * chains;
      boolean continues = adds || done > 0;
      int row = 0;
      while (row < rows) {
        int at = matrixAt + row * resultStride + done * vectorStride;
        int to = resultAt + row * chains;
        if (rows - row >= blockRows) {
          routines.productBlock(
              matrix, at, resultStride, vectorStride, vector, from, count, result, to, continues);
          row += blockRows;
        } else {
          routines.productRow(
              matrix, at, resultStride, vectorStride, vector, from, count, result, to, continues);
          row++;
        }
      }
      done += count;
    } while (done < depth);
  }

  /** As many rows as let the sums fill half the registers: 32 with 512-bit vectors, else 16. */
  static int blockRows(CpuTarget target) {
    int sums = target.width() >= 8 ? 16 : 8;
    return Math.min(8, sums / target.vectors());
  }

  /** Emits {@link RowRoutines#productBlock} for a number of rows. */
  static void emit(Code code, CpuTarget target, int rows) {
    if (target.vectors() <= MOST_VECTORS) {
      emitBlock(code, target, rows, target.vectors(), 0);
    } else {
      code.loop(
          target.chains(),
          MOST_VECTORS * target.width(),
          lane -> emitBlock(code, target, rows, MOST_VECTORS, lane));
    }
    code.preventInlining();
  }

  private static void emitBlock(
      Code code, CpuTarget target, int rows, int vectors, Object firstLane) {
    Lanes lanes = Lanes.of(code, target);
    Local result = code.parameter(7);
    Local resultAt = code.add(code.parameter(8), firstLane);
    Local vectorAt = code.add(code.parameter(5), firstLane);
    IntFunction<Local> resultIndex =
        i -> code.add(resultAt, i / vectors * target.chains() + i % vectors * target.width());
    Lane[] sums = new Lane[rows * vectors];
    Arrays.setAll(sums, i -> lanes.variable(lanes.real(0)));
    code.ifPositive(
        code.parameter(9),
        () -> {
          for (int i = 0; i < sums.length; i++) {
            lanes.assign(sums[i], lanes.load(result, resultIndex.apply(i)));
          }
        },
        () -> {});
    // The bound changes nothing, but a loop that C2 knows to be short gets no safepoint.
    code.loop(
        code.min(code.parameter(6), DEPTH),
        1,
        k -> {
          Local vectorRow = code.add(vectorAt, code.multiply(k, target.chains()));
          Lane[] x = new Lane[vectors];
          Arrays.setAll(
              x, v -> lanes.load(code.parameter(4), code.add(vectorRow, v * target.width())));
          Local column = code.add(code.parameter(1), code.multiply(k, code.parameter(3)));
          for (int row = 0; row < rows; row++) {
            Local index = code.add(column, code.multiply(code.parameter(2), row));
            Lane coefficient = lanes.broadcast(code.element(code.parameter(0), index));
            for (int v = 0; v < vectors; v++) {
              Lane sum = sums[row * vectors + v];
              lanes.assign(sum, coefficient.mulAdd(x[v], sum));
            }
          }
        });
    for (int i = 0; i < sums.length; i++) {
      lanes.store(sums[i], result, resultIndex.apply(i));
    }
  }
}
