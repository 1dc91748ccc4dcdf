package dev.lockstep.engine.draws;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.Rows;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.diagnostics.engine.ChainTotals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Running totals of some columns for each chain, in memory that does not grow. Sums are of
 * distances from the chain's first draw, so that little cancels.
 *
 * <p>The host notes the sums at the end of each batch of draws. When there are too many batches,
 * they merge in pairs. Where they end depends on the number of draws alone, so the result does not
 * depend on how long the run was meant to be.
 */
final class Accumulators {
  /** The first and the latest draw, two sums, the moves, and a gathered copy of the values. */
  private static final int FIELDS = 6;

  /** Beyond this magnitude, or below its inverse, squares might leave the range of a double. */
  private static final double LARGEST_UNSCALED = 1e100;

  private final Groups groups;
  private final Ensemble ensemble;
  private final int chains;
  private final int[] columns;
  private final Rows values;
  private final Field count;
  private final Field first;
  private final Field latest;
  private final Field sums;
  private final Field squares;
  private final Field moves;
  private final HostValues sharedScales;
  private final Step add;
  private final List<double[]> batchEnds = new ArrayList<>();
  private double[] scales;
  private int batchLength = 1;

  /** Follows the chosen rows of {@code source}, for the first {@code chains} chains. */
  Accumulators(Groups groups, int chains, Field source, BitSet chosen) {
    this.groups = groups;
    ensemble = groups.ensemble();
    this.chains = chains;
    columns = chosen.stream().toArray();
    values = new Rows(groups, source, chosen);
    count = ensemble.field(1);
    first = ensemble.field(columns.length);
    latest = ensemble.field(columns.length);
    sums = ensemble.field(columns.length);
    squares = ensemble.field(columns.length);
    moves = ensemble.field(columns.length);
    scales = new double[columns.length];
    sharedScales = groups.values(columns.length);
    add = adding();
  }

  /** A bound on the memory for each chain, in reals, on the backend and on the host together. */
  static long rows(int columns, int chains) {
    return (long) columns * (FIELDS + mostBatches(chains)) + 1;
  }

  /** Few chains need more batches to tell their error. */
  private static int mostBatches(int chains) {
    return 2 * Math.max(4, (32 + chains - 1) / chains);
  }

  private Step adding() {
    Step.Writer writer = groups.writer("accumulate");
    Buffer in = writer.reads(values.field());
    Buffer scale = writer.reads(sharedScales);
    Buffer seen = writer.writes(count);
    Buffer origins = writer.writes(first);
    Buffer before = writer.writes(latest);
    Buffer sum = writer.writes(sums);
    Buffer sumOfSquares = writer.writes(squares);
    Buffer moved = writer.writes(moves);
    return writer.compile(
        code -> {
          Value starts = code.eq(code.load(seen, 0), 0);
          code.store(seen, 0, code.add(code.load(seen, 0), 1));
          code.loop(
              in.size(),
              i -> {
                Value x = code.load(in, i);
                Value origin = code.select(starts, x, code.load(origins, i));
                Value previous = code.select(starts, x, code.load(before, i));
                Value distance = code.mul(code.sub(x, origin), code.load(scale, i));
                code.store(origins, i, origin);
                code.store(before, i, x);
                code.addTo(sum, i, distance);
                code.addTo(sumOfSquares, i, code.square(distance));
                code.addTo(moved, i, code.toReal(code.not(code.eq(x, previous))));
              });
        });
  }

  void add(Tile tile) {
    values.refresh(tile);
    add.run(tile);
  }

  /** The number of draws after which {@link #endBatch} is due. */
  long batchEnd() {
    return (batchEnds.size() + 1L) * batchLength;
  }

  void endBatch() {
    if (batchEnds.isEmpty()) {
      chooseScales();
    }
    batchEnds.add(ensemble.read(sums));
    if (batchEnds.size() >= mostBatches(chains) && batchEnds.size() % 2 == 0) {
      for (int i = batchEnds.size() - 2; i >= 0; i -= 2) {
        batchEnds.remove(i);
      }
      batchLength *= 2;
    }
  }

  /** The first draw adds nothing to the sums, so it needs no scale yet. */
  private void chooseScales() {
    double[] all = ensemble.read(first);
    for (int row = 0; row < scales.length; row++) {
      double size = Arrays.stream(row(all, row)).map(Math::abs).max().orElseThrow();
      boolean extreme = size > LARGEST_UNSCALED || (size > 0 && size < 1 / LARGEST_UNSCALED);
      scales[row] = extreme ? Math.scalb(1.0, -Math.getExponent(size)) : 1;
    }
    sharedScales.set(0, scales);
  }

  /** The totals of those of its columns that are {@code wanted}, after {@code length} draws. */
  List<ChainTotals> totals(BitSet wanted, KeptColumns names, int length) {
    double[] allFirst = ensemble.read(first);
    double[] allSums = ensemble.read(sums);
    double[] allSquares = ensemble.read(squares);
    double[] allMoves = ensemble.read(moves);
    List<ChainTotals> totals = new ArrayList<>();
    for (int row = 0; row < columns.length; row++) {
      if (wanted.get(columns[row])) {
        double scale = scales[row];
        double[] origins = Arrays.stream(row(allFirst, row)).map(x -> x * scale).toArray();
        double[] sum = row(allSums, row);
        double[] within = row(allSquares, row);
        Arrays.setAll(within, c -> Math.max(0, within[c] - sum[c] / length * sum[c]));
        double[] means = means(origins, new double[chains], sum, length);
        totals.add(
            new ChainTotals(
                names.name(columns[row]),
                scale,
                length,
                means,
                within,
                row(allMoves, row),
                batchLength,
                batchMeans(origins, row)));
      }
    }
    return totals;
  }

  private List<double[]> batchMeans(double[] origins, int row) {
    List<double[]> means = new ArrayList<>();
    double[] start = new double[chains];
    for (double[] all : batchEnds) {
      double[] end = row(all, row);
      means.add(means(origins, start, end, batchLength));
      start = end;
    }
    return means;
  }

  private double[] means(double[] origins, double[] start, double[] end, int length) {
    return IntStream.range(0, chains)
        .mapToDouble(c -> origins[c] + (end[c] - start[c]) / length)
        .toArray();
  }

  private double[] row(double[] field, int row) {
    return Arrays.copyOfRange(field, row * ensemble.chains(), row * ensemble.chains() + chains);
  }

  /** Saves or restores the totals of {@code length} draws. */
  void exchange(Archive archive, int length) {
    archive.field("count", groups, count);
    archive.field("first", groups, first);
    archive.field("latest", groups, latest);
    archive.field("sums", groups, sums);
    archive.field("squares", groups, squares);
    archive.field("moves", groups, moves);
    scales = archive.reals("scales", scales);
    sharedScales.set(0, scales);
    batchLength = archive.count("batch_length", batchLength, 1, Math.max(1, length));
    for (int i = 0; i < length / batchLength; i++) {
      if (archive.restores()) {
        batchEnds.add(new double[columns.length * ensemble.chains()]);
      }
      batchEnds.set(i, archive.reals("batch_end." + i, batchEnds.get(i)));
    }
  }
}
