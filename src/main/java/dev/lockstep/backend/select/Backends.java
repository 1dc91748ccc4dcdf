package dev.lockstep.backend.select;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.backend.cuda.CudaBackend;
import dev.lockstep.backend.cuda.driver.DeviceException;
import dev.lockstep.backend.cuda.driver.Library;
import dev.lockstep.backend.cuda.source.ModelSource;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.error.InputException;
import dev.lockstep.error.LockstepException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The one place that knows every backend. */
public final class Backends {
  private Backends() {}

  /**
   * Opens {@code cpu}, {@code cuda}, one GPU such as {@code cuda:1}, or for {@code auto} a working
   * GPU and else the CPU.
   *
   * @throws LockstepException naming what is missing, for {@code cuda} without a working GPU
   */
  public static Backend open(String name, int threads) {
    if (name.matches("cuda:\\d+")) {
      int ordinal = Integer.parseInt(name.substring(name.indexOf(':') + 1));
      return cuda("GPU " + ordinal, () -> CudaBackend.open(ordinal));
    }
    return switch (name) {
      case "cpu" -> new CpuBackend(threads);
      case "cuda" -> cuda();
      case "auto" -> automatic(threads);
      default ->
          throw new InputException("there is no backend " + name + "; try auto, cpu or cuda");
    };
  }

  /** A line for the CPU, and one for each GPU or else for why there is none. */
  public static List<String> describe(int threads) {
    List<String> lines = new ArrayList<>();
    try (Backend cpu = new CpuBackend(threads)) {
      lines.add("cpu: " + cpu.info().description());
    }
    Library.DRIVER
        .problem()
        .map(problem -> List.of("not available: " + problem))
        .orElseGet(() -> CudaBackend.describeDevices())
        .forEach(line -> lines.add("cuda: " + line));
    return lines;
  }

  /** The CUDA C++ of a model, one module after another. It needs no CUDA library. */
  public static String cudaSource(CompiledModel model) {
    StringBuilder text = new StringBuilder();
    ModelSource.modules(model)
        .forEach((name, source) -> text.append("// ==== module " + name + " ====\n" + source));
    return text.toString();
  }

  private static Backend automatic(int threads) {
    if (Library.DRIVER.problem().isEmpty()) {
      try {
        return cuda();
      } catch (LockstepException unusable) {
        // Someone with a driver expects the GPU, and would not know why the run is slow.
        System.getLogger(Backends.class.getName())
            .log(Level.WARNING, "Running on the CPU, as Lockstep " + unusable.getMessage());
      }
    }
    return new CpuBackend(threads);
  }

  private static Backend cuda() {
    return cuda("CUDA", () -> CudaBackend.open());
  }

  private static Backend cuda(String what, Supplier<Backend> opening) {
    // Until the libraries have loaded, no class that links to JCuda may be touched.
    Optional<String> problem = Library.firstProblem();
    if (problem.isPresent()) {
      throw new LockstepException("cannot use " + what + ": " + problem.get());
    }
    try {
      return opening.get();
    } catch (DeviceException failure) {
      throw new LockstepException("cannot use " + what + ": " + failure.getMessage(), failure);
    }
  }
}
