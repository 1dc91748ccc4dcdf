package dev.lockstep.batch;

import java.util.List;
import java.util.function.Function;

/**
 * Fits batches of data sets on one device, and keeps their compiled code from batch to batch. The
 * bits of a fit depend on the settings, the seed, and its own id and data, and on nothing else. One
 * thread drives it.
 */
public interface Fitter extends AutoCloseable {
  /** The device, in a few words for people. */
  String device();

  /** A number of tasks that keeps the device busy. Memory grows with a batch, so keep near it. */
  int batchSize();

  /**
   * Fits every task, whatever the shapes of their data, and gives what {@code reader} makes of each
   * outcome, in the order of the tasks.
   *
   * @param reader is called once for each task, in any order and on several threads at once
   * @throws dev.lockstep.error.LockstepException if the device fails
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  <T> List<T> fit(List<Task> tasks, Function<Outcome, T> reader);

  @Override
  void close();
}
