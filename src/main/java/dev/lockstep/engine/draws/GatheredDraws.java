package dev.lockstep.engine.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Groups;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The draws of groups that share lanes. The device fills a page for all lanes, from which the host
 * takes those of each active group, since the groups end at different lengths.
 */
final class GatheredDraws implements DrawStore {
  static final int LONGEST_PAGE = 256;

  private final Groups groups;
  private final Backend host;
  private final Recorder recorder;
  private final Recorder.Pages page;
  private final int chains;
  private final int pageLength;
  private final int valueColumns;

  /** For each group and each column, statistics last, the draws as {@code [draw][chain]}. */
  private final double[][][] columns;

  private int gathered;

  GatheredDraws(
      Groups groups, Backend device, Backend host, Recorder recorder, int chains, int length) {
    this.groups = groups;
    this.host = host;
    this.recorder = recorder;
    this.chains = chains;
    pageLength = Math.min(LONGEST_PAGE, length);
    page = recorder.allocate(device, groups.count() * groups.size(), pageLength);
    valueColumns = page.values().columns();
    columns = new double[groups.count()][valueColumns + page.statistics().columns()][0];
  }

  @Override
  public void clear() {
    gathered = 0;
    Stream.of(columns).forEach(own -> Arrays.fill(own, new double[0]));
  }

  @Override
  public void record(Tile tile, int draw) {
    recorder.record(tile, page, draw - gathered);
  }

  @Override
  public long nextPause() {
    return (long) gathered + pageLength;
  }

  @Override
  public void settle(int length) {
    int lanes = groups.count() * groups.size();
    for (int column = 0; length > gathered && column < columns[0].length; column++) {
      double[] all =
          column < valueColumns
              ? page.values().read(column)
              : page.statistics().read(column - valueColumns);
      for (int group : groups.active()) {
        double[] own = columns[group][column];
        if (own.length < length * chains) {
          own = Arrays.copyOf(own, Math.max(length * chains, own.length + own.length / 2));
          columns[group][column] = own;
        }
        for (int draw = gathered; draw < length; draw++) {
          System.arraycopy(
              all, (draw - gathered) * lanes + group * groups.size(), own, draw * chains, chains);
        }
      }
    }
    gathered = length;
  }

  @Override
  public Recorder.Pages pages(int group, int length) {
    Recorder.Pages own = recorder.allocate(host, chains, length);
    for (int column = 0; column < columns[group].length; column++) {
      double[] all = columns[group][column];
      double[] values = all.length == length * chains ? all : Arrays.copyOf(all, length * chains);
      if (column < valueColumns) {
        own.values().write(column, values);
      } else {
        own.statistics().write(column - valueColumns, values);
      }
    }
    return own;
  }

  /** The draws are held twice over while they are summarised. */
  @Override
  public boolean growTo(int length) {
    return DrawStore.admits(
        host, new Footprint(chains, 0, List.of(), 3 * columns[0].length, length));
  }

  void close() {
    page.values().close();
    page.statistics().close();
  }
}
