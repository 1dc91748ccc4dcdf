package dev.lockstep.engine.draws;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Transition;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.access.Monitoring;
import dev.lockstep.diagnostics.engine.ChainTotals;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a run keeps of its draws: the draws themselves, running totals, or some of each. */
public final class Storage implements AutoCloseable {
  private final KeptColumns columns;
  private final Superchains superchains;
  private final Recorder recorder;
  private final @Nullable Accumulators accumulators;
  private final Recorder.@Nullable Pages warmup;
  private final @Nullable DrawStore store;

  /** Makes room for {@code length} draws at first. Only a single group can have running totals. */
  public Storage(
      Backend device,
      Backend host,
      Chains chains,
      Transition transition,
      Retention retention,
      Superchains superchains,
      int length) {
    this.superchains = superchains;
    Groups groups = chains.groups();
    int count = superchains.chains();
    columns = retention.columns();
    recorder =
        new Recorder(chains, columns.prune(groups.code().report()), columns.kept(), transition);
    accumulators =
        retention.totalled().isEmpty()
            ? null
            : new Accumulators(groups, count, recorder.values(), retention.totalled());
    if (groups.shareLanes()) {
      store = new GatheredDraws(groups, device, host, recorder, count, length);
    } else {
      store = retention.streaming() ? null : new DeviceDraws(device, recorder, count, length);
    }
    warmup =
        retention.warmupLength() == 0
            ? null
            : recorder.allocate(device, count, retention.warmupLength());
  }

  /** Readies it for the draws of other groups. */
  public void clear() {
    if (store != null) {
      store.clear();
    }
  }

  /** Keeps a draw of warm-up, which must have been asked for. */
  public void keepWarmup(Tile tile, long iteration, int draw) {
    recorder.report(tile, iteration);
    recorder.record(tile, requireNonNull(warmup), draw);
  }

  public void keep(Tile tile, long iteration, int draw) {
    recorder.report(tile, iteration);
    if (store != null) {
      store.record(tile, draw);
    }
    if (accumulators != null) {
      accumulators.add(tile);
    }
  }

  /** The number of draws after which all tiles are to stop for {@link #pause}. */
  public long nextPause() {
    return accumulators == null ? requireNonNull(store).nextPause() : accumulators.batchEnd();
  }

  public void pause(int length) {
    if (accumulators != null) {
      accumulators.endBatch();
    }
    settle(length);
  }

  /** To be called before the draws so far are looked at. Threads may then take a group each. */
  public void settle(int length) {
    if (store != null) {
      store.settle(length);
    }
  }

  /** Makes room for a longer run, unless memory does not allow it and its summary. */
  public boolean growTo(int length) {
    return store == null || store.growTo(length);
  }

  /** A group's draws after warm-up, unless the run streams. They are valid until it grows. */
  public Optional<Phase> sampling(int group, int length) {
    return Optional.ofNullable(store).map(some -> named(some.pages(group, length)));
  }

  public Optional<Phase> warmup() {
    return Optional.ofNullable(warmup).map(this::named);
  }

  private Phase named(Recorder.Pages some) {
    return new Phase(
        new Table(columns.keptNames(), some.values()),
        new Table(recorder.statisticNames(), some.statistics()));
  }

  /**
   * The ESS that a target applies to, for the chosen ones of the kept variables, and for others
   * where that costs nothing. The rest are NaN.
   */
  public double[] ess(int group, BitSet chosen, int length) {
    return store == null
        ? Monitoring.assuredEss(totals(columns.kept(), length), superchains)
        : Monitoring.leastEss(store.pages(group, length).values(), chosen);
  }

  /** The summary of a run that streams. */
  public Summary streamed(int length, Facts facts, List<String> warnings) {
    return Monitoring.summarize(
        totals(columns.kept(), length), superchains, Optional.of(facts), warnings);
  }

  /** The summary of the parameters that are not kept, if there are any. */
  public Optional<Summary> watched(int length) {
    return Optional.of(columns.watched())
        .filter(some -> !some.isEmpty())
        .map(
            some ->
                Monitoring.summarize(
                    totals(some, length), superchains, Optional.empty(), List.of()));
  }

  private List<ChainTotals> totals(BitSet some, int length) {
    return requireNonNull(accumulators).totals(some, columns, length);
  }

  /** Saves or restores what it has of a single group's first draws, and of its warm-up. */
  public void exchange(Archive archive, int length) {
    if (store instanceof DeviceDraws draws) {
      exchange(archive.within("draws"), draws.all(), length);
    }
    if (warmup != null) {
      exchange(archive.within("warmup_draws"), warmup, warmup.values().length());
    }
    if (accumulators != null) {
      accumulators.exchange(archive.within("totals"), length);
    }
  }

  private void exchange(Archive archive, Recorder.Pages pages, int length) {
    for (int i = 0; i < pages.values().columns(); i++) {
      exchange(archive, "column." + i, pages.values(), i, length);
    }
    for (int i = 0; i < pages.statistics().columns(); i++) {
      exchange(archive, recorder.statisticNames().get(i), pages.statistics(), i, length);
    }
  }

  private static void exchange(Archive archive, String name, Draws draws, int column, int length) {
    int size = draws.chains() * length;
    if (archive.restores()) {
      double[] stored = archive.reals(name, new double[size]);
      draws.write(column, Arrays.copyOf(stored, draws.chains() * draws.length()));
    } else {
      archive.reals(name, Arrays.copyOf(draws.read(column), size));
    }
  }

  /** A single group's draws stay open, since they pass to its posterior. */
  @Override
  public void close() {
    if (store instanceof GatheredDraws draws) {
      draws.close();
    }
  }
}
