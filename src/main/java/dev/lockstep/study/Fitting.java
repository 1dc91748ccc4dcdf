package dev.lockstep.study;

import dev.lockstep.engine.spec.Options;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** An open source and an open engine, between which data sets move in bounded batches. */
final class Fitting implements AutoCloseable {
  /** A batch ends early once its data sets hold this many numbers, which take 64 MiB. */
  private static final long MOST_VALUES = 1 << 23;

  private final Study study;
  private final Options options;
  private final Replicates.Cursor cursor;
  private final FitterThread engine;
  private final long sharedValues;
  private boolean hasTruth;

  Fitting(Study study, Replicates replicates, Options options) {
    this.study = study;
    this.options = options;
    // Each model takes its own copy.
    sharedValues = size(study.shared);
    cursor = replicates.source.open(options);
    try {
      engine = new FitterThread(options);
    } catch (RuntimeException | Error failure) {
      try (cursor) {
        throw failure;
      }
    }
  }

  String device() {
    return engine.device();
  }

  /** Whether any data set so far came with values that might be truths. */
  boolean hasTruth() {
    return hasTruth;
  }

  Optional<Replicate> next() {
    Optional<Replicate> next = cursor.next();
    hasTruth |= next.isPresent() && !next.get().truth.names().isEmpty();
    return next;
  }

  /** The next data sets, which are none at the end. */
  List<Replicate> nextBatch() {
    List<Replicate> batch = new ArrayList<>();
    for (long values = 0; batch.size() < engine.batchSize() && values < MOST_VALUES; ) {
      Optional<Replicate> next = next();
      if (next.isEmpty()) {
        break;
      }
      batch.add(next.get());
      values += sharedValues + size(next.get().data);
    }
    return batch;
  }

  private static long size(DataSet data) {
    long size = 0;
    for (String name : data.names()) {
      try {
        long count = 1;
        for (int extent : data.shape(name)) {
          count *= extent;
        }
        size += count;
      } catch (InputException notNumbers) {
        size++;
      }
    }
    return size;
  }

  /** Fits data sets until the study is stopped or interrupted, and says whether it did them all. */
  boolean fit(List<Replicate> batch, FitterThread.Delivery delivery) {
    return engine.fit(jobs(batch), options.cancelled, delivery);
  }

  /** All the fits, or a {@link CancellationException} if interrupted or {@code stop} holds. */
  List<ReplicateFit> fitAll(List<Replicate> batch, BooleanSupplier stop) {
    List<ReplicateFit> all = new ArrayList<>();
    if (!engine.fit(jobs(batch), stop, (replicates, fits) -> all.addAll(fits))) {
      throw cancellation();
    }
    return all;
  }

  private List<Job> jobs(List<Replicate> batch) {
    return batch.stream().map(replicate -> new Job(study, replicate, options)).toList();
  }

  static CancellationException cancellation() {
    return new CancellationException("the study was interrupted");
  }

  @Override
  public void close() {
    try (cursor) {
      engine.close();
    }
  }
}
