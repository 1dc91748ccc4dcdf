package dev.lockstep.backend.cpu.draws;

import dev.lockstep.backend.ColumnLayout;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Series;
import dev.lockstep.error.limit.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;

/**
 * Draws on the heap. A run that goes on adds a stretch and copies nothing, since touching fresh
 * memory can cost more than making the draws.
 */
public final class CpuDraws implements Draws {
  /** Four series, three arrays of places, and the radix sort's keys and items. */
  private static final int SORTING_COLUMNS = 7;

  /** The arrays with an element for each chain that moments take. */
  private static final int ROWS = 12;

  /** Fewer values than this are not worth another thread's help to allocate. */
  private static final int WORTH_SHARING = 1 << 18;

  private final int columns;
  private final int chains;
  private int length;
  private final ParallelFor parallel;

  /** In order, each of them full, and none once closed. */
  private final List<Stretch> stretches = new ArrayList<>();

  /** The draws from {@code first} on, in an array for each column so that they may pass 2^31. */
  public static final class Stretch {
    private final int first;
    private final double[][] values;

    private Stretch(int first, double[][] values) {
      this.first = first;
      this.values = values;
    }

    public int first() {
      return first;
    }

    /** The storage, not a copy: {@code [draw][chain]} with the chain fastest. */
    public double[] column(int column) {
      return values[column];
    }
  }

  public CpuDraws(int columns, int chains, int length, ParallelFor parallel) {
    this.columns = columns;
    this.chains = chains;
    this.parallel = parallel;
    extend(length);
  }

  /**
   * The most memory that summarising a column takes, in multiples of the column's size.
   *
   * @param extended whether it has several stretches to join
   */
  public static double workingColumns(int chains, int length, boolean extended) {
    return SORTING_COLUMNS
        + (extended ? 1 : 0)
        + (double) ROWS / length
        + FftLaggedProducts.workingColumns(chains);
  }

  public void resize(int newLength) {
    checkOpen();
    if (newLength > length) {
      extend(newLength);
    } else if (newLength < length) {
      shorten(newLength);
    }
  }

  private void extend(int newLength) {
    int size = Math.multiplyExact(chains, newLength) - chains * length;
    double[][] values = new double[columns][];
    ParallelFor loop = (long) columns * size < WORTH_SHARING ? ParallelFor.SERIAL : parallel;
    loop.run(columns, i -> values[i] = new double[size]);
    stretches.add(new Stretch(length, values));
    length = newLength;
  }

  /** Replaces one column at a time, so that no more than one is ever held twice. */
  private void shorten(int newLength) {
    Stretch last = stretchOf(Math.max(0, newLength - 1));
    stretches.removeIf(stretch -> stretch.first > last.first);
    for (int i = 0; i < columns; i++) {
      last.values[i] = Arrays.copyOf(last.values[i], chains * (newLength - last.first));
    }
    length = newLength;
  }

  /** The stretch that holds a draw. */
  public Stretch stretchOf(int draw) {
    checkOpen();
    Objects.checkIndex(draw, length);
    int index = stretches.size() - 1;
    while (stretches.get(index).first > draw) {
      index--;
    }
    return stretches.get(index);
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public int chains() {
    return chains;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public double[] read(int column) {
    return join(column, new double[chains * length]);
  }

  @Override
  public double[][] readChains(int column, int from, int to) {
    checkOpen();
    double[][] byChain = new double[to - from][length];
    for (Stretch stretch : stretches) {
      ColumnLayout.copyChains(stretch.column(column), chains, from, byChain, stretch.first);
    }
    return byChain;
  }

  @Override
  public void write(int column, double[] source) {
    checkOpen();
    if (source.length != chains * length) {
      throw new IllegalArgumentException(
          source.length + " values for " + chains * length + " draws");
    }
    for (Stretch stretch : stretches) {
      double[] target = stretch.column(column);
      System.arraycopy(source, stretch.first * chains, target, 0, target.length);
    }
  }

  @Override
  public void forEachColumn(int[] chosen, double[] scores, ObjIntConsumer<Series> work) {
    AtomicInteger next = new AtomicInteger();
    parallel.run(
        Math.min(chosen.length, workers()),
        worker -> {
          Workspace workspace = Workspace.borrow(chains * length, scores);
          for (int i = next.getAndIncrement(); i < chosen.length; i = next.getAndIncrement()) {
            work.accept(series(chosen[i], workspace), chosen[i]);
            workspace.releaseAll();
          }
          workspace.giveBack();
        });
  }

  private Series series(int column, Workspace workspace) {
    double[] values =
        stretches.size() == 1 ? stretches.get(0).column(column) : join(column, workspace.column());
    return new CpuSeries(workspace, values, chains, length);
  }

  private double[] join(int column, double[] whole) {
    checkOpen();
    for (Stretch stretch : stretches) {
      double[] part = stretch.column(column);
      System.arraycopy(part, 0, whole, stretch.first * chains, part.length);
    }
    return whole;
  }

  /** As many columns at once as half the free heap has working memory for. */
  private int workers() {
    double each =
        workingColumns(chains, length, stretches.size() > 1) * chains * length * Double.BYTES;
    return (int) Math.min(columns, Math.max(1, Heap.free() / 2.0 / each));
  }

  @Override
  public void close() {
    stretches.clear();
  }

  private void checkOpen() {
    if (stretches.isEmpty()) {
      throw new IllegalStateException("the draws are closed");
    }
  }
}
