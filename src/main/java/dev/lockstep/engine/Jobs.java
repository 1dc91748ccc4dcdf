package dev.lockstep.engine;

import dev.lockstep.error.limit.Cancellation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Shares out long jobs among threads, none of which outlives the call. */
public final class Jobs {
  /** One job, on the thread with the given number. */
  public interface Job {
    void run(int thread, int job);
  }

  private Jobs() {}

  /**
   * Runs every job and waits. A failure, or an interrupt of the caller, interrupts the other jobs.
   *
   * @throws CancellationException if the calling thread is interrupted while it waits
   */
  public static void run(int count, int jobs, Job job) {
    if (Math.min(count, jobs) <= 1) {
      IntStream.range(0, jobs).forEach(i -> job.run(0, i));
      return;
    }
    AtomicInteger next = new AtomicInteger();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    List<Thread> threads = new ArrayList<>();
    Consumer<Throwable> stop =
        cause -> {
          failure.compareAndSet(null, cause);
          next.set(jobs);
          threads.forEach(Thread::interrupt);
        };
    for (int i = 0; i < Math.min(count, jobs); i++) {
      int number = i;
      Runnable work =
          () -> {
            for (int taken = next.getAndIncrement(); taken < jobs; taken = next.getAndIncrement()) {
              job.run(number, taken);
            }
          };
      threads.add(new Thread(work, "lockstep-study-" + number));
      threads.get(number).setUncaughtExceptionHandler((thread, thrown) -> stop.accept(thrown));
    }
    threads.forEach(Thread::start);
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
          stop.accept(Cancellation.exception());
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (failure.get() instanceof Error error) {
      throw error;
    } else if (failure.get() instanceof RuntimeException exception) {
      throw exception;
    }
  }
}
