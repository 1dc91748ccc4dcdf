package dev.lockstep.backend.cpu;

import dev.lockstep.backend.cpu.engine.Arena;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Region;
import dev.lockstep.backend.cpu.engine.Routine;
import dev.lockstep.backend.cpu.engine.Routines;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sums over chains, in the order of the chains whatever the tiles and threads. */
final class Reductions {
  /** The lanes of the widest tile. */
  static final int LARGEST_SMALL_GROUP = 32;

  /** Below this many multiplications, waking other threads costs more than it saves. */
  private static final long WORTH_SHARING = 1 << 22;

  /** A Gram matrix takes in this many chains at a time. */
  private static final int BATCH = 128;

  /** Sums copy this many rows to the heap at a time, so as to leave little garbage. */
  private static final int ROWS_HELD = 16;

  private final CpuEnsemble ensemble;
  private final Engine engine;
  private final Arena arena;
  private final Workers workers;
  private final int lanes;
  private final Map<Integer, Gram> grams = new HashMap<>();

  Reductions(CpuEnsemble ensemble, Engine engine, Arena arena, Workers workers) {
    this.ensemble = ensemble;
    this.engine = engine;
    this.arena = arena;
    this.workers = workers;
    this.lanes = engine.target().chains();
  }

  double[] sums(CpuField field) {
    double[] sums = new double[field.rows()];
    double[] held = new double[Math.min(ROWS_HELD, sums.length) * lanes];
    for (int tile = 0; tile < ensemble.tiles(); tile++) {
      for (int first = 0; first < sums.length; first += ROWS_HELD) {
        int end = Math.min(sums.length, first + ROWS_HELD);
        field.region(tile).read(field.offset(tile, first), held, 0, (end - first) * lanes);
        addRows(held, ensemble.chainsIn(tile), sums, first, end);
      }
    }
    return sums;
  }

  private void addRows(double[] held, int count, double[] sums, int firstRow, int endRow) {
    for (int row = firstRow; row < endRow; row++) {
      double sum = sums[row];
      for (int at = (row - firstRow) * lanes, end = at + count; at < end; at++) {
        sum += held[at];
      }
      sums[row] = sum;
    }
  }

  /** The sums of small groups, from a field's copy. */
  static double[][] sums(double[] values, int rows, int groups) {
    double[][] sums = new double[groups][rows];
    int size = values.length / Math.max(1, rows * groups);
    for (int row = 0, at = 0; row < rows; row++) {
      for (int group = 0; group < groups; group++) {
        double sum = 0;
        for (int end = at + size; at < end; at++) {
          sum += values[at];
        }
        sums[group][row] = sum;
      }
    }
    return sums;
  }

  /** The same for Gram matrices. */
  static double[][] gram(double[] values, int rows, int groups) {
    double[][] grams = new double[groups][rows * rows];
    int chains = values.length / Math.max(1, rows);
    int size = chains / groups;
    for (int group = 0; group < groups; group++) {
      for (int i = 0; i < rows; i++) {
        for (int j = 0; j <= i; j++) {
          double sum = 0;
          for (int chain = group * size; chain < (group + 1) * size; chain++) {
            sum += values[i * chains + chain] * values[j * chains + chain];
          }
          grams[group][i * rows + j] = sum;
          grams[group][j * rows + i] = sum;
        }
      }
    }
    return grams;
  }

  /** The product of a field, as a {@code [row][chain]} matrix, with its transpose. */
  double[] gram(CpuField field) {
    return grams.computeIfAbsent(field.rows(), Gram::new).of(field);
  }

  /** The memory for Gram matrices of one size. A band is some columns, with one in each lane. */
  private final class Gram {
    private final int rows;
    private final int bands;
    private final int batch = Math.min(BATCH, ensemble.tiles() * lanes);
    private final double[] byChain;
    private final double[] byBand;
    private final double[] zeros;
    private final Region matrix;
    private final Region columns;
    private final Region sums;
    private final Routine product;
    private final Workers.Task multiply = this::multiply;

    Gram(int rows) {
      this.rows = rows;
      bands = (rows + lanes - 1) / lanes;
      byChain = new double[rows * batch];
      byBand = new double[bands * batch * lanes];
      zeros = new double[rows * lanes];
      matrix = arena.holding(new double[byChain.length]);
      columns = arena.allocate(byBand.length);
      sums = arena.allocate((long) bands * zeros.length);
      Buffer all = Buffer.shared("all", byChain.length);
      Buffer some = Buffer.input("some", batch);
      Buffer band = Buffer.state("band", rows);
      List<Statement> body = List.of(new Product(band, all, some, false, true));
      product = Routines.of(new Program("gram", List.of(all, some, band), body), engine);
    }

    double[] of(CpuField field) {
      for (int band = 0; band < bands; band++) {
        sums.write(band * zeros.length, zeros, 0, zeros.length);
      }
      for (int tile = 0; tile < ensemble.tiles(); tile += batch / lanes) {
        load(field, tile);
        if ((long) rows * rows * batch >= WORTH_SHARING) {
          workers.run(bands, multiply);
        } else {
          for (int band = 0; band < bands; band++) {
            multiply(0, band);
          }
        }
      }
      double[] gram = new double[Math.multiplyExact(rows, rows)];
      for (int first = 0; first < rows; first += lanes) {
        for (int row = 0; row < rows; row++) {
          int count = Math.min(lanes, rows - first);
          sums.read(first * rows + row * lanes, gram, row * rows + first, count);
        }
      }
      return gram;
    }

    /** Lays a batch out both ways. What it has beyond the last chain is zero. */
    private void load(CpuField field, int firstTile) {
      Arrays.fill(byChain, 0);
      int end = Math.min(ensemble.tiles(), firstTile + batch / lanes);
      for (int row = 0; row < rows; row++) {
        for (int tile = firstTile; tile < end; tile++) {
          int at = row * batch + (tile - firstTile) * lanes;
          field.region(tile).read(field.offset(tile, row), byChain, at, ensemble.chainsIn(tile));
        }
        int column = row / lanes * batch * lanes + row % lanes;
        for (int chain = 0; chain < batch; chain++) {
          byBand[column + chain * lanes] = byChain[row * batch + chain];
        }
      }
      matrix.write(0, byChain, 0, byChain.length);
      columns.write(0, byBand, 0, byBand.length);
    }

    private void multiply(int worker, int band) {
      Core core = ensemble.core(worker);
      core.reserve(product);
      core.bind(0, matrix, 0);
      core.bind(1, columns, band * batch * lanes);
      core.bind(2, sums, band * zeros.length);
      core.run(product);
    }
  }
}
