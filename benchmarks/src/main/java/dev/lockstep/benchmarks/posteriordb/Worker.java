package dev.lockstep.benchmarks.posteriordb;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.lockstep.Fit;
import dev.lockstep.Lockstep;
import dev.lockstep.Settings;
import dev.lockstep.backend.cuda.driver.Nvrtc;
import dev.lockstep.backend.cuda.driver.NvrtcTarget;
import dev.lockstep.backend.cuda.source.ModelSource;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.error.LockstepException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.SummaryFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Answers each line of standard input with a line of JSON. A request is a task, a program, a data
 * file and a file for any output, with tabs between them.
 */
public final class Worker {
  static final long SEED = 1;

  private static final int AMPERE = 80;

  private Worker() {}

  public static void main(String[] arguments) throws IOException {
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      StringWriter text = new StringWriter();
      try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
        json.setHighestNonEscapedChar(Byte.MAX_VALUE);
        write(json, answer(line.split("\t", -1)));
      }
      System.out.println(text);
    }
  }

  private static Map<String, ?> answer(String[] request) {
    try {
      Posterior posterior = new Posterior(Path.of(request[1]), DataSet.read(Path.of(request[2])));
      return switch (request[0]) {
        case "check" -> check(posterior);
        case "growth" -> CompileTime.measure(posterior);
        case "ptx" -> nvrtc(posterior, new NvrtcTarget(AMPERE, false));
        case "cubin" -> nvrtc(posterior, new NvrtcTarget(AMPERE, true));
        case "points" -> Map.of("points", Points.evaluate(posterior));
        case "sample" -> sample(posterior, Path.of(request[3]));
        default -> throw new IllegalArgumentException("there is no task " + request[0]);
      };
    } catch (LockstepException e) {
      return Map.of("error", String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      return Map.of("error", e + " at " + List.of(e.getStackTrace()).stream().limit(1).toList());
    }
  }

  private static Map<String, ?> check(Posterior posterior) {
    long start = System.nanoTime();
    CompiledModel model = posterior.compile();
    double seconds = (System.nanoTime() - start) / 1e9;
    GradientCheck check = GradientCheck.of(model, SEED);
    String failure =
        String.format(
            Locale.ROOT,
            "the gradient along %s differs from finite differences by %.1e",
            check.direction(),
            check.error());
    return check.passed() ? Map.of("seconds", seconds) : Map.of("error", failure);
  }

  private static Map<String, ?> nvrtc(Posterior posterior, NvrtcTarget target) {
    List<String> sources = List.copyOf(ModelSource.modules(posterior.compile()).values());
    sources.parallelStream().forEach(source -> Nvrtc.compile(source, target));
    return Map.of(
        "modules", sources.size(), "compiler", "NVRTC " + Nvrtc.version() + " for " + target);
  }

  private static Map<String, ?> sample(Posterior posterior, Path summary) {
    try (Fit fit = Lockstep.sample(posterior.model(), Settings.defaults().seed(SEED))) {
      SummaryFile.write(fit.summary(), summary);
      return Map.of("warnings", fit.summary().warnings());
    }
  }

  private static void write(JsonGenerator json, Object value) throws IOException {
    if (value instanceof Map<?, ?> members) {
      json.writeStartObject();
      for (Map.Entry<?, ?> member : members.entrySet()) {
        json.writeFieldName(member.getKey().toString());
        write(json, member.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> elements) {
      json.writeStartArray();
      for (Object element : elements) {
        write(json, element);
      }
      json.writeEndArray();
    } else {
      json.writeObject(value);
    }
  }
}
