package dev.lockstep.benchmarks.peers;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.model.access.Models;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The steady rate of leapfrog steps under a diagonal metric, and the memory that they hold. */
final class Leapfrog {
  private static final double STEP_SIZE = 1e-4;

  /** The JIT has settled when it works for less than this share of a window. */
  private static final double QUIET = 0.05;

  private static final int MOST_WINDOWS = 40;

  private Leapfrog() {}

  static Map<String, Number> timed(Request request) {
    int count = request.integer("chains");
    int steps = request.integer("steps");
    long heapBefore = liveBytes();
    CompiledModel model = Compiler.compile(Models.traced(request.model()));
    double rate;
    long resident;
    long heap;
    try (Backend backend = new CpuBackend(request.integer("threads"));
        Ensemble ensemble = backend.ensemble(count, 1, model.data())) {
      Point from = Point.allocate(ensemble, model.dimension());
      double[] start = new Random(1).doubles((long) count * model.dimension(), -0.5, 0.5).toArray();
      ensemble.write(from.position(), start);
      Field stepSize = ensemble.field(1);
      ensemble.write(stepSize, DoubleStream.generate(() -> STEP_SIZE).limit(count).toArray());
      Integrator integrator = ensemble.integrator(model.gradient(), model.logDensityAndGradient());
      Trajectory path =
          new Trajectory(
              from,
              Point.allocate(ensemble, model.dimension()),
              ensemble.field(model.dimension()),
              stepSize,
              ensemble.field(1));
      Metric metric = new Metric(ensemble.shared(model.dimension()), false);
      metric.factor().set(Factor.identity(model.dimension()).entries());
      Runnable sweep =
          () ->
              ensemble.forEachTile(
                  tile -> tile.integrate(integrator, path, metric, steps, Splitting.LEAPFROG));
      rate = (double) count * steps * steadyRate(sweep, request.integer("milliseconds"));
      if (!Double.isFinite(ensemble.sums(path.logRatio(), 1)[0][0])) {
        throw new IllegalStateException("a trajectory left the density's support");
      }
      heap = liveBytes() - heapBefore;
      resident = residentBytes();
    }
    // Fields outside the heap show as the pages that closing gives back.
    return Map.of("rate", rate, "bytes", heap + Math.max(0, resident - residentBytes()));
  }

  /** Calls a second, in the first window in which the JIT was idle. */
  private static double steadyRate(Runnable work, int milliseconds) {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    for (int window = 0; window < MOST_WINDOWS; window++) {
      long compiling = jit.getTotalCompilationTime();
      long start = System.nanoTime();
      int calls = 0;
      double elapsed;
      do {
        work.run();
        calls++;
        elapsed = (System.nanoTime() - start) / 1e6;
      } while (elapsed < milliseconds);
      if (jit.getTotalCompilationTime() - compiling < QUIET * elapsed) {
        return 1000 * calls / elapsed;
      }
    }
    throw new IllegalStateException("the JIT did not settle");
  }

  private static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static long residentBytes() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/self/status"))) {
      String line = lines.filter(text -> text.startsWith("VmRSS")).findFirst().orElseThrow();
      return 1024 * Long.parseLong(line.replaceAll("\\D", ""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
