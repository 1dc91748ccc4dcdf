package dev.lockstep;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.ForeignDraws;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.engine.Approximation;
import dev.lockstep.engine.Run;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.io.draws.DrawsReader;
import dev.lockstep.laplace.Laplace;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;

/** Samples models. Several runs may go on at once in one JVM. */
public final class Lockstep {
  private Lockstep() {}

  /** Samples a model with the default settings. */
  public static Fit sample(Model model) {
    return sample(model, Settings.defaults());
  }

  /**
   * Compiles a model, warms up its chains, draws from its posterior and summarises the draws. Read
   * the summary's warnings before trusting it.
   *
   * @throws dev.lockstep.error.InputException for a mistake in the model, data or settings
   * @throws dev.lockstep.error.LockstepException if the device fails
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted, or the
   *     run is {@linkplain Settings#cancelWhen cancelled} before its first draw
   */
  public static Fit sample(Model model, Settings settings) {
    return Run.of(() -> Models.traced(model), settings.options, Fit::new);
  }

  /** Diagnoses the draws of another sampler, with the default settings. */
  public static Posterior diagnose(ForeignDraws draws) {
    return diagnose(draws, Settings.defaults());
  }

  /**
   * Copies the draws of another sampler to a device, and summarises them there. Of the settings it
   * uses the device and the threads. Closing the posterior frees the device.
   *
   * @throws dev.lockstep.error.InputException if the draws differ in shape, or do not fit in memory
   */
  public static Posterior diagnose(ForeignDraws draws, Settings settings) {
    return Posteriors.load(draws, settings.options.openBackend());
  }

  /** Reads and diagnoses files of draws, with the default settings. */
  public static Posterior diagnose(SavedDraws draws) {
    return diagnose(draws, Settings.defaults());
  }

  /**
   * Reads files of draws onto a device, and summarises them there. Of the settings it uses the
   * device and the threads. Closing the posterior frees the device.
   *
   * @throws dev.lockstep.error.InputException with the file, the line and the cause, if the draws
   *     are damaged, differ in shape, or do not fit in memory
   */
  public static Posterior diagnose(SavedDraws draws, Settings settings) {
    return DrawsReader.read(draws.paths, draws.superchains, settings.options.openBackend());
  }

  /** The Laplace approximation, with the default settings. */
  public static Laplace laplace(Model model) {
    return laplace(model, Settings.defaults());
  }

  /**
   * Finds the posterior mode and the normal approximation there. Of the settings it uses the seed,
   * the start, the device, the threads and {@link Settings#cancelWhen}.
   *
   * @throws dev.lockstep.error.InputException naming the direction or the parameter, if the search
   *     does not converge, the Hessian is not definite, or a parameter is an integer
   * @throws java.util.concurrent.CancellationException if it is interrupted or cancelled
   */
  public static Laplace laplace(Model model, Settings settings) {
    try (Backend backend = settings.options.openBackend()) {
      return Cancellation.watching(
          settings.options.cancelled,
          () -> Approximation.on(backend, Models.traced(model), settings.options));
    }
  }
}
