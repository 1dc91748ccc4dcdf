package dev.lockstep.engine.batch;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.engine.Jobs;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.RunSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * Fits batches of data sets on one device, and keeps their compiled code from batch to batch. The
 * bits of a fit depend on the settings, the seed, and its own id and data, and on nothing else. One
 * thread drives it.
 */
public final class Fitter implements AutoCloseable {
  /** The data sets that a thread takes at a time: enough that those of a shape fill its lanes. */
  private static final int SHARE = 128;

  private static final int SHARES_IN_BATCH = 4;

  private final Backend device;
  private final Backend host;
  private final boolean onHost;
  private final int lanes;
  private final String description;

  /** One for each thread that drives the device. */
  private final List<Scheduler> schedulers = new ArrayList<>();

  /**
   * Takes over a backend, which on the CPU should have one thread. The options' chains, warm-up and
   * draws are those of each data set, and they must have a seed.
   */
  public Fitter(Backend device, Options options) {
    this.device = device;
    onHost = device.info().name().equals("cpu");
    host = onHost ? device : Backends.open("cpu", 1);
    lanes = RunSpec.studyChains(options) * options.sampler.replicas();
    // Each thread drives the CPU as a backend of one thread, but users should read of them all.
    try (Backend all = Backends.open("cpu", options.threads)) {
      description = (onHost ? all : device).info().description();
    }
    Templates templates = new Templates(options.sampler);
    for (int i = 0; i < (onHost ? options.threads : 1); i++) {
      schedulers.add(new Scheduler(device, host, templates, options, onHost ? 1 : options.threads));
    }
  }

  /** Opens the device that a study's options name. */
  public static Fitter open(Options options) {
    // The study chooses the variables itself, and nobody could read a saved warm-up.
    Options each =
        options.with(copy -> copy.keep = List.of()).with(copy -> copy.saveWarmup = false);
    return new Fitter(options.with(copy -> copy.threads = 1).openBackend(), each);
  }

  /** The device, in a few words for people. */
  public String device() {
    return description;
  }

  /** A number of tasks that keeps the device busy. Memory grows with a batch, so keep near it. */
  public int batchSize() {
    return SHARES_IN_BATCH
        * schedulers.size()
        * (onHost ? SHARE : Math.max(1, device.info().defaultChains() / lanes));
  }

  /**
   * Fits every task, whatever the shapes of their data, and gives what {@code reader} makes of each
   * outcome, in the order of the tasks.
   *
   * @param reader is called once for each task, in any order and on several threads at once
   * @throws dev.lockstep.error.LockstepException if the device fails
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  public <T> List<T> fit(List<Task> tasks, Function<Outcome, T> reader) {
    List<T> results = new ArrayList<>(Collections.nCopies(tasks.size(), null));
    int threads = schedulers.size();
    // Equal shares, as many for each thread.
    int shares = onHost ? threads * -Math.floorDiv(-tasks.size(), SHARE * threads) : 1;
    Jobs.run(
        threads,
        shares,
        (thread, share) -> {
          int from = (int) ((long) tasks.size() * share / shares);
          int to = (int) (tasks.size() * (share + 1L) / shares);
          schedulers
              .get(thread)
              .fit(
                  tasks.subList(from, to),
                  (outcome, i) -> results.set(from + i, reader.apply(outcome)));
        });
    return results;
  }

  @Override
  public void close() {
    try (device;
        host) {
      schedulers.forEach(Scheduler::close);
    }
  }
}
