package dev.lockstep.backend.cuda.draws;

import dev.lockstep.backend.ColumnLayout;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.cuda.driver.Arena;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import dev.lockstep.backend.cuda.storage.DrawStore;
import java.util.function.ObjIntConsumer;

/** The draws of a store, which are summarised on the device one column at a time. */
public final class CudaDraws implements Draws {
  private final DrawStore store;

  /** Takes over the store, and closes it when closed. */
  public CudaDraws(DrawStore store) {
    this.store = store;
  }

  /** Where draws are recorded. */
  public DrawStore store() {
    return store;
  }

  @Override
  public int columns() {
    return store.columns();
  }

  @Override
  public int chains() {
    return store.chains();
  }

  @Override
  public int length() {
    return store.length();
  }

  @Override
  public double[] read(int column) {
    return store.read(column);
  }

  @Override
  public double[][] readChains(int column, int from, int to) {
    int count = to - from;
    if (count == chains() || count == 0 || store.spills()) {
      return ColumnLayout.byChain(read(column), chains(), from, to);
    }
    try (Arena arena = store.gpu().arena()) {
      long size = (long) count * length();
      DeviceMemory some = arena.doubles(size);
      new Workspace(arena, size, new double[0])
          .launch("takeChains", size, store.resident(column), size, chains(), from, count, some);
      return ColumnLayout.byChain(some.readDoubles(), count, 0, count);
    }
  }

  @Override
  public void write(int column, double[] values) {
    store.write(column, values);
  }

  @Override
  public void forEachColumn(int[] chosen, double[] scores, ObjIntConsumer<Series> work) {
    try (Arena arena = store.gpu().arena()) {
      Workspace workspace = new Workspace(arena, (long) chains() * length(), scores);
      for (int column : chosen) {
        work.accept(new CudaSeries(workspace, store.resident(column), chains(), length()), column);
        workspace.releaseAll();
      }
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
