package dev.lockstep.run;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.access.Monitoring;
import dev.lockstep.diagnostics.engine.ChainTotals;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Archive;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Recorder;
import dev.lockstep.sampler.Sampling;
import dev.lockstep.sampler.Scheme;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a run keeps of its draws: the draws themselves, running totals, or some of each. */
public final class Storage implements Sampling.Sink {
  private final Backend backend;
  private final Shape shape;
  private final Recorder recorder;
  private final @Nullable Accumulators accumulators;
  private final Recorder.@Nullable Pages warmup;
  private final List<Integer> stretches = new ArrayList<>();
  private Recorder.@Nullable Pages pages;

  /**
   * What is to be kept.
   *
   * @param streaming whether that is only running totals
   * @param length the draws of each chain to make room for at first
   * @param warmupLength the draws to keep of each chain's warm-up
   */
  public record Shape(
      Selection selection,
      boolean streaming,
      Superchains superchains,
      int length,
      int warmupLength) {
    /** What a run takes whose sampler has {@code stateRows} for each of {@code replicas} lanes. */
    public Footprint footprint(CompiledModel model, long stateRows, int replicas) {
      int chains = superchains.chains();
      long rows = stateRows + Accumulators.rows(totalled().cardinality(), chains);
      int kept = selection.kept().cardinality();
      rows += kept < model.source().columns().size() ? kept : 0;
      int draws = (int) Math.min(Integer.MAX_VALUE, (long) length + warmupLength);
      return streaming
          ? new Footprint(chains, rows * replicas, model.programs(), 0, 1)
          : new Footprint(
              chains, rows * replicas, model.programs(), kept + Recorder.MOST_STATISTICS, draws);
    }

    private BitSet totalled() {
      return streaming ? selection.needed() : selection.watched();
    }
  }

  public Storage(Backend backend, Chains chains, CompiledModel model, Scheme scheme, Shape shape) {
    this.backend = backend;
    this.shape = shape;
    Selection selection = shape.selection();
    int count = shape.superchains().chains();
    recorder = new Recorder(chains, selection.prune(model.report()), selection.kept(), scheme);
    accumulators =
        shape.totalled().isEmpty()
            ? null
            : new Accumulators(chains.ensemble(), count, recorder.values(), shape.totalled());
    pages = shape.streaming() ? null : recorder.allocate(backend, count, shape.length());
    stretches.add(shape.length());
    warmup =
        shape.warmupLength() == 0 ? null : recorder.allocate(backend, count, shape.warmupLength());
  }

  public Superchains superchains() {
    return shape.superchains();
  }

  /** Keeps a draw of warm-up, which must have been asked for. */
  public void keepWarmup(Tile tile, long iteration, int draw) {
    recorder.report(tile, iteration);
    recorder.record(tile, requireNonNull(warmup), draw);
  }

  @Override
  public void keep(Tile tile, long iteration, int draw) {
    recorder.report(tile, iteration);
    if (pages != null) {
      recorder.record(tile, pages, draw);
    }
    if (accumulators != null) {
      accumulators.add(tile);
    }
  }

  @Override
  public long nextPause() {
    return accumulators == null ? Integer.MAX_VALUE : accumulators.batchEnd();
  }

  @Override
  public void pause() {
    if (accumulators != null) {
      accumulators.endBatch();
    }
  }

  /** Whether memory allows a longer run, and its summary. */
  public boolean canGrowTo(int length) {
    if (pages != null) {
      Draws values = pages.values();
      int columns = values.columns() + pages.statistics().columns();
      try {
        backend.admit(
            new Footprint(values.chains(), 0, List.of(), columns, length, List.copyOf(stretches)));
      } catch (InputException tooLarge) {
        return false;
      }
    }
    return true;
  }

  public void resize(int length) {
    if (pages != null && pages.values().length() != length) {
      // A run is shortened only as it ends.
      stretches.add(Math.max(0, length - pages.values().length()));
      pages =
          new Recorder.Pages(
              backend.resize(pages.values(), length), backend.resize(pages.statistics(), length));
    }
  }

  /** The draws after warm-up, unless the run streams. They are valid until it is resized. */
  public Optional<Phase> sampling() {
    return Optional.ofNullable(pages).map(this::named);
  }

  public Optional<Phase> warmup() {
    return Optional.ofNullable(warmup).map(this::named);
  }

  private Phase named(Recorder.Pages some) {
    return new Phase(
        new Table(shape.selection().keptNames(), some.values()),
        new Table(recorder.statisticNames(), some.statistics()));
  }

  /**
   * The ESS that a target applies to, for the chosen ones of the kept variables, and for others
   * where that costs nothing. The rest are NaN.
   */
  public double[] ess(BitSet chosen, int length) {
    return pages == null
        ? Monitoring.assuredEss(totals(shape.selection().kept(), length), superchains())
        : Monitoring.leastEss(pages.values(), chosen);
  }

  /** The summary of a run that streams. */
  public Summary streamed(int length, Facts facts, List<String> warnings) {
    return Monitoring.summarize(
        totals(shape.selection().kept(), length), superchains(), Optional.of(facts), warnings);
  }

  /** The summary of the parameters that are not kept, if there are any. */
  public Optional<Summary> watched(int length) {
    return Optional.of(shape.selection().watched())
        .filter(columns -> !columns.isEmpty())
        .map(
            columns ->
                Monitoring.summarize(
                    totals(columns, length), superchains(), Optional.empty(), List.of()));
  }

  private List<ChainTotals> totals(BitSet columns, int length) {
    return requireNonNull(accumulators).totals(columns, shape.selection(), length);
  }

  /** Saves or restores what it has of the first {@code length} draws, and of warm-up. */
  public void exchange(Archive archive, int length) {
    sampling().ifPresent(phase -> exchange(archive.within("draws"), phase, length));
    warmup()
        .ifPresent(phase -> exchange(archive.within("warmup_draws"), phase, shape.warmupLength()));
    if (accumulators != null) {
      accumulators.exchange(archive.within("totals"), length);
    }
  }

  private static void exchange(Archive archive, Phase phase, int length) {
    Draws values = phase.values().draws();
    for (int i = 0; i < values.columns(); i++) {
      exchange(archive, "column." + i, values, i, length);
    }
    Table statistics = phase.statistics().orElseThrow();
    for (String name : statistics.names()) {
      exchange(archive, name, statistics.draws(), statistics.column(name), length);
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
}
