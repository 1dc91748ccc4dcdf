package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.batch.Crew;
import dev.lockstep.batch.Fitter;
import dev.lockstep.batch.Outcome;
import dev.lockstep.batch.Task;
import dev.lockstep.batch.Templates;
import dev.lockstep.batch.Terms;
import dev.lockstep.batch.Usher;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.error.InputException;
import dev.lockstep.model.access.Models;
import dev.lockstep.sampler.adapt.RoundWarmup;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits data sets in shared lanes where it can, and else each by a small run of its own. */
final class BatchFitter implements Fitter {
  private static final int USUAL_CHAINS = 8;

  /** MEADS tunes each fold of chains from another. */
  private static final int CHAINS_FOR_MEADS = 32;

  /** With more chains, a data set fills a tile by itself. */
  private static final int MOST_SHARING_CHAINS = 32;

  /** Each lane multiplies by its own dense metric, which costs more than most gradients beyond. */
  private static final int USUALLY_DENSE = 32;

  private static final int LARGEST_DENSE = 64;

  /** The data sets that a thread takes at a time: enough that most of its rounds are full. */
  private static final int SHARE = 128;

  private static final int SHARES_IN_BATCH = 4;

  /** The runs of their own that a thread gets from a batch. They differ in length. */
  private static final int ALONE_IN_BATCH = 16;

  /** A batch for a GPU fills it several times over, since few rounds seat every data set. */
  private static final int GPU_FILLS = 4;

  private final Backend device;
  private final Backend host;
  private final Settings settings;
  private final long seed;
  private final boolean onHost;
  private final String description;

  /** One for each thread that drives the device, or none if the settings rule out sharing. */
  private final List<Usher> ushers = new ArrayList<>();

  /** Takes over a backend, which on the CPU should have one thread. */
  BatchFitter(Backend device, Settings asked) {
    this.device = device;
    onHost = device.name().equals(Device.CPU.label());
    host = onHost ? device : Backends.open(Device.CPU.label(), 1);
    seed = asked.chosenSeed();
    boolean meads = asked.sampler.name().equals(Sampler.meads().name());
    settings =
        asked
            .chains(asked.chains.orElse(meads ? CHAINS_FOR_MEADS : USUAL_CHAINS))
            .progress(ignored -> {});
    // Each thread drives the CPU as a backend of one thread, but users should read of them all.
    try (Backend all = Backends.open(Device.CPU.label(), settings.threads)) {
      description = (onHost ? all : device).description();
    }
    Optional<Templates> templates = terms().map(Templates::new);
    for (int i = 0; templates.isPresent() && i < drivers(); i++) {
      ushers.add(new Usher(device, host, templates.get(), settings.threads / drivers()));
    }
  }

  /** The way in for {@code access.Fitters}. */
  static Fitter open(Settings settings) {
    return new BatchFitter(Backends.open(settings.backend(), 1), settings);
  }

  /** The settings for shared lanes, unless they ask for something that only a run can do. */
  private Optional<Terms> terms() {
    Metric.Form form = settings.metric.form;
    int chains = settings.chains.getAsInt();
    boolean learnt =
        form == Metric.Form.AUTO || form == Metric.Form.DIAGONAL || form == Metric.Form.DENSE;
    if (!learnt
        || chains > MOST_SHARING_CHAINS
        || settings.start.kind != Start.Kind.RANDOM
        || settings.stepSize.isPresent()
        || settings.untilEss.isPresent()
        || settings.saveWarmup) {
      return Optional.empty();
    }
    int denseUpTo =
        form == Metric.Form.AUTO ? USUALLY_DENSE : form == Metric.Form.DENSE ? LARGEST_DENSE : 0;
    int largest = form == Metric.Form.DENSE ? LARGEST_DENSE : Integer.MAX_VALUE;
    return settings
        .sampler
        .recipe
        .inRounds()
        .map(
            sampler ->
                new RoundWarmup.Terms(
                    sampler,
                    chains,
                    settings.warmup,
                    settings.targetAcceptance,
                    settings.draws.isEmpty()))
        .map(warmup -> new Terms(seed, warmup, settings.draws, settings.thin, denseUpTo, largest));
  }

  private int drivers() {
    return onHost ? settings.threads : 1;
  }

  @Override
  public String device() {
    return description;
  }

  @Override
  public int batchSize() {
    if (ushers.isEmpty()) {
      return ALONE_IN_BATCH * drivers();
    }
    return onHost
        ? SHARE * SHARES_IN_BATCH * drivers()
        : GPU_FILLS * device.defaultChains() / settings.chains.getAsInt();
  }

  @Override
  public <T> List<T> fit(List<Task> tasks, Function<Outcome, T> reader) {
    List<T> results = new ArrayList<>(Collections.nCopies(tasks.size(), null));
    TracedModel[] left = new TracedModel[tasks.size()];
    if (!ushers.isEmpty()) {
      // Equal shares, as many for each thread.
      int shares = onHost ? drivers() * -Math.floorDiv(-tasks.size(), SHARE * drivers()) : 1;
      Crew.run(
          drivers(),
          shares,
          (member, share) -> {
            int from = (int) ((long) tasks.size() * share / shares);
            int to = (int) (tasks.size() * (share + 1L) / shares);
            ushers
                .get(member)
                .fit(
                    tasks.subList(from, to),
                    (outcome, i) -> results.set(from + i, reader.apply(outcome)),
                    (model, i) -> left[from + i] = model);
          });
    }
    int[] alone =
        IntStream.range(0, left.length).filter(i -> ushers.isEmpty() || left[i] != null).toArray();
    Crew.run(
        drivers(),
        alone.length,
        (member, job) -> {
          int i = alone[job];
          results.set(i, alone(tasks.get(i), left[i], reader));
        });
    return results;
  }

  /** Runs one data set, whose model is traced first if it has not been. */
  private <T> T alone(Task task, @Nullable TracedModel traced, Function<Outcome, T> reader) {
    Fit fit;
    try {
      TracedModel model = traced == null ? Models.traced(task.model().get()) : traced;
      fit = new Run(device, model, settings.seed(task.seed(seed))).fit();
    } catch (InputException e) {
      return reader.apply(Outcome.Failed.of(task, e));
    }
    try (Posterior posterior = fit.posterior()) {
      return reader.apply(new Outcome.Fitted(task, posterior.summary(), posterior::draws));
    }
  }

  @Override
  public void close() {
    try (device;
        host) {
      ushers.forEach(Usher::close);
    }
  }
}
