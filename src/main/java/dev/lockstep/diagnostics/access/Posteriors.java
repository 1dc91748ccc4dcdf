package dev.lockstep.diagnostics.access;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.ForeignDraws;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.diagnostics.engine.Row;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.friend.AccessorSlot;

/** Makes a {@link Posterior} from a backend's draws, and gets at them again. */
public final class Posteriors {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Posterior.class);

  /** The calls that only the package of {@link Posterior} can make. */
  public interface Accessor {
    Posterior of(Sample sample, Runnable release);

    Posterior load(ForeignDraws draws, Backend backend);

    Sample sample(Posterior posterior);

    Row row(Summary summary, VariableSummary variable);
  }

  private Posteriors() {}

  /** Called once, as {@link Posterior} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** Summarises draws. The first closing of the posterior runs {@code release}. */
  public static Posterior of(Sample sample, Runnable release) {
    return ACCESSOR.get().of(sample, release);
  }

  /** The summary alone, of draws that stay the caller's. */
  public static Summary summarize(Sample sample) {
    return of(sample, () -> {}).summary();
  }

  /** Copies draws to a backend, which passes to the posterior, or is closed if there is none. */
  public static Posterior load(ForeignDraws draws, Backend backend) {
    try {
      return ACCESSOR.get().load(draws, backend);
    } catch (RuntimeException | Error failure) {
      try (backend) {
        throw failure;
      }
    }
  }

  /**
   * The draws where they live.
   *
   * @throws IllegalStateException if the posterior is closed
   */
  public static Sample sample(Posterior posterior) {
    return ACCESSOR.get().sample(posterior);
  }

  /** A variable's line of the table, with its symptoms. */
  public static Row row(Summary summary, VariableSummary variable) {
    return ACCESSOR.get().row(summary, variable);
  }
}
