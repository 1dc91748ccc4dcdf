package dev.lockstep.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Threads that share out long jobs. None outlives a call. */
public final class Jobs {
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  /** One job, on the thread with the given number. No two threads have a number at once. */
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
    } else {
      new Jobs().share(Math.min(count, jobs), jobs, job);
    }
  }

  /** Ends a job whose thread has been interrupted. */
  private static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the study was interrupted");
    }
  }

  private void share(int count, int jobs, Job job) {

    for (int i = 0; i < count; i++) {
      int number = i;
      threads.add(new Thread(() -> work(number, jobs, job), "lockstep-study-" + number));
    }
    threads.forEach(Thread::start);
    threads.forEach(this::await);
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
    checkInterrupt();
  }

  private void work(int thread, int jobs, Job job) {
    try {
      for (int i = next.getAndIncrement(); i < jobs; i = next.getAndIncrement()) {
        checkInterrupt();
        job.run(thread, i);
      }
    } catch (RuntimeException | Error thrown) {
      failure.compareAndSet(null, thrown);
      stop(jobs);
    }
  }

  private void stop(int jobs) {
    next.set(jobs);
    threads.forEach(Thread::interrupt);
  }

  private void await(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
        threads.forEach(Thread::interrupt);
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
