package dev.lockstep.study;

import dev.lockstep.engine.batch.Fitter;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.engine.spec.Options;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A fitter on a thread of its own. A batch may take minutes, and meanwhile the caller's thread must
 * hand on the fits that have finished, and notice a request to stop.
 */
final class FitterThread implements AutoCloseable {
  private static final long POLL_MILLIS = 50;
  private static final long DELIVERY_NANOS = Duration.ofSeconds(1).toNanos();

  private final ExecutorService driver = Executors.newSingleThreadExecutor(FitterThread::thread);
  private final Fitter fitter;

  /** Takes consecutive data sets and their fits, on the caller's thread. */
  interface Delivery extends BiConsumer<List<Replicate>, List<ReplicateFit>> {}

  FitterThread(Options options) {
    try {
      fitter = call(() -> Fitter.open(options));
    } catch (RuntimeException | Error failure) {
      driver.shutdown();
      throw failure;
    }
  }

  private static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "lockstep-study");
    thread.setDaemon(true);
    return thread;
  }

  String device() {
    return fitter.device();
  }

  int batchSize() {
    return fitter.batchSize();
  }

  /**
   * Fits jobs and delivers them in order, until all are done, {@code stop} holds, or the thread is
   * interrupted. An interrupt is left standing.
   *
   * @return whether all were delivered
   */
  boolean fit(List<Job> jobs, BooleanSupplier stop, Delivery delivery) {
    if (stop.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      return false;
    }
    Batch batch = new Batch(jobs, delivery);
    Future<?> work = driver.submit(() -> fitter.fit(batch.tasks, batch::store));
    Throwable failure = null;
    try {
      watch(work, stop, batch);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      failure = e.getCause();
    } finally {
      work.cancel(true);
      // The driver takes this up only when it has left the batch.
      call(() -> true);
    }
    batch.deliver();
    if (failure != null) {
      throw unchecked(failure);
    }
    return batch.delivered == jobs.size();
  }

  private static void watch(Future<?> work, BooleanSupplier stop, Batch batch)
      throws InterruptedException, ExecutionException {
    for (long last = System.nanoTime(); !stop.getAsBoolean(); ) {
      try {
        work.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
        return;
      } catch (TimeoutException running) {
        if (System.nanoTime() - last >= DELIVERY_NANOS) {
          batch.deliver();
          last = System.nanoTime();
        }
      }
    }
  }

  /** Runs something on the driver and waits for it, through any interrupt. */
  private <T> T call(Supplier<T> work) {
    try {
      return CompletableFuture.supplyAsync(work, driver).join();
    } catch (CompletionException e) {
      throw unchecked(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException known ? known : new IllegalStateException(failure);
  }

  @Override
  public void close() {
    if (driver.isShutdown()) {
      return;
    }
    try {
      call(
          () -> {
            fitter.close();
            return true;
          });
    } finally {
      driver.shutdown();
    }
  }

  /** Fits finish in any order, and wait here for those before them. */
  private static final class Batch {
    private final List<Job> jobs;
    private final List<Task> tasks;
    private final Delivery delivery;
    private final IdentityHashMap<Task, Integer> places = new IdentityHashMap<>();
    private final AtomicReferenceArray<@Nullable ReplicateFit> waiting;
    private int delivered;

    Batch(List<Job> jobs, Delivery delivery) {
      this.jobs = jobs;
      this.delivery = delivery;
      tasks = jobs.stream().map(Job::task).toList();
      tasks.forEach(task -> places.put(task, places.size()));
      waiting = new AtomicReferenceArray<>(jobs.size());
    }

    int store(Outcome outcome) {
      int place = Objects.requireNonNull(places.get(outcome.task()));
      waiting.set(place, jobs.get(place).read(outcome));
      return place;
    }

    void deliver() {
      List<Replicate> replicates = new ArrayList<>();
      List<ReplicateFit> fits = new ArrayList<>();
      for (ReplicateFit fit;
          delivered < jobs.size() && (fit = waiting.getAndSet(delivered, null)) != null; ) {
        replicates.add(jobs.get(delivered++).replicate());
        fits.add(fit);
      }
      if (!fits.isEmpty()) {
        delivery.accept(replicates, fits);
      }
    }
  }
}
