package dev.lockstep.benchmarks.peers;

import dev.lockstep.Device;
import dev.lockstep.Fit;
import dev.lockstep.Lockstep;
import dev.lockstep.Settings;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.model.Model;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/** Times a fit through the public API. */
public final class Fits {
  private Fits() {}

  /**
   * Fits on the CPU with the request's seed and threads, and writes the draws if it has "out".
   * Sampling is charged with all the time that is not compiling, warm-up or the final summary.
   */
  public static Map<String, Number> timed(
      Request request, Supplier<Model> source, Settings settings) {
    Settings chosen =
        settings
            .device(Device.CPU)
            .threads(request.integer("threads"))
            .seed(request.integer("seed"));
    long start = System.nanoTime();
    Model model = source.get();
    long read = System.nanoTime();
    try (Fit fit = Lockstep.sample(model, chosen)) {
      RunFacts run = fit.summary().run().orElseThrow();
      double seconds = (System.nanoTime() - read) / 1e9;
      double accounted = run.compileSeconds() + run.warmupSeconds() + run.diagnosticsSeconds();
      if (request.fields().containsKey("out")) {
        write(fit.posterior(), request.path("out"));
      }
      return Map.of(
          "compile",
          (read - start) / 1e9 + run.compileSeconds(),
          "warmup",
          run.warmupSeconds(),
          "sampling",
          seconds - accounted,
          "summary",
          run.diagnosticsSeconds(),
          "chains",
          run.chains(),
          "warmup_iterations",
          run.warmup(),
          "draws",
          fit.posterior().drawsPerChain(),
          "gradients",
          run.gradients(),
          "warnings",
          fit.summary().warnings().size(),
          "jit",
          ManagementFactory.getCompilationMXBean().getTotalCompilationTime() / 1e3);
    }
  }

  /** Big-endian doubles, as [variable][chain][draw]. */
  private static void write(Posterior posterior, Path path) {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(path), 1 << 20)) {
      for (String name : posterior.variables()) {
        for (double[] chain : posterior.draws(name)) {
          ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * chain.length);
          bytes.asDoubleBuffer().put(chain);
          out.write(bytes.array());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
