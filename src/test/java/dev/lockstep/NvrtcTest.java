package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.DivergenceContract;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.KernelContract;
import dev.lockstep.backend.MoveContract;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.backend.cuda.CudaBackends;
import dev.lockstep.backend.cuda.driver.Library;
import dev.lockstep.backend.cuda.driver.Nvrtc;
import dev.lockstep.backend.cuda.driver.NvrtcTarget;
import dev.lockstep.backend.cuda.source.KernelSources;
import dev.lockstep.backend.cuda.source.LeapfrogSource;
import dev.lockstep.backend.cuda.source.ModelSource;
import dev.lockstep.backend.cuda.source.ProgramSource;
import dev.lockstep.backend.cuda.source.Tuning;
import dev.lockstep.backend.cuda.standin.Prerequisites;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.model.ModelCatalogue;
import dev.lockstep.model.access.Models;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * NVIDIA's own compiler, which needs no GPU, takes every kernel without a warning or a spill. The
 * registers that each uses go to target/cuda-registers.txt.
 */
class NvrtcTest {
  private static final List<NvrtcTarget> TARGETS =
      Stream.of(75, 80, 90).map(architecture -> new NvrtcTarget(architecture, true)).toList();
  private static final Pattern KERNEL =
      Pattern.compile("entry function '(\\w+)'.*?Used (\\d+) registers", Pattern.DOTALL);
  private static final Map<String, List<String>> REGISTERS = new TreeMap<>();

  @BeforeAll
  static void requireNvrtc() {
    Library.NVRTC.problem().ifPresent(Prerequisites::missing);
  }

  @AfterAll
  static void report() throws IOException {
    List<String> lines = new ArrayList<>(List.of("registers a thread, for " + TARGETS));
    REGISTERS.forEach((kernel, counts) -> lines.add(kernel + ": " + String.join(" ", counts)));
    Files.write(Path.of("target", "cuda-registers.txt"), lines);
  }

  @ParameterizedTest
  @ValueSource(strings = {"primitives.cu", "record.cu", "draws.cu"})
  void compilesTheFixedKernels(String file) {
    check(file, KernelSources.read(file), TARGETS);
  }

  @ParameterizedTest
  @MethodSource("dev.lockstep.Problems#examples")
  void compilesEveryExample(String example) {
    ModelSource.modules(Compiler.compile(Models.traced(Problems.example(example))))
        .forEach((module, source) -> check(example + " " + module, source, TARGETS));
  }

  /** A team shares these. It chooses among a few components, and gathers from more. */
  @ParameterizedTest
  @ValueSource(ints = {3, 8, 12})
  @Tag("long")
  void compilesLargeMixtures(int components) {
    String program =
        """
        transformed data { vector[400] y = linspaced_vector(400, -3, 3); }
        parameters {
          vector[%1$d] mu;
          vector<lower=0>[%1$d] sigma;
          array[400] int<lower=1, upper=%1$d> z;
        }
        model { mu ~ normal(0, 5); sigma ~ lognormal(0, 1); y ~ normal(mu[z], sigma[z]); }
        """
            .formatted(components);
    ModelSource.modules(Compiler.compile(Models.traced(Problems.stan(program))))
        .forEach((module, source) -> check(components + " components " + module, source, TARGETS));
  }

  @Test
  void compilesEveryOperation() {
    Program program = KernelContract.everyOperation().program();
    check(
        "operations",
        new ProgramSource(program, Tuning.USUAL).code().text(),
        TARGETS.subList(0, 1));
  }

  @Test
  void compilesExitsDrawsAndContexts() {
    for (CudaBackends kind : List.of(CudaBackends.USUAL, CudaBackends.SPLIT)) {
      for (Program program : List.of(DivergenceContract.exits(), DivergenceContract.draws())) {
        String source = new ProgramSource(program, kind.tuning).code().text();
        check(kind + " " + program.name(), source, TARGETS.subList(0, 1));
      }
      LeapfrogSource fused =
          LeapfrogSource.of(
                  MoveContract.conditional(false), MoveContract.conditional(true), kind.tuning)
              .orElseThrow();
      check(kind + " context", fused.code().text(), TARGETS.subList(0, 1));
    }
  }

  @Test
  void writesPtxForNewerDevices() {
    byte[] ptx = Nvrtc.compile(KernelSources.read("record.cu"), new NvrtcTarget(90, false)).image();
    assertThat(new String(ptx, StandardCharsets.UTF_8)).contains(".target sm_90", ".entry record");
  }

  /** Warm-up and sampling write small programs of their own, sized for the model. */
  @ParameterizedTest
  @CsvSource({
    "logistic_regression, chees nuts hmc meads mala rwm independence tempering componentwise slice",
    "site_counts, chees",
    "binomial_mixture, chees slice"
  })
  @Tag("long")
  void compilesWhatTheSamplersAskFor(String example, String samplers) {
    Map<String, String> names = new LinkedHashMap<>();
    for (String sampler : samplers.split(" ", -1)) {
      Settings settings =
          Settings.defaults().seed(1).chains(16).warmup(4).draws(4).sampler(Sampler.named(sampler));
      Runs.on(noting(new CpuBackend(1), names), Problems.example(example), settings).close();
    }
    assertThat(names).containsValues("tally", "chees_criterion");
    names.forEach((source, name) -> check("sampling " + example + " " + name, source, TARGETS));
  }

  /** Many of these are too large to be free of spills, but all must compile. */
  @Test
  @Tag("long")
  void compilesTheCatalogueForTeamsAndStages() {
    for (ModelCatalogue.Entry entry : ModelCatalogue.programs(1000)) {
      CompiledModel model = Compiler.compile(entry.model());
      Program both = model.logDensityAndGradient();
      Stream.of(
              LeapfrogSource.of(model.gradient(), both, CudaBackends.SPLIT.tuning)
                  .orElseThrow()
                  .code(),
              new ProgramSource(both, CudaBackends.STAGED.tuning).code())
          .parallel()
          .map(code -> Nvrtc.compile(code.text(), TARGETS.get(1)).log())
          .forEach(log -> assertThat(log).as(entry.name()).containsPattern(KERNEL));
    }
  }

  private static void check(String module, String source, List<NvrtcTarget> targets) {
    for (String log : targets.parallelStream().map(t -> Nvrtc.compile(source, t).log()).toList()) {
      assertThat(log)
          .as(module)
          .containsPattern(KERNEL)
          .doesNotContain("warning")
          .doesNotContainPattern("[1-9]\\d* bytes spill");
      KERNEL
          .matcher(log)
          .results()
          .forEach(
              kernel ->
                  REGISTERS
                      .computeIfAbsent(module + " " + kernel.group(1), unused -> new ArrayList<>())
                      .add(kernel.group(2)));
    }
  }

  /** A backend that notes the CUDA source and name of each program that it is given. */
  private static Backend noting(Backend backend, Map<String, String> names) {
    return proxy(
        Backend.class,
        (unused, method, arguments) -> {
          Object result = method.invoke(backend, arguments);
          return result instanceof Ensemble ensemble ? noting(ensemble, names) : result;
        });
  }

  private static Ensemble noting(Ensemble ensemble, Map<String, String> names) {
    return proxy(
        Ensemble.class,
        (unused, method, arguments) -> {
          if (method.getName().equals("kernel") && arguments[0] instanceof Program program) {
            names.put(new ProgramSource(program, Tuning.USUAL).code().text(), program.name());
          }
          return method.invoke(ensemble, arguments);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
