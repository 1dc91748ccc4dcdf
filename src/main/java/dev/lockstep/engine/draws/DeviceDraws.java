package dev.lockstep.engine.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Tile;
import java.util.ArrayList;
import java.util.List;

/** The draws of a single group, which stay where they were made. */
final class DeviceDraws implements DrawStore {
  private final Backend backend;
  private final Recorder recorder;
  private final List<Integer> stretches = new ArrayList<>();
  private Recorder.Pages pages;

  DeviceDraws(Backend backend, Recorder recorder, int chains, int length) {
    this.backend = backend;
    this.recorder = recorder;
    pages = recorder.allocate(backend, chains, length);
    stretches.add(length);
  }

  @Override
  public void record(Tile tile, int draw) {
    recorder.record(tile, pages, draw);
  }

  @Override
  public Recorder.Pages pages(int group, int length) {
    if (pages.values().length() != length) {
      // A run is shortened only as it ends.
      stretches.add(Math.max(0, length - pages.values().length()));
      pages =
          new Recorder.Pages(
              backend.resize(pages.values(), length), backend.resize(pages.statistics(), length));
    }
    return pages;
  }

  /** All the room that there is, filled or not. */
  Recorder.Pages all() {
    return pages;
  }

  @Override
  public boolean growTo(int length) {
    Draws values = pages.values();
    int columns = values.columns() + pages.statistics().columns();
    Footprint needed =
        new Footprint(values.chains(), 0, List.of(), columns, length, List.copyOf(stretches));
    boolean fits = DrawStore.admits(backend, needed);
    pages = fits ? pages(0, length) : pages;
    return fits;
  }
}
